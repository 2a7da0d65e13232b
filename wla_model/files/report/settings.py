"""What can be chosen about a report."""

import os
from dataclasses import dataclass
from pathlib import Path

from wla_model.project.problems import InputError
from wla_model.project.units import System

FORMATS = {"pdf": "PDF document", "html": "Web page", "xlsx": "Workbook"}
PAPERS = {"a4": "A4", "letter": "Letter"}
SECTIONS = {
    "map": "Map",
    "inputs": "Inputs",
    "assumptions": "Assumptions",
    "calibration": "Calibration",
    "front": "Trade-offs",
    "allocation": "Allocation",
    "pins": "Pinned solutions",
    "profiles": "River profiles",
    "compliance": "Compliance",
    "uncertainty": "Uncertainty",
    "permit": "Permit limits",
}
"""Those that may be left out, in their order. The summary comes before them, and the record after."""

MOST_LETTERS = 200
"""Of the title and the author."""


@dataclass(frozen=True)
class Settings:
    """An empty `title` names the river, and an empty `paper` goes by the units."""

    title: str = ""
    author: str = ""
    sections: tuple[str, ...] = tuple(SECTIONS)
    paper: str = ""
    system: System = "si"

    def __post_init__(self) -> None:
        if unknown := [key for key in self.sections if key not in SECTIONS]:
            raise InputError(f"A report has no section '{unknown[0]}'. It has {', '.join(SECTIONS)}.")
        if max(len(self.title), len(self.author)) > MOST_LETTERS:
            raise InputError(f"A report's title and author may each have {MOST_LETTERS} letters at most.")


def usual_title(river: str) -> str:
    """The title that a report has by default."""
    return f"Waste load allocation: {river}"


def usual_paper(system: System) -> str:
    """The paper that goes with a system of units."""
    return "letter" if system == "us" else "a4"


def check_target(path: Path) -> str:
    """The one of `FORMATS` that a file's name asks for. Raises `InputError` now, rather than after the work."""
    suffix = path.suffix.lower().removeprefix(".")
    if (suffix := "html" if suffix == "htm" else suffix) not in FORMATS:
        raise InputError(
            f"The name of a report must end in .pdf, .html or .xlsx, which '{path.name}' does not."
        )
    if not os.path.isdir(path.parent):  # noqa: PTH112 - it never raises
        raise InputError(f"Cannot save '{path}': its folder does not exist.")
    return suffix
