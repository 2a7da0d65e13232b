"""The variables of Tung and Hathhorn (1989): each outfall's BOD removal, and its effluent oxygen."""

from typing import Any

import numpy as np

from wla_model.allocation.decisions import Genes, has, top_level
from wla_model.allocation.effluents import effluent_limits
from wla_model.hydraulics.arrays import Floats
from wla_model.project.elements import Outfall
from wla_model.project.problems import InputError, error
from wla_model.project.studies import LoadEquityStandard
from wla_model.quality.response import Lever
from wla_model.quality.river import River


def _removal_range(outfall: Outfall) -> tuple[float, float, float] | None:
    raw = outfall.concentration("bod") or 0.0
    if (removal := outfall.removal.get("bod")) and has(outfall, "bod"):
        return removal.min, top_level(removal), removal.step or 0.0
    if raw and (limits := effluent_limits(outfall).get("bod")):
        return max(1 - limits[1] / raw, 0.0), max(1 - limits[0] / raw, 0.0), 0.0
    return None


class LoadEquity:
    """The removals come first among the levers, and then any effluent oxygen. Raises `InputError`."""

    def __init__(self, river: River, study: LoadEquityStandard) -> None:
        outfalls = list(river.project.outfalls)
        ranges = {item.id: _removal_range(item) for item in outfalls if item.in_equity or study.treat_all}
        rows = [row for row, item in enumerate(outfalls) if ranges.get(item.id)]
        if not rows:
            raise InputError(
                error(study.ref, "there is nothing to choose. Give an outfall a range of BOD removal.")
            )
        chosen, count = [outfalls[row] for row in rows], len(rows)
        saturation = river.readout.saturation(river.medium)[river.readout.below_outfalls[rows]]
        limits: list[Any] = [ranges[item.id] for item in chosen]
        self.levers = [Lever(item.id, "bod") for item in chosen]
        self._raw = raw = np.array([item.concentration("bod") or 0.0 for item in chosen])
        flows = np.array([item.flow_m3s for item in chosen])
        own = [item.quality.get("do", full) for item, full in zip(chosen, saturation, strict=True)]
        if study.free_oxygen:
            self.levers += [Lever(item.id, "do", sets_effluent=True) for item in chosen]
            limits += [
                (*item.limits.get("do", (0.0, full)), 0.0)
                for item, full in zip(chosen, saturation, strict=True)
            ]
        self.lower, self.upper, self.step = np.array(limits).T
        self.snap = Genes(self.lower, self.upper, self.step).snap
        free = np.ones(len(limits) - count)
        self.in_equity = np.flatnonzero([item.in_equity for item in chosen])
        deficit = saturation.sum() - (0.0 if study.free_oxygen else sum(own))
        self.loads: dict[str, tuple[Floats, float]] = {  # weights of the levers, and a constant
            "load_mg_l": (np.append(-raw, -free), float(raw.sum() + deficit)),
            "load_g_s": (np.append(-raw * flows, 0 * free), float(raw @ flows)),
        }
        self.load_key = "load_g_s" if study.load_basis == "mass" else "load_mg_l"

    def figures(self, settings: Floats) -> dict[str, float]:
        """Both loads, and the largest difference in removal."""
        loads = {key: float(settings @ weights) + constant for key, (weights, constant) in self.loads.items()}
        return loads | {
            "removal_difference": float(np.ptp(settings[self.in_equity])) if len(self.in_equity) else 0.0
        }

    def described(self, settings: Floats) -> dict[str, Any]:
        """The `removal` and the `effluent` of a `Solution`."""
        removal: dict[str, dict[str, float]] = {}
        effluent: dict[str, dict[str, float]] = {}
        for row, (lever, value) in enumerate(zip(self.levers, settings.tolist(), strict=True)):
            if lever.sets_effluent:
                effluent[lever.outfall]["do"] = value
            else:
                removal[lever.outfall] = {"bod": value}
                effluent[lever.outfall] = {"bod": float(self._raw[row]) * (1 - value)}
        return {"removal": removal, "effluent": effluent}
