"""The cells of pasted text, of a CSV file, or of a workbook's sheet."""

import csv
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from wla_model.files.dates import parts_of
from wla_model.files.text import read_bytes, unicode_of, unpacked
from wla_model.project.problems import InputError
from wla_model.project.wording import quoted

MAX_BYTES = 10_000_000
MAX_ROWS = 41_000  # the longest time run, and room for headings
MAX_COLUMNS = 200
MAX_CELLS = 500_000
LIMITS = f"{MAX_BYTES // 10**6} MB, {MAX_ROWS:,} rows, {MAX_COLUMNS} columns and {MAX_CELLS:,} cells"

_MAX_UNPACKED = 100_000_000
_MAX_AREA = 20_000_000  # calamine makes room for every cell of the rectangle that a sheet spans
_SAMPLE = 300
ENCODINGS = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1256": "Arabic or Persian",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac_roman": "old Macintosh",
    "cp850": "DOS",
}
_WORKSHEET = re.compile(r"xl/worksheets/[^/]*\.xml")
_ERROR = re.compile(rb'(<c [^<>]{0,80}?) t="e"')
_NO_RESULT = re.compile(rb'(<c r="\w+"(?: s="\d+")?)><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_LATIN = ("cp1252", "cp1250", "cp1254", "mac_roman", "cp850")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_DASHES = dict.fromkeys(map(ord, "−‐‑‒–"), "-")

Cell = str | float
"""A workbook's numbers stay numbers, so that no decimal mark is in doubt. Its dates become ISO text."""


class Line(NamedTuple):
    """A row that is not empty, with its number in the file."""

    number: int
    cells: list[Cell]
    untidied: Mapping[int, str] = {}  # the texts that were not the same before they were tidied

    def cell(self, column: int) -> Cell:
        """Empty beyond the row's end."""
        return self.cells[column] if column < len(self.cells) else ""

    def text(self, column: int) -> str:
        """A cell as text."""
        cell = self.cell(column)
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    def typed(self, column: int) -> str:
        """A cell as a name or a note, with its own dashes, signs and line breaks."""
        return as_typed(self.untidied.get(column, self.text(column)))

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
    encoding: str = ""  # of text that is not Unicode
    hidden: bool = False


def as_typed(text: str) -> str:
    """A text without stray spaces, and with each accented letter in one piece. ="…" keeps all that is inside it."""
    if (text := text.strip()).startswith('="') and text.endswith('"'):
        return text[2:-1]
    return re.sub(r"[^\S\n]+", " ", unicodedata.normalize("NFC", text)).removeprefix("'")


def looks_numeric(text: str) -> bool:
    """Whether a text is a number in some country's writing."""
    return len(text) < 60 and bool(re.fullmatch(r"[-+]?[.,]?\d[\d.,' ]*([eE][-+]?\d+)?", text))


def is_comment(line: Line) -> bool:
    """Not "#N/A" or "#####", which a spreadsheet writes in the place of a date."""
    text = line.text(0)
    return text.startswith(("#", "//")) and not (
        line.width > 1 and re.fullmatch(r"#{1,20}|#N/A|#[A-Z/0]+[!?]", text)
    )


def check_widths(cells: Cells, lines: Sequence[Line], heading: Line | None) -> None:
    """A row that was split wrongly would put its values under the wrong headings."""
    model = heading or lines[0]
    room = model.width if heading and cells.delimiter == "," else len(model.cells)
    for line in lines:
        if cells.delimiter == " " and line.width != model.width:
            raise InputError(
                f"Row {line.number} has {line.width} cells, but row {model.number} has {model.width}. "
                "Separate the cells with tabs or commas in place of spaces."
            )
        flagged = not heading and all(line.text(at).isalpha() for at in range(room, line.width))
        if cells.delimiter and line.width > room and not flagged:
            advice = " Does a number have a decimal comma?" * (cells.delimiter == ",")
            raise InputError(f"Row {line.number} has more cells than row {model.number}.{advice}")


def letters(column: int) -> str:
    """A column's name in a spreadsheet."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _too_large(what: str, rows: int = MAX_ROWS) -> InputError:
    limits = LIMITS.replace(f"{MAX_ROWS:,}", f"{rows:,}")
    return InputError(f"{what} is too large. A table may have up to {limits}.")


def _clean(text: str) -> str:
    if not text.isascii():  # NFKC would make "10³" 103.
        text = "".join(
            letter if unicodedata.category(letter) == "No" else unicodedata.normalize("NFKC", letter)
            for letter in text
        ).translate(_DASHES)
    text = " ".join(text.split())
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def _line(number: int, values: Iterable[object]) -> Line:
    line = Line(number, [], untidied := dict[int, str]())
    for at, value in enumerate(values):
        if isinstance(value, int | float) and not isinstance(value, bool):
            line.cells.append(float(value))
        else:
            line.cells.append(_clean(text := str(value)))
            if text != line.cells[at]:
                untidied[at] = text
    return line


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
            len(row) > 1
            and any(looks_numeric(cell.strip("<%$ ")) or parts_of(cell) for cell in map(_clean, row))
            for row in rows
        )

    best = max("\t;|,", key=score)
    if not score(best):
        best = max("\t;|,", key=lambda mark: sum(mark in line for line in lines))
    return " " if score(" ") > 2 * score(best) and all(best not in line for line in lines[-2:]) else best


def cells_of_text(text: str, rows: int = MAX_ROWS) -> Cells:
    """Split text at tabs, semicolons, bars, commas or spaces. Raises `InputError`."""
    if len(text) > MAX_BYTES:
        raise _too_large("The text")
    text = re.sub(r"\r+\n?", "\n", text).translate(_INVISIBLE).rstrip("\0")
    if re.search(r"[\0-\x08]", text):
        raise InputError("This is neither text nor a workbook. Save it as CSV or xlsx.")
    if re.match(r'\s*(\[\s*)?\{\s*"|\s*<(\?xml|!DOCTYPE|html)', text):
        raise InputError("This is JSON, XML or a web page, and not a table. Get it as CSV or xlsx.")
    if text.rstrip().count("\n") > 2 * rows:
        raise _too_large("The table", rows)
    delimiter = _delimiter(text)
    if delimiter != " " and text.count(delimiter) > 4 * MAX_CELLS:
        raise _too_large("The table", rows)
    lines: list[Line] = []
    count = number = 0
    try:
        for number, row in enumerate(_split(text, delimiter), 1):
            if any(
                cell.count("\n") > 3 or re.search(r"\n\s*\d.*[\t;,]", cell) for cell in row if "\n" in cell
            ):
                raise InputError(f"Row {number} opens a quotation mark that it does not close.")
            if any((line := _line(number, row)).cells):
                lines.append(line)
                count += (width := lines[-1].width)
                if len(lines) > rows or width > MAX_COLUMNS or count > MAX_CELLS:
                    raise _too_large("The table", rows)
    except csv.Error:
        raise InputError(f"Row {number + 1} has an endless cell. Is a quotation mark left open?") from None
    return Cells(tuple(lines), delimiter)


def _code_page(data: bytes) -> str:
    """Western European, unless whole words are outside ASCII. Single letters tell too little."""
    if not re.search(rb"[\x80-\xff]{4}", data):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=[page for page in ENCODINGS if page not in _LATIN]).best()
    return best.encoding if best and best.encoding in ENCODINGS else "cp1252"


def _cells_of_bytes(data: bytes, code_page: str = "", rows: int = MAX_ROWS) -> Cells:
    encoding = unicode_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode(encoding, "replace")
        if not code_page and 3 * text.count("\ufffd") < len(text) - len(text.encode("ascii", "ignore")):
            return replace(
                cells_of_text(text, rows), notes=("Some letters are damaged, and stand as \ufffd.",)
            )
        page = code_page if code_page in ENCODINGS else _code_page(data)
        note = f"The file is not Unicode, so it was read as {ENCODINGS[page]} text."
        return replace(cells_of_text(data.decode(page, "replace"), rows), notes=(note,), encoding=page)
    return cells_of_text(text, rows)


def _area(addresses: list[tuple[bytes, bytes]]) -> int:
    letters = max((column for column, _ in addresses), key=lambda name: (len(name), name), default=b"")
    width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
    return int(width * max((int(row) for _, row in addresses), default=0))


def _check_area(xml: bytes) -> None:
    """Refuse a sheet that has a stray cell far away."""
    stated = re.findall(rb'dimension ref="\w+:([A-Z]+)(\d+)"', xml[:4000])
    if (
        not 0 < _area(stated) <= _MAX_AREA
        and _area(re.findall(rb'c r="([A-Z]+)(\d+)"[^>/]*>', xml)) > _MAX_AREA
    ):
        raise _too_large("A sheet, with its farthest cell,")


def _fit_to_open(data: bytes) -> bytes:
    """A packed workbook that is not too large, with text for #DIV/0! and for formulas that were never worked out.

    calamine would give blanks for those.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED:
            raise _too_large("The workbook")
        parts = {member.filename: unpacked(archive, member) for member in archive.infolist()}
    shown = dict(parts)
    for name in filter(_WORKSHEET.fullmatch, parts):
        _check_area(parts[name])
        xml = _ERROR.sub(rb'\1 t="str"', parts[name])
        shown[name] = _NO_RESULT.sub(rb'\1 t="str"><v>#NOT CALCULATED</v></c>', xml)
    if shown == parts:
        return data
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as copy:
        for name, part in shown.items():
            copy.writestr(name, part)
    return packed.getvalue()


@contextmanager
def _as_workbook() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as failure:  # A panic in calamine is no `Exception`.
        text = "The workbook cannot be read. It may be damaged, or have a password. Save it as xlsx or CSV."
        raise InputError(text) from failure


class SheetError(InputError):
    """One sheet is refused, but the workbook's others may do."""

    def __init__(self, text: str, sheets: tuple[str, ...], sheet: str) -> None:
        super().__init__(text)
        self.sheets, self.sheet = sheets, sheet


class _Workbook:
    """Its visible sheets come first."""

    def __init__(self, data: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        with _as_workbook():
            if data.startswith(b"PK"):
                data = _fit_to_open(data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
            listed = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
            self._hidden = {sheet.name: sheet.visible != SheetVisibleEnum.Visible for sheet in listed}
            self.names = tuple(sorted(self._hidden, key=self._hidden.__getitem__))

    def cells(self, name: str) -> Cells:
        if name and name not in self.names:
            raise InputError(f"The workbook has no sheet '{name}'. It has {quoted(self.names, 20)}.")
        with _as_workbook():
            sheet = self._book.get_sheet_by_name(name := name or self.names[0])
            if not fits(sheet.height, sheet.width):
                raise SheetError(str(_too_large(f"Sheet '{name}'")), self.names, name)
            top, left = sheet.start or (0, 0)
            margin = [""] * min(left, MAX_COLUMNS)
            rows = (_line(at, [*margin, *row]) for at, row in enumerate(sheet.to_python(), top + 1))
            lines = tuple(row for row in rows if any(cell != "" for cell in row.cells))
        return Cells(lines, "", self.names, name, hidden=self._hidden[name])


def fits(rows: int, columns: int) -> bool:
    """Whether a sheet of this size can be read."""
    return rows <= MAX_ROWS and columns <= MAX_COLUMNS and rows * columns <= MAX_CELLS


def is_workbook(data: bytes) -> bool:
    """Whether a file begins as xlsx, ods or xls does."""
    return data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0"))


def _content(path: Path) -> _Workbook | bytes:
    data = read_bytes(path, MAX_BYTES // 10**6)
    return _Workbook(data) if is_workbook(data) else data


def cells_of_file(path: Path | str, sheet: str = "", rows: int = MAX_ROWS) -> Cells:
    """A text file of up to so many rows, or a workbook's sheet: by default its first. The content tells which."""
    content = _content(Path(path))
    return _cells_of_bytes(content, rows=rows) if isinstance(content, bytes) else content.cells(sheet)


def sheets_of_file(path: Path, code_page: str = "") -> Iterator[Cells]:
    """Every sheet of a workbook, or a text file, which is in one of `ENCODINGS` if it is not Unicode."""
    content = _content(path)
    if isinstance(content, bytes):
        yield _cells_of_bytes(content, code_page)
    else:
        yield from map(content.cells, content.names)
