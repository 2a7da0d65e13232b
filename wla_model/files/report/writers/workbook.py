"""The report as a workbook: a sheet for each section, and one for each long table. No table is cut."""

import io
import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from wla_model.files.imported import Step
from wla_model.files.report.document import Block, Bullets, Cell, Document, Figure, Paragraph, Table
from wla_model.files.report.drawing import BLUE, MUTED, STRIPE, TONES, WIDTH, rendered
from wla_model.files.report.lettering import cleaned
from wla_model.files.sheets import put_row, workbook_bytes

_LONG = 60  # rows, beyond which a table has its own sheet
_SPAN, _FIRST_WIDTH, _WIDTH = 6, 34, 19  # the columns that text runs across, and their widths in letters
_LINE = _FIRST_WIDTH + (_SPAN - 1) * _WIDTH
_MOST_LETTERS = 2500  # in one row of text, whose height is limited
_PIXELS = 110  # to an inch of a figure
_BOLD, _NOTE = Font(name="Calibri", bold=True), Font(name="Calibri", color=MUTED[1:])
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_LEFT, _RIGHT = Alignment("left", wrap_text=True, indent=1), Alignment("right", wrap_text=True)


def _fill(colour: str) -> PatternFill:
    return PatternFill("solid", fgColor=colour[1:])


class _Sheet:
    """Is filled from the top down."""

    def __init__(self, book: Workbook, title: str, paper: str) -> None:
        name = re.sub(r"[^\w ,-]", " ", title)[:28].strip()
        self.sheet: Worksheet = book.create_sheet(name)
        self.book, self.paper, self.row = book, paper, 1
        self.sheet.sheet_view.showGridLines = False
        self.sheet.sheet_format.defaultColWidth = _WIDTH
        self.sheet.column_dimensions["A"].width = _FIRST_WIDTH
        self.sheet.sheet_properties.pageSetUpPr.fitToPage = True
        self.sheet.page_setup.fitToHeight = 0
        self.sheet.page_setup.paperSize = 1 if paper == "letter" else 9

    def heading(self, text: str, size: int = 11, colour: str = "#000000") -> None:
        put_row(self.sheet, self.row, [text])
        self.sheet.cell(self.row, 1).font = Font(name="Calibri", bold=True, size=size, color=colour[1:])
        self.row += 1

    def text(self, text: str, font: Font | None = None, ground: str = "") -> None:
        for line in re.findall(rf".{{1,{_MOST_LETTERS}}}(?!\S)|.{{1,{_MOST_LETTERS}}}", text):
            put_row(self.sheet, self.row, [line])
            cell = self.sheet.cell(self.row, 1)
            cell.alignment = _WRAPPED
            if font:
                cell.font = font
            if ground:
                cell.fill = _fill(ground)
            self.sheet.merge_cells(f"A{self.row}:{get_column_letter(_SPAN)}{self.row}")
            self.sheet.row_dimensions[self.row].height = 15 * (len(line) // _LINE + 1) + 2
            self.row += 1

    def block(self, block: Block) -> None:
        match block:
            case Paragraph(text, tone):
                self.text(text, ground=TONES[tone][1] if tone in TONES else "")
            case Bullets(title, items):
                self.heading(title)
                for item in items:
                    self.text(f"• {item}")
            case Figure(caption, _, height):
                self.text(caption, _BOLD)
                image = Image(io.BytesIO(rendered(block, "png", 2 * _PIXELS)))
                image.width, image.height = round(WIDTH * _PIXELS), round(height * _PIXELS)
                self.sheet.add_image(image, f"A{self.row}")
                self.row += round(image.height / 20) + 1
            case Table(caption, _, rows) if len(rows) > _LONG:
                own = _Sheet(self.book, caption, self.paper)
                own.table(block)
                own.sheet.freeze_panes = "B3"
                self.heading(caption)
                self.text(f"Its {len(rows):,} rows are on the sheet '{own.sheet.title}'.", _NOTE)
            case Table():
                self.table(block)
        self.row += 1

    def _cells(self, values: Sequence[Cell], numeric: Sequence[bool], bold: bool) -> list[Any]:
        """Fill the next row. Spreadsheets do not all make room for wrapped text by themselves."""
        put_row(self.sheet, self.row, values)
        cells, lines = [self.sheet.cell(self.row, column) for column in range(1, len(values) + 1)], 1
        for cell, value, right in zip(cells, values, numeric, strict=True):
            if isinstance(value, str):
                cell.alignment = _RIGHT if right else _LEFT
                lines = max(
                    lines, len(textwrap.wrap(value, (_FIRST_WIDTH if cell is cells[0] else _WIDTH) - 2))
                )
            if bold:
                cell.font = _BOLD
        if lines > 1:
            self.sheet.row_dimensions[self.row].height = min(15 * lines, 400)
        self.row += 1
        return cells

    def table(self, table: Table) -> None:
        self.heading(table.caption)
        heads = [f"{head.label} ({head.unit})" if head.unit else head.label for head in table.heads]
        numeric = table.numeric()
        for cell in self._cells(heads, numeric, bold=True):
            cell.fill, cell.border = _fill(STRIPE), Border(bottom=Side("thin"))
        for number, (row, decimals) in enumerate(zip(table.rows, table.decimals(), strict=True)):
            for cell, places in zip(self._cells(row, numeric, number in table.bold), decimals, strict=True):
                if places is not None:
                    cell.number_format = f"#,##0.{'0' * places}".rstrip(".")
        self.text(table.note, _NOTE)


def write(document: Document) -> Iterator[Step[bytes]]:
    """Numbers keep all their digits."""
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.title, book.properties.creator = cleaned(document.title), cleaned(document.author)
    for number, section in enumerate(document.sections):
        sheet = _Sheet(book, section.title, document.paper)
        if not number:
            sheet.heading(document.title, 16)
            sheet.text(f"{document.byline}\n{document.imprint}", _NOTE)
            sheet.row += 1
        sheet.heading(section.title, 14, BLUE)
        for block in section.blocks:
            yield Step(0.9 * number / len(document.sections), "Filling the sheets")
            sheet.block(block)
    yield Step(0.9, "Packing the workbook")
    yield Step(1.0, result=workbook_bytes(book))
