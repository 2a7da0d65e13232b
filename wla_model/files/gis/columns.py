"""What a layer's columns mean: guessed from their names, and read as numbers, keys and names."""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from wla_model.files.gis.layers import Layer
from wla_model.files.headings import QUALIFIERS, caveat, heading_key, other_names
from wla_model.project.problems import InputError
from wla_model.project.units import QUANTITIES, Unit, parse_value, unit_named, unit_of
from wla_model.project.wording import quoted


class Meaning(NamedTuple):
    """`names` are patterns for a column's plain name, best first. A unit may follow any of them."""

    label: str
    names: tuple[str, ...]
    quantity: str = ""


class Column(NamedTuple):
    """A column of a layer, and the unit of its numbers. Without a unit, that of SI is assumed."""

    name: str
    unit: Unit | None = None


_IDS = ("comid", "nhdplusid", "hyrivid", "nzsegment", "linkno", "reachid", "segmentid", "hydroid")
_RIVER = ("gnisname", "watercoursename", "(river|stream)(name)?")
OF_LINES = {
    "name": Meaning("Name", (*_IDS, "reach(name)?", "name", *_RIVER)),
    "group": Meaning("Group", ("group", *_RIVER)),
    "length": Meaning("Length", ("length", "leng?"), "distance"),
    "flow": Meaning(
        "Mean flow", ("q[ea]ma", "q0001[ea]", "disav", "(mean|avg?)?(flow|discharge|q)(mean|avg?)?"), "flow"
    ),
    "area": Meaning(
        "Drainage area",
        ("totda", "upland", "cumarea", "uparea", "drain(age)?(area)?", "dscontarea", "da"),
        "basin",
    ),
    "from": Meaning("From node", ("fromnode", "startnode", "upnode")),
    "to": Meaning("To node", ("tonode", "endnode", "d(ow)?nnode")),
    "id": Meaning("Line's ID", (*_IDS, "hydroseq", "id")),
    "next": Meaning(
        "Next line's ID", ("nextdown(id)?", "to(com)?id", "dslinkno", "dnhydroseq", "down(stream)?id")
    ),
}
OF_POINTS = {
    "name": Meaning("Name", ("name", "(facility|fac|site|station|plant|outfall)(name|nm)?", ".*name", ".*id"))
}


def _called(key: str, *more: str) -> tuple[str, ...]:
    names = "|".join(map(heading_key, other_names(key)))
    return names, f"({QUALIFIERS})+({names})", *more


OF_INTAKES = OF_POINTS | {"flow": Meaning("Flow", _called("flow_m3s", "wastedis"), "plant_flow")}
OF_OUTFALLS = OF_INTAKES | {
    key: Meaning(label, _called(key), "concentration")
    for key, label in (
        ("bod", "Ultimate BOD"),
        ("bod5", "Five-day BOD"),
        ("do", "Dissolved oxygen"),
        ("nh4", "Ammonium as N"),
    )
}
MEANINGS = {"reaches": OF_LINES, "outfalls": OF_OUTFALLS, "checkpoints": OF_POINTS, "withdrawals": OF_INTAKES}

_KNOWN_UNITS = {
    "q[a-f](ma|[01][0-9])|q0001[a-f]": "cfs",
    "cumarea|dscontarea": "m2",
    "uparea": "km2",
    "wastedis": "m3d",  # HydroWASTE
    ".*skm": "km2",
}


def _units(quantity: str) -> dict[str, Unit]:
    units = QUANTITIES[quantity].accepted if quantity else ()
    return {
        text: unit for unit in units for name in (unit.symbol, *unit.aliases) if (text := heading_key(name))
    }


def column_for(name: str, meaning: Meaning) -> Column:
    """A column, with the unit that its name gives."""
    plain, units = heading_key(name), _units(meaning.quantity)
    known = next((unit for pattern, unit in _KNOWN_UNITS.items() if re.fullmatch(pattern, plain)), "")
    endings = [text for text in units if plain.endswith(text)]
    return Column(name, units.get(known or max(endings, key=len, default="")))


