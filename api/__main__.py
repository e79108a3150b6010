"""``python -m wavecol``."""

from wavecol.cli import main

if __name__ == "__main__":
    main()
