"""The constants of the water quality index of Swamee and Tyagi (2000)."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from wla_model.project.fields import Number, Record, field


def _scale(label: str) -> Any:
    return field(
        label, ge=1e-6, le=1e12, help="In the constituent's unit; for oxygen, a share of saturation."
    )


class Falling(Record):
    """s = (1 + q / qc)^-m."""

    title: ClassVar[str] = "Falls steadily"

    kind: Literal["falling"] = "falling"
    scale: Number = _scale("Characteristic value, qc")
    m: Number = field("Exponent, m", ge=0.01, le=20)


class Threshold(Record):
    """s = (1 + x⁴) / (1 + 3 x⁴ + 3 x⁸), with x = q / qT."""

    title: ClassVar[str] = "Falls at a threshold"

    kind: Literal["threshold"] = "threshold"
    scale: Number = _scale("Threshold, qT")


class Peaked(Record):
    """s = (p r + (n + p)(1 - r) x^n) / (p + n (1 - r) x^(n + p)), with x = q / q*."""

    title: ClassVar[str] = "Best at one value"

    kind: Literal["peaked"] = "peaked"
    scale: Number = _scale("Best value, q*")
    n: Number = field("Rise, n", ge=0.01, le=8)
    p: Number = field("Fall, p", ge=0.01, le=8)
    r: Number = field("Value at zero, r", ge=0, le=1)


class LeftOut(Record):
    """The constituent is not part of the index."""

    title: ClassVar[str] = "Left out"

    kind: Literal["none"] = "none"


Curve = Falling | Threshold | Peaked

DEFAULT_CURVES: Mapping[str, Curve] = {
    "bod": Falling(scale=20, m=3),
    "do": Peaked(scale=1, n=3, p=1, r=0),
    "nh4": Falling(scale=3, m=2),
    "no3": Falling(scale=40, m=3),
    "po4": Falling(scale=0.67, m=1),
    "tss": Falling(scale=50, m=1.5),
    "coliform": Falling(scale=4, m=0.3),
    "tds": Peaked(scale=75, n=1, p=1, r=0.8),
}

CAVEAT = (
    "The default constants are recalled from Swamee and Tyagi (2000) and have not been verified. Ammonium's "
    "curve is assumed, and suspended solids take the curve of turbidity, at one unit for each mg/L."
)


class QualityIndex(Record):
    """How the constituents make one index from 0 (worst) to 1."""

    exponent: Number = field("Aggregation exponent, k", 0.4, ge=0.05, le=5)
    bod_ratio: Number = field(
        "Ultimate / five-day BOD", 1.46, ge=1, le=20, help="The curve for BOD takes five-day BOD."
    )
    curves: dict[str, Annotated[Curve | LeftOut, Field(discriminator="kind")]] = field(
        "Curves", {}, help="Each replaces a constituent's default curve."
    )

    def curves_for(self, keys: Iterable[str]) -> dict[str, Curve]:
        """The curve of each of these constituents that is part of the index."""
        found = {key: self.curves.get(key) or DEFAULT_CURVES.get(key) for key in keys}
        return {key: curve for key, curve in found.items() if curve and not isinstance(curve, LeftOut)}
