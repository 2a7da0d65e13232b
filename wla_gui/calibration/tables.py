"""The figures of a fit, as rows of tables."""

from collections.abc import Sequence

from wla_gui.document import Document
from wla_gui.results.figures import FigureTable, Row
from wla_model.project.calibration import Agreement, Fit

_FIGURES = {"rmse": "RMSE", "bias": "Bias", "nse": "NSE"}


def show_rates(table: FigureTable, fit: Fit) -> None:
    """Each fitted rate, with its interval."""
    document = table.document
    rows = [
        Row(
            [
                document.heading(one.label, one.quantity),
                *map(document.unit(one.quantity).shown, (one.before, one.value, one.low, one.high)),
            ]
        )
        for one in fit.rates
    ]
    table.show_rows(["Fitted rate", "Before", "Fitted", "95% from", "to"], rows)


def _figure(document: Document, row: Agreement, name: str) -> float | str:
    value: float | None = getattr(row, name)
    quantity = "number" if name == "nse" else document.project.variable(row.key).quantity
    return "" if value is None else document.unit(quantity).shown(value)


def show_agreement(table: FigureTable, stages: dict[str, Sequence[Agreement]]) -> None:
    """The statistics of each stage side by side, such as before and after."""
    document, rows = table.document, []
    for row, *later in zip(*stages.values(), strict=True):
        variable = document.project.variable(row.key)
        use = "held out" if row.held_out else "fitted"
        cells: list[str | float] = [
            document.heading(variable.label, variable.quantity),
            f"All {use}"
            if row.survey is None
            else f"{row.survey} (held out)"
            if row.held_out
            else row.survey,
            row.count,
            row.non_detects,
        ]
        cells += [_figure(document, one, name) for name in _FIGURES for one in (row, *later)]
        rows.append(Row(cells, bold=row.survey is None))
    figures = [f"{label} {stage}".rstrip() for label in _FIGURES.values() for stage in stages]
    table.show_rows(["Result", "Survey", "Values", "Below limit", *figures], rows)
