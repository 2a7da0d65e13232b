"""Reads a .q2k file, record by record."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from wla_model.files.qual2kw.contents import VARIABLES, Contents, Exchange, Stretch, Values
from wla_model.files.qual2kw.lines import Lines
from wla_model.files.text import as_text, read_bytes
from wla_model.project.problems import InputError
from wla_model.project.units import DAY

LIMIT_MB = 20

_REACH = (
    "km top_m end_m lat lat_min lat_sec lon lon_min lon_sec flow width left_slope right_slope slope n "
    "velocity velocity_power size size_power dispersion - bed_share sod methane_flux nh4_flux po4_flux "
    "weir_height weir_width"
)
_REACH_RATES = (
    f"reaeration solids_settling - - bod_decay - - nitrification - bed_denitrification - - po4_settling {'- ' * 28}"
    f"pathogen_decay pathogen_settling {'- ' * 10} generic_decay"
)
_RIVER_RATES = (  # the width and the names of each record
    (6, "solids_settling"),
    (3, "reaeration_theta"),
    (14, "- - - - - - - - - bod_decay bod_decay_theta"),
    (11, "nitrification nitrification_theta - - bed_denitrification - - - - po4_settling"),
    *((10, ""), (12, ""), (9, ""), (8, "")),
)
_MEASURED = (" ".join(VARIABLES[:10]), "- - pathogen", "")


def _version(lines: Lines) -> str:
    """Take the line that names the version, if there is one. Any but QUAL2Kw 5 is refused."""
    first = lines.peek()
    named = re.search(r"(?i)QUAL2Kw\s+version\s+(\d+(?:\.\d+)?)", "".join(first[:1]))
    other = re.fullmatch(r"(?i)v(\d+\.\w+)", "".join(first))
    sizes = list(filter(None, lines.peek(3 + (len(first) == 1))))
    if named and named[1].partition(".")[0] == "5":
        build = re.search(r"v5(\d)(b\d+)", lines.cells("the version", None)[0])
        return f"QUAL2Kw 5.{build[1]}{build[2]}" if build else "QUAL2Kw 5"
    if named:
        kind = f"a file of QUAL2Kw version {named[1]}"
    elif other or (len(sizes) == 3 and all(map(str.isdecimal, sizes))):
        kind = f"a file of QUAL2K{f' version {other[1]}' if other else ''}, which is another program"
    elif len(sizes) == 2 and sizes[1].lower() in ("depth", "width"):
        return "QUAL2Kw 5"
    else:
        kind = "no input file of QUAL2Kw"
    raise InputError(f"'{lines.name}' is {kind}. Only models of QUAL2Kw 5 can be imported.")


def _name(text: str) -> str:
    return " ".join("".join(filter(str.isprintable, text)).split())[:100]


def _reaches(lines: Lines, count: int) -> list[Stretch]:
    rows = []
    for _ in range(count + 1):
        cells = lines.cells("a reach", 38)
        rows.append(
            (_name(cells[2]), _name(cells[1]), lines.named(cells[3:], _REACH, "a reach"), lines.number)
        )
    downhill = rows[1][2]["km"] < rows[0][2]["km"]
    for (*_, above, _), (*_, below, number) in pairwise(rows):
        if (above["km"] - below["km"]) * (1 if downhill else -1) < 1e-5:
            text = f"a reach ends at km {below['km']:g}, which is not below its top at km {above['km']:g}"
            raise InputError(f"Line {number} of '{lines.name}': {text}.")
    lines.cells("the river's end", 38)
    rates: list[Values] = [{}]
    for _ in range(count):
        own = lines.named(lines.cells("a reach's rates", 55), _REACH_RATES, "a reach's rates", blanks=False)
        rates.append({key: value for key, value in own.items() if value >= 0})
    for width in (5,) * count + (15,) * count:
        lines.cells("initial conditions", width)
    tops = [values["km"] for _, _, values, _ in (rows[0], *rows[:-1])]
    return [
        Stretch(name, end_name, top, values["km"], values, own)
        for (name, end_name, values, _), top, own in zip(rows, tops, rates, strict=True)
    ]


def _exchanges(lines: Lines, *, point: bool) -> Iterator[Exchange]:
    what = "point source" if point else "diffuse source"
    names = "from_km taken flow temperature" if point else "from_km to_km taken flow temperature"
    for _ in range(lines.count(f"{what}s")):
        name, *cells = lines.cells(f"a {what}", 7 if point else 6)
        head = lines.named(cells, names, f"a {what}")
        water = {"temperature": head["temperature"]}
        for key in VARIABLES:
            water |= lines.numbers(f"the quality of a {what}", 3 if point else 1, key)
        flow = -head["taken"] if head["taken"] > 0 else head["flow"]
        yield Exchange(_name(name), head["from_km"], head.get("to_km", head["from_km"]), flow, water)


def _rates(lines: Lines) -> tuple[Values, dict[str, str]]:
    rates: dict[str, float] = {}
    for width, names in _RIVER_RATES:
        rates |= lines.numbers("the rates", width, names)
    last = lines.cells("the rates", 8)
    names = "pathogen_decay pathogen_decay_theta pathogen_settling - generic_decay generic_decay_theta"
    rates |= lines.named(last, names, "the rates")
    lines.cells("the models of oxygen's effects", 7)
    reaeration, wind = lines.cells("the model of reaeration", 2)
    for what, width in (("the use of bicarbonate", 2), ("the hyporheic rates", 14), ("daylight saving", 1)):
        lines.cells(what, width)
    return rates, {"generic_is_cod": last[7].lower(), "reaeration": reaeration, "wind": wind.lower()}


def _hourly(lines: Lines, what: str) -> Values:
    return {key: lines.daily_mean(what) for key in ("temperature", *VARIABLES)}


def _measurements(lines: Lines) -> dict[float, Values]:
    """The daily means. What follows them, their extremes and the diel samples, is not read."""
    found: defaultdict[float, dict[str, float]] = defaultdict(dict)

    def take(width: int | None, names: str) -> dict[str, float]:
        return lines.named(lines.cells("measurements", width), names, "a measurement", blanks=False)

    for width, names in ((4, "km temperature"), (5, "km flow")):
        for _ in range(lines.count("measurements")):
            values = take(width, names)
            found[round(values.pop("km", 0.0), 4)].update(values)
    for _ in range(lines.count("measurements", lines.cells("measurements", 2)[1])):
        place = found[round(take(1, "km").get("km", 0.0), 4)]
        for known, names in zip((10, 10, None), _MEASURED, strict=True):
            place.update(take(known, names))
    return {km: values for km, values in found.items() if values}


def read_q2k(path: Path) -> Contents:
    """Read a model of QUAL2Kw 5. Raises `InputError`."""
    lines = Lines(as_text(read_bytes(path, LIMIT_MB)), path.name)
    version = _version(lines)
    name = _name(lines.cells("the titles", 4)[0])
    day = "{year:04.0f}-{month:02.0f}-{day:02.0f}".format(**lines.numbers("the date", 3, "month day year"))
    lines.cells("the settings", 12)
    given, size = lines.cells("the number of reaches", 2)
    if not (count := lines.count("reaches", given)):
        raise InputError(f"'{path.name}' has no reaches.")
    reaches = _reaches(lines, count)
    lines.cells("light", 7)
    lines.cells("heat", 8)
    points, diffuse = list(_exchanges(lines, point=True)), list(_exchanges(lines, point=False))
    rates, settings = _rates(lines)
    bounded = lines.cells("the downstream boundary", 1)[0].strip(".#").lower().startswith("t")
    top = reaches[0]  # Its flow is written 86,400 times too small.
    headwater = Exchange(
        top.name, top.end_km, top.end_km, top.values["flow"] * DAY, _hourly(lines, "the headwater")
    )
    if bounded:
        _hourly(lines, "the downstream boundary")
    weather = [lines.daily_mean("the weather") for _ in range(6 * count)]
    try:
        measured, unread = {} if lines.ended else _measurements(lines), ""
    except InputError as refusal:  # QUAL2Kw itself does not need them.
        measured, unread = {}, str(refusal)
    settings |= {"size": size.lower(), "bounded": "yes" if bounded else "no"}
    wind = sum(weather[3 * count : 4 * count]) / count
    return Contents(
        version, name, day, settings, reaches, headwater, points, diffuse, rates, wind, measured, unread
    )
