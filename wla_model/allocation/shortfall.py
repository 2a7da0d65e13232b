"""Says why no allocation meets the standards."""

import numpy as np

from wla_model.allocation.places import Standards
from wla_model.hydraulics.arrays import Floats
from wla_model.project.units import format_number, unit_of
from wla_model.quality.response import Response


def at_best(standards: Standards, response: Response, lower: Floats, upper: Floats) -> Floats:
    """The watched values, each with every lever at the end of its range that suits its standard."""
    ends = np.where(response.slopes * standards.sign > 0, lower[:, None], upper[:, None])
    return np.asarray(response.base + (ends * response.slopes).sum(axis=0))


def explain_shortfall(standards: Standards, values: Floats) -> str:
    """For each standard's values at their best: each failing standard's worst place, and the best to be had."""
    missed, lines = standards.missed(values), []
    for rows in standards.groups():
        worst = int(rows[np.argmax(missed[rows])])
        key, sign = standards.key[worst], standards.sign[worst]
        if missed[worst] <= 0:
            continue
        variable = standards.stations.project.variable(standards.keys[key])
        unit = unit_of(variable.quantity).symbol
        best = (
            np.floor(-1e3 * np.max(sign * values[rows])) / -1e3 * sign + 0.0
        )  # rounded so that it can be met
        treatment = "the least" if (sign > 0) == (variable.key == "do") else "full"
        lines.append(
            f"{variable.label} misses its standard of at {'most' if sign > 0 else 'least'} "
            f"{format_number(standards.limit[worst], 6)} {unit} by {format_number(missed[worst], 3)} {unit} at "
            f"{standards.place(worst)}, even with {treatment} treatment. "
            + (
                f"The best standard that can be met is {format_number(best, 7)} {unit}."
                if best >= 0
                else "The oxygen runs out."
            )
        )
    return " ".join(lines) or "Each standard can be met, but not all at once."
