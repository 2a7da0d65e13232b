"""What a load study may choose: effluent concentrations, within each outfall's limits."""

import numpy as np

from wla_model.allocation.decisions import has
from wla_model.allocation.solution import ByOutfall
from wla_model.hydraulics.arrays import Floats
from wla_model.project.elements import Outfall
from wla_model.project.model import Project
from wla_model.project.problems import InputError, warning
from wla_model.quality.response import Lever


def effluent_limits(outfall: Outfall) -> dict[str, tuple[float, float]]:
    """An outfall's limits. Where BOD has none, the range of its treatment gives them."""
    limits, raw = dict(outfall.limits), outfall.concentration("bod") or 0.0
    if "bod" not in limits and has(outfall, "bod") and (removal := outfall.removal.get("bod")):
        limits["bod"] = raw * (1 - removal.upper), raw * (1 - removal.min)
    return limits


class Effluents:
    """The levers of a load study, with their ranges. Raises `InputError` if no outfall's BOD can be chosen."""

    def __init__(self, project: Project) -> None:
        found = {outfall.id: effluent_limits(outfall) for outfall in project.outfalls}
        self.levers = [
            Lever(name, key, sets_effluent=True) for name, limits in found.items() for key in limits
        ]
        if not any(lever.key == "bod" for lever in self.levers):
            raise InputError(
                "There is nothing to choose. Give an outfall effluent limits for BOD (limits.bod)."
            )
        self.lower, self.upper = np.array([found[lever.outfall][lever.key] for lever in self.levers]).T
        flows = np.array([project.outfalls[lever.outfall].flow_m3s for lever in self.levers])
        self.load: Floats = flows * [lever.key == "bod" for lever in self.levers]  # g/s for each mg/L
        # Other than for BOD, the easy side is the high one, except for oxygen, which takes aeration.
        sides = np.array([{"bod": 0.0, "do": 1.0}.get(lever.key, -1.0) for lever in self.levers])
        self.effort: Floats = sides / np.maximum(self.upper - self.lower, 1e-9)
        self.best: Floats = np.where(sides > 0.0, np.asarray(self.upper, float), self.lower)
        text = "it has no BOD limits and no range of treatment, so it stays as it is and its load is not counted."
        self.warnings = [warning(item.ref, text) for item in project.outfalls if "bod" not in found[item.id]]

    def described(self, settings: Floats) -> ByOutfall:
        """One row of settings by outfall and constituent."""
        effluent: ByOutfall = {}
        for lever, value in zip(self.levers, settings.tolist(), strict=True):
            effluent.setdefault(lever.outfall, {})[lever.key] = value
        return effluent
