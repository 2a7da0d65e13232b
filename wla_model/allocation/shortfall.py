"""Says why no allocation meets the standards."""

import numpy as np

from wla_model.allocation.places import Standards
from wla_model.hydraulics.arrays import Floats
from wla_model.project.units import format_number, unit_of


def explain_shortfall(standards: Standards, values: Floats) -> str:
    """For the watched values at full treatment: each failing standard's worst place, and the best to be had."""
    missed, lines = standards.missed(values), []
    for key, sign in dict.fromkeys(zip(standards.key.tolist(), standards.sign.tolist(), strict=True)):
        rows = np.flatnonzero((standards.key == key) & (standards.sign == sign))
        worst = int(rows[np.argmax(missed[rows])])
        if missed[worst] <= 0:
            continue
        variable = standards.stations.project.variable(standards.keys[key])
        unit = unit_of(variable.quantity).symbol
        best = (
            np.floor(-1e3 * np.max(sign * values[rows])) / -1e3 * sign + 0.0
        )  # rounded so that it can be met
        lines.append(
            f"{variable.label} misses its standard of at {'most' if sign > 0 else 'least'} "
            f"{format_number(standards.limit[worst], 6)} {unit} by {format_number(missed[worst], 3)} {unit} at "
            f"{standards.place(worst)}, even with full treatment. "
            + (
                f"The best standard that can be met is {format_number(best, 7)} {unit}."
                if best >= 0
                else "The oxygen runs out."
            )
        )
    return " ".join(lines) or "Each standard can be met, but not all at once."
