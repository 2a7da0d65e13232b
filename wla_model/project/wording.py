"""Counts and lists in sentences, and the model's messages, with their file keys and SI, as a reader sees them."""

import re
from collections.abc import Iterable, Mapping

from wla_model.project.constituents import CONSTITUENTS
from wla_model.project.units import QUANTITIES, System, format_number, unit_of

_QUANTITIES = {
    QUANTITIES[name].si.symbol: name
    for name in (
        *("length", "distance", "flow", "velocity", "dispersion", "temperature", "load"),
        *("basin", "monthly_depth"),
    )
}
_WORDS = ("do", "conductivity")  # keys that are plain English too
_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?"
_PARTS = re.compile(
    r"""(?<!\w)(?P<quote>['"]).*?(?P=quote)(?!\w)"""  # a name, which stays as it was typed
    r"| \((?P<key>standards|[a-z]+(?:[._][a-z0-9]+)+)\)"
    rf"|\b(?P<constituent>{'|'.join(key for key in CONSTITUENTS if key not in _WORDS)})\b"
    rf"|(?<![\w.])(?P<numbers>{_NUMBER}(?: to {_NUMBER})?) (?P<symbol>{'|'.join(_QUANTITIES)})(?![\w/])"
)


def counted(number: int, noun: str, plural: str = "") -> str:
    """Such as "no reaches", "1 reach" or "1,200 reaches". Only an irregular `plural` has to be given."""
    plural = (
        plural
        or re.sub(r"(?<=[^aeiou])y$|(?<=[sx])$|(?<=[cs]h)$", lambda end: "ie" if end[0] else "e", noun) + "s"
    )
    return f"{f'{number:,}' if number else 'no'} {noun if number == 1 else plural}"


def listed(names: Iterable[object], most: int = 6, *, quote: str = "", last: str = "and") -> str:
    """Such as "A, B and C"; of a long list, the first few and how many more."""
    parts = [f"{quote}{name}{quote}" for name in names]
    if len(parts) > most:
        parts[most - 1 :] = [f"{len(parts) - most + 1:,} more"]
    return f" {last} ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def quoted(names: Iterable[object], most: int = 6) -> str:
    """The same for names from a user's file: each once, in quotes, and of a bounded length."""
    return listed((f"{name!s:.200}" for name in dict.fromkeys(names)), most, quote="'")


def reworded(message: str, system: System, decimal: str = ".", hints: Mapping[str, str] | None = None) -> str:
    """A message in a system of units, and without the keys of the project file, or with `hints` in their place."""

    def shown(part: re.Match[str]) -> str:
        if part["key"]:
            return (hints or {}).get(part["key"], "")
        if part["constituent"]:
            return CONSTITUENTS[part["constituent"]].label
        if part["quote"] or system == "si":
            return part[0]
        quantity = _QUANTITIES[part["symbol"]]
        unit = unit_of(quantity, system)
        stored = (QUANTITIES[quantity].si.stored(float(text)) for text in part["numbers"].split(" to "))
        return (
            f"{' to '.join(format_number(unit.shown(value), 3, decimal) for value in stored)} {unit.symbol}"
        )

    return _PARTS.sub(shown, message)
