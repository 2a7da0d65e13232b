"""What is wrong with an input, said so that the user can find and mend it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

NOUNS = {
    "nodes": "node",
    "reaches": "reach",
    "outfalls": "outfall",
    "checkpoints": "checkpoint",
    "withdrawals": "withdrawal",
    "weirs": "weir",
    "observations": "observation",
    "substances": "substance",
    "scenarios": "scenario",
    "studies": "study",
}


class Ref(NamedTuple):
    """Names one element: `kind` is the project's table, such as "outfalls"."""

    kind: str
    id: str

    def __str__(self) -> str:
        return f"{NOUNS[self.kind].capitalize()} '{self.id}'"


@dataclass(frozen=True)
class Problem:
    """An error, which prevents a result, or a warning about one.

    The message stands alone: it names the element. `code` says what kind of problem it is, and `other` is
    the second element where two are involved.
    """

    severity: Literal["error", "warning"]
    message: str
    ref: Ref | None = None
    code: str = ""
    other: Ref | None = None

    @property
    def element(self) -> str | None:
        """The name of the element concerned."""
        return self.ref.id if self.ref else None


def error(ref: Ref | None, text: str, code: str = "", other: Ref | None = None) -> Problem:
    """An error whose message starts with the element's name."""
    return Problem("error", f"{ref}: {text}" if ref else text, ref, code, other)


def warning(ref: Ref | None, text: str, code: str = "", other: Ref | None = None) -> Problem:
    """A warning whose message starts with the element's name."""
    return Problem("warning", f"{ref}: {text}" if ref else text, ref, code, other)


class InputError(ValueError):
    """Input that cannot be used. `problems` lists each cause; the message is fit to show to a user."""

    SHOWN = 12

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = error(None, problems)
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        lines = [problem.message for problem in self.problems[: self.SHOWN]]
        if len(self.problems) > self.SHOWN:
            lines.append(f"... and {len(self.problems) - self.SHOWN} more.")
        super().__init__("\n".join(lines))