def guess_columns(layer: Layer, role: str) -> dict[str, Column]:
    """The likely column for each of a role's `MEANINGS`."""
    likely: dict[str, list[Column]] = {}
    for key, meaning in MEANINGS[role].items():
        ending = "|".join([*_units(meaning.quantity), "skm", ""])
        likely[key] = [
            column_for(name, meaning)
            for pattern in meaning.names
            for name in layer.columns
            if re.fullmatch(f"({pattern})({ending})", heading_key(name)) and any(keys(layer, Column(name)))
        ]
    # A length without a unit may be in degrees, or stretched by a projection.
    likely["length"] = [column for column in likely.get("length", ()) if column.unit]
    found = {key: columns[0] for key, columns in likely.items() if columns}
    pairs = [(own, to) for own in likely.get("id", ()) for to in likely["next"]]
    shared = {pair: len({*keys(layer, pair[0])} & {*keys(layer, pair[1])} - {""}) for pair in pairs}
    unused = {"from", "to", "id", "next"}
    if {"from", "to"} <= found.keys():
        unused -= {"from", "to"}
    elif any(shared.values()):
        found["id"], found["next"] = max(shared, key=lambda pair: shared[pair])
        unused -= {"id", "next"}
    if "bod5" in found:
        unused.add("bod")
    return {key: column for key, column in found.items() if key not in unused}


def named_column(layer: Layer, text: str, meaning: Meaning) -> Column:
    """The column that a text such as "Q" or "Q:cfs" names."""
    name, _, symbol = (text, "", "") if text in layer.columns or ":" not in text else text.rpartition(":")
    own = next((it for it in layer.columns if it.casefold() == name.strip().casefold()), None)
    if own is None:
        raise InputError(
            f"'{layer.name}' has no column '{name}'. It has {quoted(layer.columns, 40) or 'none'}."
        )
    if not symbol:
        return column_for(own, meaning)
    if not (meaning.quantity and (unit := unit_named(symbol, meaning.quantity))):
        raise InputError(f"'{symbol}' is not a unit for the {meaning.label.lower()}.")
    return Column(own, unit)


def _text(value: Any) -> str:
    if isinstance(value, float):
        return "" if not math.isfinite(value) else f"{value:.0f}" if value.is_integer() else str(value)
    return (
        "" if value is None else " ".join("".join(c if c.isprintable() else " " for c in str(value)).split())
    )


def keys(layer: Layer, column: Column | None) -> list[str]:
    """A column as text, for each shape. 12.0 is "12", and no data, such as -9998, is empty."""
    if column is None:
        return [""] * len(layer.rows)
    texts = (_text(layer.columns[column.name][row])[:150] for row in layer.rows.tolist())
    return ["" if re.fullmatch("-999[0-9]*", text) else text for text in texts]


def numbers(layer: Layer, columns: Mapping[str, Column], key: str, meaning: Meaning) -> list[float | None]:
    """A column's values as they are stored, for each shape. What is empty or negative is None."""
    column = columns.get(key)
    unit = (column and column.unit) or unit_of(meaning.quantity)
    values: list[float | None] = []
    for row, text in zip(layer.rows, keys(layer, column), strict=True):
        try:
            empty = text.lower() in ("", "na", "n/a", "nan", "null", "none", "-")
            value = -1.0 if empty else parse_value(text, meaning.quantity, unit)
        except InputError as failure:
            raise InputError(
                f"'{layer.name}', feature {row + 1}, column '{columns[key].name}': {failure}"
            ) from None
        values.append(value if value >= 0 else None)
    return values


def described(layer: Layer, role: str, columns: Mapping[str, Column]) -> tuple[list[str], list[str]]:
    """Sentences on the columns that are read, and on the units that are assumed."""
    parts, assumed = [], []
    for key, (name, unit) in columns.items():
        meaning = MEANINGS[role][key]
        parts.append(f"{meaning.label}: {name}" + (f" ({unit.symbol})" if unit else ""))
        if meaning.quantity and not unit:
            symbol = unit_of(meaning.quantity).symbol
            assumed.append(
                f"Column '{name}' of '{layer.name}' names no unit, and is taken to be in {symbol}."
            )
    assumed += filter(None, (caveat(key, column.name) for key, column in columns.items()))
    return [f"Columns of '{layer.name}'. {'; '.join(parts)}."] if parts else [], assumed
