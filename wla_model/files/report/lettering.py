"""The font of the PDF and the figures, and what stands for the signs that it cannot set."""

import functools
import re
import unicodedata
from pathlib import Path

FAMILY = "DejaVu Sans"
CODE = re.compile(r"⟦[0-9A-F]{4,6}⟧")
CODES_NOTE = (
    "A sign that this report's font lacks, or that runs from right to left, is given by its Unicode number in "
    "double brackets. The tables of the report as a web page or a workbook have the signs themselves."
)

_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def font_file(*, bold: bool = False) -> Path:
    """The font, which comes with matplotlib."""
    from matplotlib import get_data_path

    return Path(get_data_path(), "fonts", "ttf", f"DejaVuSans{'-Bold' * bold}.ttf")


@functools.cache
def _signs() -> frozenset[str]:
    from matplotlib.ft2font import FT2Font

    plain, bold = (FT2Font(str(font_file(bold=bold))).get_charmap().keys() for bold in (False, True))
    signs = (chr(code) for code in plain & bold if code <= 0xFFFF)
    return frozenset(sign for sign in signs if unicodedata.bidirectional(sign) not in ("R", "AL")) | {"\n"}


def cleaned(text: str) -> str:
    """Text with spaces for its control characters, except line breaks."""
    return _CONTROLS.sub(" ", text)


def legible(text: str) -> str:
    """Text with the number of each sign that would be left out or set in the wrong order."""
    signs, text = _signs(), unicodedata.normalize("NFC", cleaned(text))
    return "".join(sign if sign in signs else f"⟦{ord(sign):04X}⟧" for sign in text)
