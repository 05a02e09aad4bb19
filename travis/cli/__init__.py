"""The `travis` command.

This module imports nothing, so that Ctrl-C is handled from the first moment.
"""


def main() -> None:
    """Run the command on the command line, and exit with its status."""
    try:
        import sys

        from travis.cli import commands, console

        console.prepare()
        console.leave(commands.run(sys.argv[1:]))
    except KeyboardInterrupt:
        raise SystemExit(130) from None  # console.INTERRUPTED, which may not be imported yet
