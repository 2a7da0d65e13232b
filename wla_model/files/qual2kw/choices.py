"""What the user may decide about a QUAL2Kw model, and the water that follows from it."""

from collections.abc import Mapping
from typing import Literal

from wla_model.files.qual2kw.contents import Contents, Values
from wla_model.project.fields import Record, field

GENERIC = "generic"


class Choices(Record):
    """Each is also a key of `wla import --answer`."""

    temperature: Literal["measured", "mixed", "river"] = field(
        "Water temperature",
        "measured",
        choices={
            "measured": "As measured, if it was",
            "mixed": "The sources' water, mixed",
            "river": "One for the whole river",
        },
        help="QUAL2Kw computes it from a heat budget, and the file does not hold the result.",
    )
    cbod: Literal["both", "fast"] = field(
        "BOD",
        "both",
        choices={"both": "Fast and slow CBOD", "fast": "Fast CBOD only"},
        help="There is one kind of BOD here, which decays at the rate of fast CBOD.",
    )
    organic_n: Literal["omit", "ammonium"] = field(
        "Organic nitrogen",
        "omit",
        choices={"omit": "Leave out", "ammonium": "Count as ammonium"},
        help="As ammonium it takes oxygen at once, which errs on the safe side.",
    )
    kinetics: Literal["linear", "limited"] = field(
        "Kinetics",
        "linear",
        choices={"linear": "Linear", "limited": "Oxygen-limited"},
        help="QUAL2Kw slows oxidation as oxygen runs out. Linear kinetics make studies much quicker.",
    )


class Waters:
    """Turns the file's variables into constituents. One that no source carries is left out."""

    def __init__(self, contents: Contents, choices: Choices) -> None:
        self.generic = "cod" if contents.settings["generic_is_cod"] == "yes" else GENERIC
        parts: Mapping[str, tuple[tuple[str, ...], float]] = {
            "bod": (("fast_cbod", "slow_cbod") if choices.cbod == "both" else ("fast_cbod",), 1),
            "do": (("do",), 1),
            "nh4": (("nh4", "organic_n") if choices.organic_n == "ammonium" else ("nh4",), 1e-3),
            "no3": (("no3",), 1e-3),
            "po4": (("po4",), 1e-3),
            "tss": (("solids",), 1),
            "coliform": (("pathogen",), 1),
            "conductivity": (("conductivity",), 1),
            self.generic: (("generic",), 1),
        }
        sources = (contents.headwater, *contents.points, *contents.diffuse)
        carried = {name for one in sources if one.flow > 0 for name, value in one.water.items() if value}
        carried |= {"fast_cbod", "do", "conductivity"} | ({"no3"} if "nh4" in carried else set())
        self.parts = {key: part for key, part in parts.items() if carried.intersection(part[0])}

    def quality(self, water: Values) -> dict[str, float]:
        """The constituents that a source or a measurement gives."""
        return {
            key: tidy(factor * sum(water.get(name, 0.0) for name in names))
            for key, (names, factor) in self.parts.items()
            if names[0] in water
        }


def tidy(value: float) -> float:
    """Without the noise of the file's last digits."""
    return float(f"{value:.7g}")
