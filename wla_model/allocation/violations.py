"""Performance: the share of the untreated river's oxygen violations that is gone (Yandamuri et al. 2006)."""

from collections.abc import Sequence

import numpy as np

from wla_model.allocation.places import Standards, sites
from wla_model.hydraulics.arrays import Floats
from wla_model.project.problems import InputError, error, warning
from wla_model.project.studies import ViolationStudy
from wla_model.quality.response import Lever, simulated
from wla_model.quality.results import TOLERANCE
from wla_model.quality.river import River


class Violations:
    """Judges the oxygen at a study's sites by the number, the largest and the total of its violations."""

    key = "performance"

    def __init__(self, river: River, study: ViolationStudy, levers: Sequence[Lever]) -> None:
        chosen = sites(river, study.where)
        standards = Standards.at(river, chosen, {"do"} & set(river.keys))
        self.standards = standards.only(np.flatnonzero(standards.sign < 0))
        if not len(self.standards):
            text = "no least dissolved oxygen is set where it looks. Give the river that standard (standards.do.min)."
            raise InputError(error(study.ref, text))
        self.places, self.warnings, self._everywhere = (
            self.standards.places,
            list(chosen.warnings),
            chosen.everywhere,
        )
        self.weights = np.array(study.weights) / sum(study.weights)
        self.untreated = self.sizes(simulated(river, levers, self.places, np.zeros((1, len(levers)))))[0]
        self.scale = np.divide(1, self.untreated, out=np.zeros(3), where=self.untreated > 0)
        if not self.untreated.any():
            text = "The river meets its oxygen standard with no treatment at all, so every performance is 1."
            self.warnings.append(warning(None, text))

    def sizes(self, values: Floats) -> Floats:
        """The number, the largest and the total of the violations, for rows of watched values."""
        missed = self.standards.missed(values)
        missed[missed <= TOLERANCE] = 0.0
        weight = self.standards.weight
        return np.array([(missed > 0) @ weight, missed.max(axis=1), missed @ weight]).T

    def score(self, values: Floats) -> Floats:
        """The performance: 0 with no treatment, and 1 with no violation."""
        return 1 - self.sizes(values) @ (self.weights * self.scale)

    def measures(self, values: Floats) -> dict[str, float]:
        """All else that is known of one row of watched values."""
        sizes = self.sizes(values[None])[0]
        number, largest, total = sizes.tolist()
        if self._everywhere:
            found = {
                "violated_m": number * 1000,
                "mean_violation": total / float(self.standards.weight.sum()),
            }
        else:
            found = {"violations": number, "total_violation": total}
        names = "performance_number", "performance_largest", "performance_total"
        return (
            found
            | {"largest_violation": largest}
            | dict(zip(names, (1 - sizes * self.scale).tolist(), strict=True))
        )
