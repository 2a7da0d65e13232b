"""The removals of several pollutants, as shaded cells."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from wla_gui.document import Document
from wla_gui.plots.series import paint_of
from wla_gui.results.figures import FigureTable, Index, PaleHighlight, Row
from wla_gui.studies.allocation import Sets, in_river_order, outfalls_of, removals, short_name
from wla_gui.theme import theme
from wla_model.allocation.solution import Solution
from wla_model.project.problems import Ref


class _Shades(PaleHighlight):
    def __init__(self, table: FigureTable) -> None:
        super().__init__(table)
        self._table = table

    def paint_under(self, painter: QPainter, cell: QRectF, index: Index) -> None:
        percent = self._table.rows[index.row()].cells[index.column()]
        if not isinstance(percent, str):
            deepest = 135 if theme().dark else 185  # at which the number on it can still be read
            painter.fillRect(
                cell.adjusted(1, 1, 0, 0), paint_of("accent", round(14 + deepest * percent / 100))
            )


class HeatMap(FigureTable):
    """A row for each outfall and a column for each pollutant. A cell is blank where there is none to remove."""

    PADDING = 9
    WHOLE_NUMBERS = True

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Removals")
        self._short: dict[str, str] = {}
        self.setItemDelegate(_Shades(self))

    def show_removals(self, solution: Solution) -> list[Sets | None]:
        """Show a solution's, with the pollutants in the river's order. Gives what each column sets."""
        document, found = self.document, removals(self.document, solution)
        keys = in_river_order(document, found)
        headings = [document.heading(found[key].label, "fraction") for key in keys]
        names = (short_name(document, key) for key in keys)
        self._short = dict(zip(headings, names, strict=True))
        rows = [
            Row([name, *(found[key].values.get(name, "") for key in keys)], Ref("outfalls", name))
            for name in outfalls_of(solution)
        ]
        self.show_rows(["Outfall", *headings], rows)
        return [found[key].sets for key in keys]

    def title_forms(self, heading: str) -> list[str]:
        return [self._short.get(heading) or self.document.heading("Removal", "fraction")]

    def share_out(self, widths: list[int], spare: int) -> None:
        for number in range(1, len(widths)):
            widths[number] += min(spare // (len(widths) - 1), 40)
