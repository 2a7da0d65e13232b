"""Sets a checkout up and starts it, using only the standard library.

The version check is here because Python runs this file before it parses any other in the package.
"""

import sys

OLDEST_PYTHON = (3, 11)

if sys.version_info < OLDEST_PYTHON:
    sys.exit(
        "River WLA needs Python {}.{} or later, but this is Python {}.{}.\n"
        "Install a newer Python and start River WLA with that.".format(*OLDEST_PYTHON + sys.version_info[:2])
    )
