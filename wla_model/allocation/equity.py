"""Inequity: how far each discharger's share of the treatment is from its share of the waste."""

from collections.abc import Sequence

import numpy as np

from wla_model.hydraulics.arrays import Floats
from wla_model.project.model import Project
from wla_model.project.studies import EquityBasis
from wla_model.quality.response import Lever


def _relative(values: Floats) -> Floats:
    mean = values.sum(axis=1, keepdims=True) / values.shape[1]
    return np.divide(values, mean, out=np.ones_like(values), where=mean > 0)


class Equity:
    """The sum, over pollutants and outfalls, of |x / mean x - W / mean W|.

    Where a mean is zero all are alike, so each ratio is 1. An outfall counts only for what a study treats there.
    """

    def __init__(self, project: Project, levers: Sequence[Lever], basis: EquityBasis) -> None:
        outfalls = [project.outfalls[lever.outfall] for lever in levers]
        keys = list(dict.fromkeys(lever.key for lever in levers))
        pairs = list(zip(outfalls, levers, strict=True))
        self.treated = basis == "treated"
        self.group = np.array([keys.index(lever.key) if item.in_equity else -1 for item, lever in pairs])
        self.waste = np.array(
            [
                (item.concentration(lever.key) or 0.0) * (item.flow_m3s if basis == "load" else 1)
                for item, lever in pairs
            ]
        )
        self._members = [
            np.flatnonzero(self.group == group) for group in np.unique(self.group[self.group >= 0])
        ]

    def __call__(self, removals: Floats) -> Floats:
        total = np.zeros(len(removals))
        for members in self._members:
            removal = removals[:, members]
            waste = self.waste[members] * (1 - removal * self.treated)
            total += np.abs(_relative(removal) - _relative(waste)).sum(axis=1)
        return total
