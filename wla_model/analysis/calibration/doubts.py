"""What a reader of a fit must be warned of."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from wla_model.analysis.calibration.agreement import FLOW, Comparison
from wla_model.analysis.calibration.scatter import Spread
from wla_model.analysis.calibration.unknowns import Unknown
from wla_model.hydraulics.arrays import Floats
from wla_model.project.model import Project

_ALIKE = 0.95  # the correlation from which two rates cannot be told apart
_BLURRED = 5.0  # times wider than alone, for an interval that several others widen together
_UNSEEN = 0.25  # of the range, for half of an interval
_SAMPLES_EACH = 3


def about_rates(unknowns: Sequence[Unknown], values: Floats, spread: Spread) -> Iterator[str]:
    """Rates at a bound, those that the data hardly see, and those that they cannot tell apart."""
    for one, value, alone in zip(unknowns, values, spread.alone, strict=True):
        low, high = one.free.bounds
        if alone > _UNSEEN and alone * (high - low) > abs(value) / 2:
            yield f"{one.label} has too little effect on the samples to be fitted. Its value says little."
        elif value == low == 0:
            yield f"{one.label} ended at its bound of zero: the samples show no sign of it."
        elif value in (low, high):
            yield (
                f"{one.label} ended at its {'least' if value == low else 'most'} allowed value. "
                "Widen its bounds, or look for a load or a process that the model lacks."
            )
    paired = set()
    for first, second in combinations(range(len(unknowns)), 2):
        if abs(correlation := spread.correlations[first, second]) >= _ALIKE:
            paired |= {first, second}
            yield (
                f"{unknowns[first].label} and {unknowns[second].label} cannot be told apart by these data "
                f"(correlation {correlation:+.2f}). Measure one of them, and fit only the other."
            )
    blurred = np.flatnonzero(spread.half_widths > _BLURRED * spread.alone).tolist()
    if labels := [unknowns[number].label for number in blurred if number not in paired]:
        yield f"Other rates together can stand in for {', and for '.join(labels)}. Fit fewer."


def about_replaced(project: Project, unknowns: Sequence[Unknown]) -> Iterator[str]:
    """Where one number takes the place of a formula, or of several."""
    for one in unknowns:
        values = one.own_values(project)
        if any(isinstance(value, str) for value in values):
            yield f"{one.label} becomes a number in place of its formula, and no longer follows the flow."
        elif len(values) > 1:
            yield f"{one.label} becomes one value, in place of the {len(values)} that its reaches have."


def about_data(after: Comparison, unknowns: int) -> Iterator[str]:
    """Too few samples, no test of the fit, or a test that it fails."""
    pairs = [one for one in after.pairs if one.key != FLOW]
    if (count := sum(not (one.held_out or one.below) for one in pairs)) < _SAMPLES_EACH * unknowns:
        yield f"The fit has too few measured values ({count}) for its rates ({unknowns}), so the intervals are rough."
    if not any(one.held_out for one in pairs):
        yield "No survey is held out, so the fit is not tested on data that it has not seen."
    for row in after.statistics:
        if row.survey and row.key != FLOW and row.count >= _SAMPLES_EACH and (row.nse or 0) < 0:
            yield (
                f"{after.project.variable(row.key).label} in survey '{row.survey}' is matched worse than by "
                "the samples' own mean (NSE below 0). Check the survey's flows and loads."
            )
    yield from after.warnings
