"""The model's messages, which speak of file keys and SI, as the window shows them."""

import re

from wla_gui.document import Document
from wla_model.project.constituents import CONSTITUENTS
from wla_model.project.units import QUANTITIES

_QUANTITIES = {
    QUANTITIES[name].si.symbol: name
    for name in ("length", "distance", "flow", "velocity", "dispersion", "temperature", "load", "basin")
}
_WHERE = {
    **dict.fromkeys(("standards", "standards.do.min"), " under River > Settings and standards"),
    "limits.bod": " under More in its Inspector",
}
_WORDS = ("do", "conductivity")  # keys that are plain English too
_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?"
_PARTS = re.compile(
    r"""(?<!\w)(?P<quote>['"]).*?(?P=quote)(?!\w)"""  # a name, which stays as it was typed
    r"| \((?P<key>standards|[a-z]+(?:[._][a-z0-9]+)+)\)"
    rf"|\b(?P<constituent>{'|'.join(key for key in CONSTITUENTS if key not in _WORDS)})\b"
    rf"|(?<![\w.])(?P<numbers>{_NUMBER}(?: to {_NUMBER})?) (?P<symbol>{'|'.join(_QUANTITIES)})(?![\w/])"
)


def worded(document: Document, message: str) -> str:
    """A message in the displayed units, and without the keys of the project file."""

    def shown(part: re.Match[str]) -> str:
        if part["key"]:
            return _WHERE.get(part["key"], "")
        if part["constituent"]:
            return CONSTITUENTS[part["constituent"]].label
        if part["quote"] or document.system == "si":
            return part[0]
        quantity = _QUANTITIES[part["symbol"]]
        stored = (QUANTITIES[quantity].si.stored(float(text)) for text in part["numbers"].split(" to "))
        numbers = " to ".join(document.number(value, quantity, 3) for value in stored)
        return f"{numbers} {document.unit(quantity).symbol}"

    return _PARTS.sub(shown, message)
