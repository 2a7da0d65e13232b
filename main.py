"""Start River WLA, installing what it needs the first time.

python3 main.py [FILE]          opens the window
python3 main.py COMMAND ...     runs the command line; see --help
"""

# Old Pythons must be able to parse this file, to be told that they are too old.
import sys

from installer.start import main

if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
