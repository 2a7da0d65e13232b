"""How measurements scatter about the model, which weighs them in the fit and gives the rates' intervals.

Oxygen scatters by an amount, and the others by a share, so they are compared as ln(value + offset). Each
constituent's standard deviation is estimated from its own residuals. A non-detect enters by the chance of
a value below its limit.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import log_ndtr, stdtrit

from wla_model.analysis.calibration.agreement import Pair
from wla_model.hydraulics.arrays import Floats

LEVEL = 0.95

_OFFSET = 0.1  # of a constituent's median, so that values near zero do not rule
_USUAL_OXYGEN, _USUAL_SHARE = 0.3, 0.15  # the standard deviations that are assumed at first
_USUAL_WEIGHT = (
    0.5  # they go on counting as this many samples, which keeps an exact fit from claiming too much
)
_PULL = 0.3  # towards the start, per whole range: enough to settle what the data leave open


class Spread(NamedTuple):
    """Of the unknowns: their intervals' half widths as shares of their ranges, and their correlations."""

    half_widths: Floats
    alone: Floats  # the half width that each would have if the others were known
    correlations: Floats


class Scatter:
    """Turns simulated values into residuals whose sum of squares is -2 ln(likelihood), but for a constant."""

    def __init__(self, pairs: Sequence[Pair]) -> None:
        keys, self._kind = np.unique([one.key for one in pairs], return_inverse=True)
        observed = np.array([one.observed for one in pairs])
        self._is_oxygen = (keys == "do")[self._kind]
        # The linear model goes below zero where the river only reaches it.
        self._below = np.array([one.below for one in pairs]) | (self._is_oxygen & (observed == 0))
        self._members = [self._kind == number for number in range(len(keys))]
        medians = [
            np.median(found) if len(found := observed[one & (observed > 0)]) else 1.0 for one in self._members
        ]
        self._offset = _OFFSET * np.array(medians)[self._kind]
        self._usual = np.where(keys == "do", _USUAL_OXYGEN, _USUAL_SHARE)
        self.deviations = self._usual.copy()
        self._freedom = np.ones(len(keys))
        self._observed = self._scaled(observed)

    def _scaled(self, values: Floats) -> Floats:
        return np.where(self._is_oxygen, values, np.log(np.maximum(values, 0.0) + self._offset))

    def errors(self, simulated: Floats) -> Floats:
        """Simulated less observed, on the scale on which they scatter evenly."""
        return self._scaled(simulated) - self._observed

    def residuals(self, errors: Floats, deviations: Floats | None = None) -> Floats:
        """The errors in standard deviations; for a non-detect, the root of -2 ln(its chance)."""
        scores = errors / (self.deviations if deviations is None else deviations)[self._kind]
        return np.where(self._below, np.sqrt(np.abs(2 * log_ndtr(-scores))), scores)

    def weighed(self, errors: Floats, slopes: Floats) -> Floats:
        """The slopes of the residuals from those of the errors, and below them the rows of `pulls`."""
        step = 1e-4 * self.deviations[self._kind]
        weights = (self.residuals(errors + step) - self.residuals(errors - step)) / (2 * step)
        return np.vstack([weights[:, None] * slopes, _PULL * np.eye(slopes.shape[1])])

    @staticmethod
    def pulls(moves: Floats) -> Floats:
        """The residuals for the unknowns' moves from the start, in shares of their ranges."""
        return _PULL * moves

    def learn(self, errors: Floats, slopes: Floats) -> None:
        """Estimate each constituent's standard deviation, allowing for what the fit has taken up."""
        weighed = self.weighed(errors, slopes)
        leverage = (np.linalg.qr(weighed)[0][: len(errors)] ** 2).sum(axis=1)
        for number, members in enumerate(self._members):
            freedom = (1 - leverage[members & ~self._below]).sum() + _USUAL_WEIGHT

            def cost(log: float, number: int = number, freedom: float = freedom) -> float:
                trial = np.full(len(self._usual), self._usual[number] * np.exp(log))
                squares = (self.residuals(errors, trial)[self._members[number]] ** 2).sum()
                return float(squares + _USUAL_WEIGHT * np.exp(-2 * log) + 2 * freedom * log)

            best = minimize_scalar(cost, bounds=(-8, 8), method="bounded", options={"xatol": 1e-4})
            self.deviations[number], self._freedom[number] = self._usual[number] * np.exp(best.x), freedom

    def spread(self, errors: Floats, slopes: Floats) -> Spread:
        """Student's intervals from the linearised model, with Satterthwaite's degrees of freedom."""
        weighed = self.weighed(errors, slopes)
        influence = np.linalg.pinv(weighed)
        covariance = influence @ influence.T
        variance = np.diag(covariance)
        shares = (
            np.array([(influence[:, : len(errors)][:, one] ** 2).sum(axis=1) for one in self._members])
            / variance
        )
        freedom = 1 / np.maximum((shares**2 / self._freedom[:, None]).sum(axis=0), 1e-6)
        factor = stdtrit(np.maximum(freedom, 1.0), (1 + LEVEL) / 2)
        deviation = np.sqrt(variance)
        alone = factor / np.linalg.norm(weighed, axis=0)
        return Spread(factor * deviation, alone, covariance / np.outer(deviation, deviation))
