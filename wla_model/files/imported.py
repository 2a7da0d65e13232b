"""What every import gives: the project, and an account of how it came about."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from wla_model.project.model import Project

T = TypeVar("T")


@dataclass(frozen=True)
class Imported:
    """A project after an import, with sentences on what was `read`, `assumed` and `left_out`."""

    project: Project
    read: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()

    @property
    def summary(self) -> dict[str, tuple[str, ...]]:
        """The sentences under their headings."""
        parts = {"Read": self.read, "Assumed": self.assumed, "Left out": self.left_out}
        return {title: lines for title, lines in parts.items() if lines}

    def then(self, later: "Imported") -> "Imported":
        """This import, followed by one into its project."""
        return Imported(
            later.project,
            self.read + later.read,
            self.assumed + later.assumed,
            self.left_out + later.left_out,
        )


@dataclass(frozen=True)
class Step(Generic[T]):
    """How far some work is, from 0 to 1. Its last step has the `result`. To cancel is to stop iterating."""

    progress: float
    message: str = ""
    result: T | None = None


def finished(steps: Iterator[Step[T]]) -> T:
    """The result of some work, once it has run to its end."""
    *_, last = steps
    assert last.result is not None
    return last.result


def share(steps: Iterator[Step[T]], start: float, end: float) -> Generator[Step[Any], None, T]:
    """Some work as the part of a greater one that runs from `start` to `end`. `yield from` gives its result."""
    for step in steps:
        yield Step(start + (end - start) * step.progress, step.message)
    assert step.result is not None
    return step.result
