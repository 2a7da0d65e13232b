"""Headings and units, in the spellings that people give them."""

import functools
import re
import unicodedata

from wla_model.project.units import Unit, unit_named

_SPELLINGS = {
    "m3/s": r"m3[ _.]?s(-1|ec)?",
    "m3/d": r"m3[ _.]?d(-1|ay)?",
    "MGD": r"mgal/d",
    "L/s": r"l_s|lps",
    "m/s": r"m[ _.]s(-1)?",
    "mg/L": r"mg[ _.-]?(n|p|o2)?[ _./]?l(-1)?( as [np]| o2| [np])?",
    "ug/L": r"[uμ]g[ _.-]?[np]?[ _./]?l(-1)?( as [np]| [np])?",
    "/100 mL": r"(cfu|mpn|#|no\.?|n|col|counts?|org)?[ _]?(/|per|_)[ _]?100[ _]?ml",
    "1/d": r"per[ _]day|d(ay)?-1",
    "degC": r"(deg(rees)?[ _.]*)c|celsius|oc",
    "degF": r"(deg(rees)?[ _.]*)f|fahrenheit",
    "km": r"(river[ _-]?|r)?(km|kilomet(er|re)s?)",
    "mi": r"river[ _-]?miles?|rm",
    "m/m": r"ft/ft",
    "%": r"per ?cent|pct",
}


@functools.lru_cache(maxsize=16384)
def heading_key(text: str) -> str:
    """A heading without the case, spaces and punctuation in which two spellings of it may differ."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


def unit_splits(heading: str) -> list[tuple[str, str]]:
    """Each way to read a heading such as "Cr (VI) (mg/L)" as a label and a unit."""
    heading = heading.strip()
    if not heading.endswith(tuple(")）]")):
        return []
    return [
        (heading[:at], heading[at + 1 : -1].strip())
        for at, mark in enumerate(heading[:300])
        if mark in "(（["
    ]


def unit_spelled(text: str, quantity: str) -> Unit | None:
    """The unit of a quantity that a file spells so, as in "mg N/L" or "m3s"."""
    plain = unicodedata.normalize("NFKC", text).casefold().replace("^", "").replace("−", "-").strip()
    symbol = next((symbol for symbol, ways in _SPELLINGS.items() if re.fullmatch(ways, plain)), text)
    return unit_named(symbol, quantity)
