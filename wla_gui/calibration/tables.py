"""The figures of a fit, in the window's tables."""

from collections.abc import Sequence

from wla_gui.results.figures import FigureTable, Row
from wla_model.analysis.calibration.rows import agreement_sheet, rate_sheet
from wla_model.project.calibration import Agreement, Fit


def show_rates(table: FigureTable, fit: Fit) -> None:
    """Each fitted rate, with its interval."""
    sheet = rate_sheet(fit, table.document.system)
    table.show_rows(sheet.titles, [Row(cells) for cells in sheet.rows])


def show_agreement(table: FigureTable, stages: dict[str, Sequence[Agreement]]) -> None:
    """The statistics of each stage side by side. Those of all surveys together are bold."""
    sheet = agreement_sheet(table.document.project, stages, table.document.system)
    pairs = zip(sheet.rows, next(iter(stages.values())), strict=True)
    table.show_rows(sheet.titles, [Row(cells, bold=one.survey is None) for cells, one in pairs])
