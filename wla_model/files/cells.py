"""The cells of pasted text, of a CSV file, or of a workbook's sheet."""

import codecs
import csv
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from wla_model.files.dates import parts_of
from wla_model.project.problems import InputError

MAX_BYTES = 10_000_000
MAX_ROWS = 41_000  # the longest time run, and room for headings
MAX_COLUMNS = 200
MAX_CELLS = 500_000
LIMITS = f"{MAX_BYTES // 10**6} MB, {MAX_ROWS:,} rows, {MAX_COLUMNS} columns and {MAX_CELLS:,} cells"

_MAX_UNPACKED = 100_000_000
_MAX_AREA = 20_000_000  # calamine makes room for every cell of the rectangle that a sheet spans
_SAMPLE = 300
_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_DASHES = dict.fromkeys(map(ord, "−‐‑‒–"), "-")

Cell = str | float
"""A workbook's numbers stay numbers, so that no decimal mark is in doubt. Its dates become ISO text."""


class Line(NamedTuple):
    """A row that is not empty, with its number in the file."""

    number: int
    cells: list[Cell]

    def text(self, column: int) -> str:
        """A cell as text; empty beyond the row's end."""
        cell = self.cells[column] if column < len(self.cells) else ""
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    @property
    def width(self) -> int:
        """The count of its cells up to the last that is filled."""
        return max(at for at, cell in enumerate(self.cells, 1) if cell != "")


@dataclass(frozen=True)
class Cells:
    """A table before anything is known of its meaning."""

    lines: tuple[Line, ...]
    delimiter: str = ""  # none in a workbook
    sheets: tuple[str, ...] = ()
    sheet: str = ""
    notes: tuple[str, ...] = ()


def looks_numeric(text: str) -> bool:
    """Whether a text is a number in some country's writing."""
    return len(text) < 60 and bool(re.fullmatch(r"[-+]?[.,]?\d[\d.,' ]*([eE][-+]?\d+)?", text))


def _too_large(what: str) -> InputError:
    return InputError(f"{what} is too large. A table may have up to {LIMITS}.")


def _clean(text: str) -> str:
    if not text.isascii():  # NFKC would make "10³" 103.
        text = "".join(
            letter if unicodedata.category(letter) == "No" else unicodedata.normalize("NFKC", letter)
            for letter in text
        ).translate(_DASHES)
    text = " ".join(text.split())
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        return (re.split(r"\s+(?![\s(\[])", line.strip(), maxsplit=MAX_COLUMNS) for line in text.split("\n"))
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _delimiter(text: str) -> str:
    """The mark that frees a date or a number in the most lines. In a tie, commas are decimal commas."""
    if declared := re.match(r'"?sep=([\t;|,])', text):
        return declared[1]
    lines = [line[:2000] for line in text.split("\n") if line.strip() and line[0] != "#"][-_SAMPLE:]

    def score(mark: str) -> int:
        rows = (next(_split(line, mark)) for line in lines)
        return sum(
            len(row) > 1 and any(looks_numeric(cell) or parts_of(cell) for cell in map(_clean, row))
            for row in rows
        )

    best = max("\t;|,", key=score)
    return " " if score(" ") > 2 * score(best) and all(best not in line for line in lines[-2:]) else best


def cells_of_text(text: str) -> Cells:
    """Split text at tabs, semicolons, bars, commas or spaces. Raises `InputError`."""
    if len(text) > MAX_BYTES:
        raise _too_large("The text")
    text = re.sub(r"\r+\n?", "\n", text).translate(_INVISIBLE).rstrip("\0")
    if re.search(r"[\0-\x08]", text):
        raise InputError("This is neither text nor a workbook. Save it as CSV or xlsx.")
    if text.rstrip().count("\n") > 2 * MAX_ROWS:
        raise _too_large("The table")
    delimiter = _delimiter(text)
    if delimiter != " " and text.count(delimiter) > 4 * MAX_CELLS:
        raise _too_large("The table")
    lines: list[Line] = []
    count = number = 0
    try:
        for number, row in enumerate(_split(text, delimiter), 1):
            if any(
                cell.count("\n") > 3 or re.search(r"\n\s*\d.*[\t;,]", cell) for cell in row if "\n" in cell
            ):
                raise InputError(f"Row {number} opens a quotation mark that it does not close.")
            cells: list[Cell] = [_clean(cell) for cell in row]
            if any(cells):
                lines.append(Line(number, cells))
                count += (width := lines[-1].width)
                if len(lines) > MAX_ROWS or width > MAX_COLUMNS or count > MAX_CELLS:
                    raise _too_large("The table")
    except csv.Error:
        raise InputError(f"Row {number + 1} has an endless cell. Is a quotation mark left open?") from None
    return Cells(tuple(lines), delimiter)


