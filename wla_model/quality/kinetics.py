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


def build_kinetics(
    coefficients: Coefficients, keys: tuple[str, ...], slowed: Floats | None = None
) -> Kinetics:
    """The reactions of these constituents. `slowed` scales every process that uses oxygen, in each link."""
    flow = coefficients.flow
    size, depth = flow.volume / DAY, flow.depth[2]
    active = size if slowed is None else size * slowed
    rate = coefficients.rate
    oxidation = rate("bod_decay_per_day", 1.047) * active
    nitrification = rate("nitrification_per_day", 1.083) * active
    found = {
        "bod": Reactions(
            {OXIDATION: oxidation, "Settling": rate("bod_settling_per_day", 1.024) * size},
            {"Distributed source": rate("bod_source_mg_l_day") * size},
        ),
        "nh4": Reactions({NITRIFICATION: nitrification}),
        "no3": Reactions(
            {"Denitrification and uptake": rate("no3_loss_per_day", 1.047) * size},
            yields={NITRIFICATION: ("nh4", nitrification)} if "nh4" in keys else {},
        ),
        "po4": Reactions({"Settling and uptake": rate("po4_loss_per_day", 1.024) * size}),
        "tss": Reactions({"Settling": rate("tss_settling_m_day", 1.024) / depth * size}),
        "cod": Reactions({"Decay": rate("cod_decay_per_day", 1.047) * size}),
        "coliform": Reactions({"Die-off": rate("coliform_decay_per_day", 1.047) * size}),
        "tds": Reactions({"Decay": 0 * size}),
    }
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
        yields = {OXIDATION: ("bod", -oxidation)}
        if "nh4" in keys:
            yields[NITRIFICATION] = ("nh4", -OXYGEN_PER_NITROGEN * nitrification)
        found["do"] = Reactions(exchange, sources, yields)
    return {key: reactions for key, reactions in found.items() if key in keys}


def inert(keys: tuple[str, ...], links: int) -> Kinetics:
    """No reactions at all."""
    return dict.fromkeys(keys, Reactions({"Decay": np.zeros(links)}))
