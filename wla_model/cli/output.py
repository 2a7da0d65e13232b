"""What a command gives: data for programs, and tables for people."""

import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from wla_model.allocation.solution import Solution
from wla_model.project.model import Project
from wla_model.project.problems import Problem
from wla_model.project.units import format_number, unit_of


class Report(NamedTuple):
    """`text` is blocks for standard output, and `said` goes to standard error."""

    data: dict[str, Any]
    text: Sequence[str] = ()
    status: int = 0
    said: str = ""


def problem_data(problems: Iterable[Problem]) -> list[dict[str, Any]]:
    """Problems for JSON."""
    return [
        {"severity": item.severity, "element": item.element, "message": item.message} for item in problems
    ]


def solution_data(solution: Solution) -> dict[str, Any]:
    """A solution for JSON, without the parts that do not apply to it."""
    return {key: value for key, value in solution.model_dump(mode="json", exclude_none=True).items() if value}


def warned(messages: Iterable[str]) -> list[str]:
    """A block of warnings, or none."""
    return [block] if (block := "\n".join(f"Warning: {message}" for message in messages)) else []


def heading(project: Project, label: str, quantity: str) -> str:
    """A column's title, with its unit on a second line."""
    return f"{label}\n{unit_of(quantity, 'si', project.cost_unit).symbol}"


def shown(value: float, quantity: str = "number", digits: int = 5) -> str:
    """A stored value in the unit that `heading` names."""
    return format_number(unit_of(quantity).shown(value), digits)


def _width(text: str) -> int:
    return sum(
        2 if unicodedata.east_asian_width(sign) in "WF" else not unicodedata.combining(sign) for sign in text
    )


def table(titles: Sequence[str], rows: Iterable[Sequence[str]], names: int = 1) -> str:
    """Aligned columns. The first `names` of them are text, and the rest are numbers."""
    parts = [[*title.split("\n"), ""] for title in titles]
    head = [line for line in ([part[row] for part in parts] for row in (0, 1)) if any(line)]
    lines = [*head, *rows]
    widths = [max(_width(line[column]) for line in lines) for column in range(len(titles))]
    lines.insert(len(head), ["-" * width for width in widths])

    def cell(text: str, column: int) -> str:
        blank = " " * (widths[column] - _width(text))
        return text + blank if column < names else blank + text

    return "\n".join(
        "  ".join(cell(text, column) for column, text in enumerate(line)).rstrip() for line in lines
    )
