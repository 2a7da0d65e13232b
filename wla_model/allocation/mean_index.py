"""The mean water quality index, which a study of several pollutants raises (Saadatpour et al. 2019)."""

import numpy as np

from wla_model.allocation.places import sites
from wla_model.hydraulics.arrays import Floats
from wla_model.project.problems import InputError, error
from wla_model.project.studies import Study
from wla_model.quality.index import aggregate, constants, divisor, shaped
from wla_model.quality.river import River


class MeanIndex:
    """Judges every constituent of the index at a study's sites."""

    key = "wqi"

    def __init__(self, river: River, study: Study) -> None:
        index, chosen = river.project.index, sites(river, study.where)
        curves = index.curves_for(river.keys)
        if not curves:
            text = "none of the river's constituents is part of the water quality index. Give one a curve."
            raise InputError(error(study.ref, text))
        saturation = river.readout.saturation(river.medium)[chosen.stations]
        self.places, self.warnings = dict.fromkeys(curves, chosen.stations), list(chosen.warnings)
        self.exponent, self.weights = index.exponent, chosen.weights / chosen.weights.sum()
        self.constants = np.array([constants(curve) for curve in curves.values()], dtype=float)
        self.scales = np.array(
            [curve.scale * divisor(index, key, saturation) for key, curve in curves.items()]
        )

    def _index(self, values: Floats) -> Floats:
        scaled = (values.reshape(len(values), *self.scales.shape) / self.scales).swapaxes(0, 1)
        parts = [shaped(part, *numbers) for part, numbers in zip(scaled, self.constants, strict=True)]
        return aggregate(np.array(parts), self.exponent)

    def score(self, values: Floats) -> Floats:
        """The mean index, for rows of watched values."""
        return self._index(values) @ self.weights

    def measures(self, values: Floats) -> dict[str, float]:
        """All else that is known of one row of watched values."""
        return {"least_wqi": float(self._index(values[None]).min())}
