"""Start Travis from a checkout: `python main.py [FILE]`."""

from travis.cli import main

if __name__ == "__main__":
    main()
