"""`python -m travis` is the `travis` command."""

from travis.cli import main

if __name__ == "__main__":
    main()
