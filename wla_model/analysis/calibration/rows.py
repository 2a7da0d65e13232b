"""A fit's rates, and how well a river agrees with its samples, as tables."""

from collections.abc import Mapping, Sequence

from wla_model.analysis.sheet import Cell, Sheet, with_unit
from wla_model.project.calibration import Agreement, Fit
from wla_model.project.model import Project
from wla_model.project.units import System, unit_of

_FIGURES = {"rmse": "RMSE", "bias": "Bias", "nse": "NSE"}


def rate_sheet(fit: Fit, system: System = "si") -> Sheet:
    """Each fitted rate, with its interval."""
    rows: list[list[Cell]] = []
    for one in fit.rates:
        unit = unit_of(one.quantity, system)
        rows.append(
            [with_unit(one.label, unit.symbol), *map(unit.shown, (one.before, one.value, one.low, one.high))]
        )
    return Sheet([(label, "") for label in ("Rate at 20 °C", "Before", "Fitted", "95% from", "to")], rows)


def _survey(row: Agreement) -> str:
    if row.survey is None:
        return "All held out" if row.held_out else "All fitted"
    return row.survey + " (held out)" * row.held_out


def agreement_sheet(
    project: Project, stages: Mapping[str, Sequence[Agreement]], system: System = "si"
) -> Sheet:
    """The statistics of each stage side by side, such as before and after."""
    rows: list[list[Cell]] = []
    for row, *later in zip(*stages.values(), strict=True):
        variable = project.variable(row.key)
        unit = unit_of(variable.quantity, system)
        figures = [(name, getattr(one, name)) for name in _FIGURES for one in (row, *later)]
        cells = [
            "" if value is None else value if name == "nse" else unit.shown(value) for name, value in figures
        ]
        rows.append(
            [with_unit(variable.label, unit.symbol), _survey(row), row.count, row.non_detects, *cells]
        )
    labels = [f"{label} {stage}".rstrip() for label in _FIGURES.values() for stage in stages]
    return Sheet([(label, "") for label in ("Result", "Survey", "Values", "Below limit", *labels)], rows)
