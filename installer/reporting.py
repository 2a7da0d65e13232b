"""How set-up talks to the user."""

import sys
from collections.abc import Callable


class SetupError(Exception):
    """Set-up cannot go on. The message says why, and what to do about it."""


def say(message: str) -> None:
    """Write to standard error, so that standard output holds only a command's result."""
    print(message, file=sys.stderr, flush=True)


def exit_status(action: Callable[[], int]) -> int:
    """Run `action`, turning a failed or interrupted set-up into a message instead of a traceback."""
    try:
        return action()
    except SetupError as error:
        say(f"\n{error}")
        return 1
    except KeyboardInterrupt:
        say("\nInterrupted. Run the same command again to carry on.")
        return 130
