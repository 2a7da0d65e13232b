"""Writing cells so that a spreadsheet keeps users' text as text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.worksheet.worksheet import Worksheet

Value = str | float | bool | None

# What a spreadsheet would take for a formula, or turn into a date or another number ("007", "1-2", "1e5").
_NOT_TEXT = re.compile(r"\s*[=+\-@'].*|(?![1-9][0-9]{0,10}$|0$)[0-9][0-9.,/:eE%\- ]*", re.DOTALL)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def protect(text: str) -> str:
    """Text that a spreadsheet will keep as text: it gets a leading apostrophe where it needs one."""
    return f"'{text}" if _NOT_TEXT.fullmatch(text) else text


def unprotect(text: str) -> str:
    """The inverse of `protect`."""
    return text[1:] if text.startswith("'") and _NOT_TEXT.fullmatch(text[1:]) else text


def csv_bytes(rows: Iterable[Sequence[str]], delimiter: str = ",") -> bytes:
    """A CSV file of cells whose text is already protected, with the mark by which Excel knows UTF-8."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def put_row(sheet: "Worksheet", row: int, values: Iterable[Value]) -> None:
    """Fill a workbook's row, counted from 1. No text becomes a formula, and what is not finite stays empty."""
    for column, value in enumerate(values, 1):
        if isinstance(value, str):
            sheet.cell(row, column, _NOT_IN_XML.sub(" ", value)).data_type = "s"
        elif value is not None and math.isfinite(value):
            if float(f"{value:.16g}") == value:
                sheet.cell(row, column, value)
            else:  # openpyxl would drop the 17th digit.
                sheet.cell(row, column, repr(float(value))).data_type = "n"


def workbook_bytes(workbook: "Workbook") -> bytes:
    """The content of a workbook's file."""
    data = io.BytesIO()
    workbook.save(data)
    return data.getvalue()
