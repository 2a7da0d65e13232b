"""The columns of a sheet, and the text that goes into them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from wla_gui.forms.slots import Slot
from wla_model.project.problems import InputError


@dataclass(frozen=True, eq=False)
class Column:
    """A slot under a heading. `group` names the records that hold it, such as "Channel"."""

    slot: Slot
    group: str = ""

    @property
    def title(self) -> str:
        """The heading without its unit."""
        return f"{self.group}: {self.slot.spec.label}" if self.group else self.slot.spec.label


class Cell(NamedTuple):
    """Text on its way into a sheet."""

    row: Any  # its number, or a key that `rows_for` gave; a number past the end is a new row
    column: Column
    text: str
    line: int = 0  # its row in the pasted text, from 1
    stored: Any = None  # the value that the text stands for, where that is known to the last digit

    @property
    def place(self) -> str:
        """Its row, as the user would look for it."""
        return f"Pasted row {self.line}" if self.line else f"Row {self.row + 1}"

    def refusal(self, reason: object, name: str = "") -> InputError:
        """An error that says which cell it is about."""
        name = " ".join(name[:80].split())
        return InputError(f"{self.place}{name and f' ({name})'}, column '{self.column.title}': {reason}")
