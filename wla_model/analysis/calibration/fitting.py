"""Fits rates to the observations by bounded least squares."""

from collections import deque
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import OptimizeResult, least_squares

from wla_model.analysis.calibration import doubts
from wla_model.analysis.calibration.agreement import FLOW, Comparison, compare_observations, during
from wla_model.analysis.calibration.scatter import Scatter, Spread
from wla_model.analysis.calibration.surveys import inputs_hash
from wla_model.analysis.calibration.unknowns import Unknown, unknowns_of, with_values
from wla_model.hydraulics.arrays import Floats
from wla_model.project.calibration import Estimate, Fit
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.quality.river import River
from wla_model.version import __version__

MOST_STEPS = 60

_NUDGE = 0.004  # of a value, for its slope; far above the noise of a grid that follows the rates
_SETTLED = 0.01  # a step that moves the residuals by less than this is the last
_NO_EFFECT = 1e-2  # on any error, over a whole range
_DIGITS = 4


@dataclass(frozen=True, eq=False)
class FitStep:
    """A fit on its way. The last step has the `fit`, and its `project` is the calibrated one."""

    progress: float
    message: str
    before: Comparison
    after: Comparison
    fit: Fit | None = None

    @property
    def project(self) -> Project:
        """The project with the rates so far; at the end, with the record of the fit too."""
        project = self.after.project
        calibration = project.calibration.model_copy(update={"fit": self.fit})
        return project if self.fit is None else project.model_copy(update={"calibration": calibration})


class _Misfit:
    """The errors in the fitted surveys, for unknowns that are given as shares of their ranges."""

    def __init__(self, before: Comparison, unknowns: Sequence[Unknown]) -> None:
        pairs = [one for one in before.pairs if not one.held_out and one.key != FLOW]
        if not pairs:
            raise InputError(
                "Every survey is held out. Leave at least one to be fitted."
                if any(one.key != FLOW for one in before.pairs)
                else "There are no observations of anything that the river carries. Import or place some."
            )
        self.unknowns, self.scatter, self._count = unknowns, Scatter(pairs), len(pairs)
        self.low, self.high = np.array([one.free.bounds for one in unknowns]).T
        self._wanted: dict[str, dict[str, dict[int, str]]] = {}  # survey, constituent, row: its sample
        for row, one in enumerate(pairs):
            self._wanted.setdefault(one.survey, {}).setdefault(one.key, {})[row] = one.observation
        self.rivers = {name: before.simulations[name].project for name in self._wanted}
        self._last = (np.empty(0), np.empty(0))

    def values(self, shares: Floats) -> Floats:
        return np.clip(self.low + shares * (self.high - self.low), self.low, self.high)

    def shares(self, values: Floats) -> Floats:
        return np.clip((values - self.low) / (self.high - self.low), 0, 1)

    def errors(self, shares: Floats) -> Floats:
        if np.shape(self._last[0]) != shares.shape or not np.allclose(shares, self._last[0], 0, 1e-9):
            self._last = shares, self.scatter.errors(self._simulated(self.values(shares)))
        return self._last[1]

    def _simulated(self, values: Floats) -> Floats:
        """Oxygen may be below zero here, so that a start with none left still shows the way."""
        found = np.empty(self._count)
        for name, wanted in self._wanted.items():
            with during(name):
                river = River(with_values(self.rivers[name], self.unknowns, values))
                places = river.stations.checkpoints
                stations = {
                    key: np.array([places[one] for one in rows.values()]) for key, rows in wanted.items()
                }
                for key, column in river.read(river.current, stations).items():
                    found[list(wanted[key])] = column[:, 0]
        return found

    def slopes(self, shares: Floats, step: FitStep) -> Generator[FitStep, None, tuple[Floats, Floats]]:
        """The errors and their slopes. It yields between simulations, so that it can be stopped there."""
        errors, columns = self.errors(shares), []
        nudges = np.minimum(_NUDGE * (np.abs(self.values(shares)) / (self.high - self.low) + 0.01), _NUDGE)
        for nudge in np.diag(np.where(shares + nudges > 1, -nudges, nudges)):
            yield step
            columns.append((self.errors(shares + nudge) - errors) / nudge.sum())
        self._last = shares, errors
        return errors, np.column_stack(columns)

    def improved(self, shares: Floats, start: Floats, weighed: Floats) -> Floats:
        """One step of scipy's trust region. It works on 1 + shares, since its first radius is their size."""

        def residuals(x: Floats) -> Floats:
            return np.append(self.scatter.residuals(self.errors(x - 1)), self.scatter.pulls(x - 1 - start))

        def jacobian(x: Floats) -> Floats:
            return weighed

        def stop(intermediate_result: OptimizeResult) -> None:
            raise StopIteration

        found = least_squares(residuals, shares + 1, jacobian, (1, 2), max_nfev=14, callback=stop)
        return np.asarray(found.x - 1)


