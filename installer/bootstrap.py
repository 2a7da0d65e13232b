"""Set up, lint or test this checkout: ``python3 installer/bootstrap.py --help``."""

# Old Pythons must be able to parse this file, to be told that they are too old.
import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
    from installer.verbs import main

    sys.exit(main(sys.argv[1:]))
