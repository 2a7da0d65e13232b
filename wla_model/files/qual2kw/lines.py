"""The records of a QUAL2Kw file: lines of values between commas, each of a known width."""

import csv
import math
import re
from collections.abc import Sequence

from wla_model.project.problems import InputError

MAX_COUNT = 1000


class Lines:
    """Hands out records in turn. One of another width is refused, so that no value gets a wrong meaning."""

    def __init__(self, text: str, name: str) -> None:
        self.name, self.number = name, 0
        self._lines = [(at, line) for at, line in enumerate(re.split(r"\r*\n|\r", text), 1) if line.strip()]
        self._next = 0

    @property
    def ended(self) -> bool:
        """Whether all have been taken."""
        return self._next >= len(self._lines)

    def peek(self, ahead: int = 0) -> list[str]:
        """The cells of a record to come; none past the end."""
        at = self._next + ahead
        lines = [line[:20_000].replace("\0", "") for _, line in self._lines[at : at + 1]]
        return [cell.strip() for row in csv.reader(lines, skipinitialspace=True) for cell in row]

    def cells(self, what: str, width: int | None) -> list[str]:
        """The next record, which is to hold `what`."""
        if self.ended:
            raise InputError(f"'{self.name}' is cut short: it ends at line {self.number}, before {what}.")
        cells = self.peek()
        self.number, self._next = self._lines[self._next][0], self._next + 1
        if width is not None and (len(cells) < width or any(cells[width:])):
            raise InputError(
                f"Line {self.number} of '{self.name}' has {len(cells)} values, but QUAL2Kw 5.1b52 has {width} "
                f"for {what}. The file is damaged, or from another build: write it again with that one."
            )
        return cells[:width]

    def value(self, text: str, what: str) -> float:
        """A number of the record last taken. A blank is zero."""
        try:
            value = float(text.lower().replace("d", "e") or 0)
        except ValueError:
            value = math.nan
        if not abs(value) < 1e15:
            raise InputError(f"Line {self.number} of '{self.name}': '{text[:40]}' is not a number ({what}).")
        return value

    def named(self, cells: Sequence[str], names: str, what: str, *, blanks: bool = True) -> dict[str, float]:
        """The first cells as numbers, under names between spaces. Those named "-" are passed over."""
        pairs = zip(names.split(), cells, strict=False)
        return {key: self.value(text, what) for key, text in pairs if key != "-" and (text or blanks)}

    def numbers(self, what: str, width: int, names: str) -> dict[str, float]:
        """The next record's first numbers by name."""
        return self.named(self.cells(what, width), names, what)

    def count(self, what: str, text: str | None = None) -> int:
        """How many of something follow, by the next record or by a cell of the last."""
        what = f"the number of {what}"
        count = self.value(self.cells(what, 1)[0] if text is None else text, what)
        if not (0 <= count <= MAX_COUNT and count.is_integer()):
            raise InputError(f"Line {self.number} of '{self.name}': {what} must be 0 to {MAX_COUNT:,}.")
        return int(count)

    def daily_mean(self, what: str) -> float:
        """The mean of the next record, which has a value for each hour."""
        return math.fsum(self.value(text, what) for text in self.cells(what, 25)[:24]) / 24