def _rounded(misfit: _Misfit, shares: Floats, spread: Spread) -> Floats:
    """The values with a few digits; on a bound where they cannot be told from it."""
    nearest = np.round(shares)
    shares = np.where(np.abs(shares - nearest) < 0.02 * np.minimum(spread.alone, 0.05), nearest, shares)
    values = np.clip(
        [float(f"{value:.{_DIGITS}g}") for value in misfit.values(shares)], misfit.low, misfit.high
    )
    return np.asarray(np.where(shares == 0, misfit.low, np.where(shares == 1, misfit.high, values)))


def _estimates(misfit: _Misfit, now: Floats, values: Floats, spread: Spread) -> Iterator[Estimate]:
    half = spread.half_widths * (misfit.high - misfit.low)
    lows, highs = np.maximum(values - half, misfit.low), np.minimum(values + half, misfit.high)
    for one, *numbers in zip(misfit.unknowns, now, values, lows, highs, strict=True):
        yield Estimate(
            **dict(zip(("before", "value", "low", "high"), map(float, numbers), strict=True)),
            rate=one.free.rate,
            substance=one.free.substance,
            group=one.group,
            label=one.label,
            quantity=one.quantity,
        )


def fit_steps(project: Project) -> Iterator[FitStep]:
    """Fit the rates that the project's `calibration` names. To stop is to stop iterating. Raises `InputError`."""
    before = compare_observations(project)
    step = FitStep(0.0, "Starting", before, before)
    misfit = _Misfit(before, asked := unknowns_of(project))
    river = River(next(iter(misfit.rivers.values())))
    now = np.array([one.now(river) for one in asked])
    errors, slopes = yield from misfit.slopes(misfit.shares(now), step)
    seen = np.abs(slopes).max(axis=0) > _NO_EFFECT
    said = [
        f"{asked[at].label} has no effect on the fitted samples, and is left as it is."
        for at in np.flatnonzero(~seen)
    ]
    if not seen.any():
        raise InputError("None of the chosen rates has an effect on the fitted samples. Choose others.")
    misfit, now, slopes = (
        _Misfit(before, [asked[at] for at in np.flatnonzero(seen)]),
        now[seen],
        slopes[:, seen],
    )
    start = shares = misfit.shares(now)
    for number in range(1, MOST_STEPS + 1):
        if number > 1:
            misfit.scatter.learn(errors, slopes)
        weighed = misfit.scatter.weighed(errors, slopes)
        last, shares = shares, misfit.improved(shares, start, weighed)
        moved = float(np.linalg.norm(weighed @ (shares - last)))
        if moved < _SETTLED and number > 1:
            break
        progress = max(step.progress + (1 - step.progress) / 10, 1 - np.log(1 + moved / _SETTLED) / 10)
        after = compare_observations(with_values(project, misfit.unknowns, misfit.values(shares)))
        step = FitStep(min(progress, 0.99), f"Step {number}", before, after)
        errors, slopes = yield from misfit.slopes(shares, step)
    else:
        said.append(
            f"The fit had not settled after {MOST_STEPS} steps. Apply it and fit again, or fit fewer rates."
        )
    spread = misfit.scatter.spread(errors, slopes)
    values = _rounded(misfit, shares, spread)
    after = compare_observations(with_values(project, misfit.unknowns, values))
    said += doubts.about_rates(misfit.unknowns, values, spread)
    said += [*doubts.about_replaced(project, misfit.unknowns), *doubts.about_data(after, len(values))]
    fit = Fit(
        rates=tuple(_estimates(misfit, now, values, spread)),
        before=before.statistics,
        after=after.statistics,
        warnings=tuple(said),
        inputs_hash=inputs_hash(after.project),
        version=__version__,
    )
    yield replace(step, progress=1.0, message=f"Fitted in {number} steps", after=after, fit=fit)


def calibrate(project: Project) -> Project:
    """The project with its fitted rates, and the record of the fit in `calibration.fit`. Raises `InputError`."""
    return deque(fit_steps(project), maxlen=1)[0].project
