"""A table of figures in the user's units, alike in the window, the terminal and the report."""

from collections.abc import Sequence
from typing import NamedTuple

Cell = str | float


class Sheet(NamedTuple):
    """Each heading is a label and a unit. A cell that has no value is empty text."""

    headings: Sequence[tuple[str, str]]
    rows: Sequence[Sequence[Cell]]

    @property
    def titles(self) -> list[str]:
        """Each heading as one line."""
        return [with_unit(*heading) for heading in self.headings]


def with_unit(label: str, unit: str) -> str:
    """Such as "Flow (cfs)"."""
    return f"{label} ({unit})" if unit else label
