"""The reactions of each constituent in each link."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from wla_model.hydraulics.arrays import Floats
from wla_model.project.units import DAY
from wla_model.quality.coefficients import Coefficients

OXYGEN_PER_NITROGEN = 4.57

OXIDATION = "BOD oxidation"
NITRIFICATION = "Nitrification"
SEDIMENT = "Sediment demand"
PHOTOSYNTHESIS = "Net photosynthesis"


@dataclass(frozen=True, eq=False)
class Reactions:
    """One constituent's processes by name, each times the link's volume.

    `losses` are first order (m³/s), `sources` are constant (g/s), and `yields` are in proportion to another
    constituent (m³/s), which has no yields of its own.
    """

    losses: Mapping[str, Floats]
    sources: Mapping[str, Floats] = field(default_factory=dict)
    yields: Mapping[str, tuple[str, Floats]] = field(default_factory=dict)

    @cached_property
    def loss(self) -> Floats:
        """All first-order losses together."""
        return np.asarray(np.sum(list(self.losses.values()), axis=0))


Kinetics = Mapping[str, Reactions]
"""By constituent, each after those that it depends on."""

PARENTS = {"do": ("bod", "nh4"), "no3": ("nh4",)}

_FIRST_ORDER = {  # the process, its rate, and its temperature factor
    "no3": ("Denitrification and uptake", "no3_loss_per_day", 1.047),
    "po4": ("Settling and uptake", "po4_loss_per_day", 1.024),
    "tss": ("Settling", "tss_settling_m_day", 1.024),
    "cod": ("Decay", "cod_decay_per_day", 1.047),
    "coliform": ("Die-off", "coliform_decay_per_day", 1.047),
}


def build_kinetics(
    coefficients: Coefficients, keys: tuple[str, ...], slowed: Floats | None = None
) -> Kinetics:
    """The reactions of these constituents. `slowed` scales every process that uses oxygen, in each link."""
    flow = coefficients.flow
    size, depth = flow.volume / DAY, flow.depth[2]
    active = size if slowed is None else size * slowed
    rate = coefficients.rate
    found = dict(inert(("tds", "conductivity"), len(size)))
    for key in _FIRST_ORDER.keys() & keys:
        label, name, theta = _FIRST_ORDER[key]
        found[key] = Reactions({label: rate(name, theta) * (size / depth if key == "tss" else size)})
    yields = {}
    if "bod" in keys:
        oxidation = rate("bod_decay_per_day", 1.047) * active
        losses = {OXIDATION: oxidation, "Settling": rate("bod_settling_per_day", 1.024) * size}
        found["bod"] = Reactions(losses, {"Distributed source": rate("bod_source_mg_l_day") * size})
        yields[OXIDATION] = "bod", -oxidation
    if "nh4" in keys:
        nitrification = rate("nitrification_per_day", 1.083) * active
        found["nh4"] = Reactions({NITRIFICATION: nitrification})
        found["no3"] = Reactions(found["no3"].losses, yields={NITRIFICATION: ("nh4", nitrification)})
        yields[NITRIFICATION] = "nh4", -OXYGEN_PER_NITROGEN * nitrification
    for item in flow.grid.layout.project.substances:
        found[item.id] = Reactions(
            {"Decay": item.decay_per_day * item.theta ** (coefficients.celsius - 20) * size}
        )
    if "do" in keys:
        # A weir that divides the deficit by r is a reaeration of Q ln r.
        falls = np.zeros(len(size))
        falls[flow.grid.weirs] = np.abs(flow.discharge[flow.grid.weirs]) * np.log(coefficients.weir_ratios)
        exchange = {"Reaeration": coefficients.reaeration * size, "Weirs": falls}
        plants = rate("photosynthesis_mg_l_day")
        sources = {name: values * coefficients.saturation for name, values in exchange.items()}
        sources[SEDIMENT] = -rate("sod_g_m2_day", 1.060) / depth * active
        sources[PHOTOSYNTHESIS] = plants * np.where(plants < 0, active, size)
        found["do"] = Reactions(exchange, sources, yields)
    return {key: found[key] for key in sorted(keys, key=lambda key: key in PARENTS)}


def inert(keys: tuple[str, ...], links: int) -> Kinetics:
    """No reactions at all."""
    return dict.fromkeys(keys, Reactions({"Decay": np.zeros(links)}))