def _cells_of_bytes(data: bytes) -> Cells:
    encoding = next((name for mark, name in _BOMS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:400].count(0) > len(data[:400]) / 4:
        encoding = "utf-16-be" if data[:400:2].count(0) > data[1:400:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        note = "The file is not Unicode, so its headings were read as Western European text."
        return replace(cells_of_text(data.decode("cp1252", "replace")), notes=(note,))
    return cells_of_text(text)


def _area(addresses: list[tuple[bytes, bytes]]) -> int:
    letters = max((column for column, _ in addresses), key=lambda name: (len(name), name), default=b"")
    width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
    return int(width * max((int(row) for _, row in addresses), default=0))


def _check_packed(data: bytes) -> None:
    """Refuse a workbook that is small only while it is packed, or that has a stray cell far away."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED:
            raise _too_large("The workbook")
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]*\.xml", name):
                xml = archive.read(name)
                stated = re.findall(rb'dimension ref="\w+:([A-Z]+)(\d+)"', xml[:4000])
                if not 0 < _area(stated) <= _MAX_AREA and (
                    _area(re.findall(rb'c r="([A-Z]+)(\d+)"[^>/]*>', xml)) > _MAX_AREA
                ):
                    raise _too_large("A sheet, with its farthest cell,")


@contextmanager
def _as_workbook() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as failure:  # A panic in calamine is no `Exception`.
        text = "The workbook cannot be read. It may be damaged, or have a password. Save it as xlsx or CSV."
        raise InputError(text) from failure


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return _clean(str(value))


def _cells_of_workbook(data: bytes, name: str) -> Cells:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _as_workbook():
        if data.startswith(b"PK"):
            _check_packed(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        listed = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        listed.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
        names = tuple(sheet.name for sheet in listed)
        if name and name not in names:
            raise InputError(f"The workbook has no sheet '{name}'. It has: {', '.join(names)}.")
        sheet = book.get_sheet_by_name(name or names[0])
        if sheet.height > MAX_ROWS or sheet.width > MAX_COLUMNS or sheet.height * sheet.width > MAX_CELLS:
            raise SheetError(str(_too_large(f"Sheet '{sheet.name}'")), names, sheet.name)
        top, left = sheet.start or (0, 0)
        margin: list[Cell] = [""] * min(left, MAX_COLUMNS)
        rows = (Line(at, [*margin, *map(_cell, row)]) for at, row in enumerate(sheet.to_python(), top + 1))
        return Cells(
            tuple(row for row in rows if any(cell != "" for cell in row.cells)), "", names, sheet.name
        )


class SheetError(InputError):
    """One sheet is refused, but the workbook's others may do."""

    def __init__(self, text: str, sheets: tuple[str, ...], sheet: str) -> None:
        super().__init__(text)
        self.sheets, self.sheet = sheets, sheet


def cells_of_file(path: Path | str, sheet: str = "") -> Cells:
    """A text file, or a workbook's sheet: by default its first. The content tells which, not the name."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as failure:
        raise InputError(f"'{path.name}' cannot be read: {failure.strerror}.") from None
    if len(data) > MAX_BYTES:
        raise _too_large(f"'{path.name}'")
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        return _cells_of_workbook(data, sheet)
    return _cells_of_bytes(data)
