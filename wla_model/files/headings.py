"""Headings and units, in the spellings that people give them."""

import functools
import re
import unicodedata

from wla_model.project.units import Unit, unit_named

_NAMES = {
    "flow_m3s": "Flow|Q|Discharge|Flow rate|Streamflow",
    "temperature_c": "Temperature|Temp|Water temp|Temperature, water",
    "bod": "BOD|CBOD|BODu|CBODu|UBOD|BOD ultimate|CBOD ultimate|Ultimate CBOD|BOD ult|CBOD ult",
    "bod5": "BOD5|BOD 5|CBOD5|CBOD 5|BOD 5 day|CBOD 5 day|5 day BOD|5 day CBOD|DBO5|BSB5|Biochemical oxygen demand|"
    "Biochemical oxygen demand (BOD5)|"
    "Biochemical oxygen demand, standard conditions|Carbonaceous biochemical oxygen demand",
    "do": "DO|Oxygen|O2|Dissolved O2|Oxygen, dissolved|Dissolved oxygen (DO)|Diss oxygen",
    "nh4": "NH4|NH4-N|NH3-N|NH3|Ammonia|Ammonium|Ammonia N|Ammonia as N|Ammonium as N|Ammonia nitrogen|"
    "Ammonium nitrogen|Total ammonia|NH3 as N|NH4 as N|Amm-N|Ammoniacal nitrogen|Ammoniacal N|Ammonia and ammonium",
    "no3": "NO3-N|Nitrate|Nitrate as N|Nitrate nitrogen|NO3 as N|NO2+NO3-N|NO3+NO2-N|NOx-N|Nitrate + nitrite",
    "po4": "PO4-P|Phosphate|Phosphate as P|Orthophosphate|Orthophosphate as P|Ortho-P|SRP|PO4 as P",
    "tss": "SS|Total suspended solids|Total suspended solids (TSS)",
    "cod": "Chemical oxygen demand|Chemical oxygen demand (COD)",
    "coliform": "Coliforms|Fecal coliform|Faecal coliform|Fecal coliforms|Faecal coliforms|E. coli|Escherichia coli",
    "tds": "Total dissolved solids|Total dissolved solids (TDS)",
    "conductivity": "EC|Specific conductance|Specific conductivity|Electrical conductivity|Sp. cond.|Cond.",
}
QUALIFIERS = "average|avg|mean|design|dsgn|permitted|actual|measured|observed|effluent|eff|influent|raw"
"""A pattern for the words that may stand before a name without changing what it names."""

_SPELLINGS = {
    "m3/s": r"m3[ _.]?s(-1|ec)?|cubic met(er|re)s?( per |/)sec(ond)?",
    "cfs": r"ft3[ _.]?s(-1)?|(cubic f[eo]{2}t|cu\.? ?ft\.?)( per |/)s(ec(ond)?)?",
    "MLD": r"ml/d(ay)?",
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


def other_names(key: str) -> list[str]:
    """What people call the flow, the temperature or a constituent, by its key in the project file."""
    return _NAMES[key].split("|") if key in _NAMES else []


def says_ultimate(heading: str) -> bool:
    """Whether a heading says that its BOD is ultimate BOD."""
    return bool(re.search(r"(?i)(?<![a-z])ult|bod.?u(?![a-z])|bodult|ubod", heading))


def caveat(key: str, heading: str) -> str:
    """What is assumed where a heading leaves the basis of a concentration open."""
    if key == "bod" and not says_ultimate(heading):
        return f"'{heading}' is taken as ultimate BOD. Call it BOD5 if it is five-day BOD."
    element = {"nh4": "N", "no3": "N", "po4": "P"}.get(key)
    if element and not re.search(rf"(?i)(\b|\d|_|g){element}(\b|_)|nitrogen|srp", heading):
        return f"'{heading}' is taken to be in mg of {element}."
    return ""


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
