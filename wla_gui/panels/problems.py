"""The live list of what is wrong, which leads to each place and offers its remedy."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QRect, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QStackedLayout,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionButton,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from wla_gui.document import Document
from wla_gui.forms.keys import OwnKeys
from wla_gui.forms.sheet_model import ROOT, Index, Role
from wla_gui.forms.widgets import Text, tip
from wla_gui.live import LiveResults
from wla_gui.panels.kinds import KINDS, MARKS, reveal
from wla_gui.plots.export import save_table
from wla_gui.theme import icon
from wla_gui.wording import worded
from wla_model.files.sheets import protect
from wla_model.project.operations.fixes import fix_for
from wla_model.project.problems import Problem

MESSAGE, FIX = range(2)


def apply_fix(live: LiveResults, problem: Problem) -> None:
    """Make a problem's remedy, as one undo step, unless the project has changed since it was found."""
    document = live.document
    if live.outcome.project is not document.project:
        document.notice.emit("The river is still being checked. Try again in a moment.")
    elif fix := fix_for(document.project, problem):
        document.edit(fix.label, fix.apply)


class ProblemsModel(QAbstractTableModel):
    """A row for each problem: its message, and the label of its remedy."""

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.problems: Sequence[Problem] = ()
        self._icons = {severity: icon(glyph, severity) for severity, glyph in MARKS.items()}

    def show_problems(self, problems: Sequence[Problem]) -> None:
        """List these."""
        self.beginResetModel()
        self.problems = problems
        self.endResetModel()

    def message(self, problem: Problem) -> str:
        """A problem as the user reads it."""
        return worded(self._document, problem.message)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.problems)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else 2

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        problem = self.problems[index.row()]
        if index.column() == FIX:
            fix = fix_for(self._document.project, problem) if role == Role.DisplayRole else None
            return fix.label if fix else None
        if role == Role.DisplayRole:
            return self.message(problem)
        if role == Role.AccessibleTextRole:
            return f"{problem.severity}: {self.message(problem)}"
        if role == Role.ToolTipRole:
            return tip(
                self.message(problem), "No results until this is mended." * (problem.severity == "error")
            )
        return self._icons[problem.severity] if role == Role.DecorationRole else None


class _Buttons(QStyledItemDelegate):
    """Draws a cell's text as a button. Thousands of real ones would be slow."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        text, metrics = index.data(), option.fontMetrics
        return QSize(metrics.horizontalAdvance(text) + 28 if text else 0, metrics.height())

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        style = QApplication.style()
        style.drawPrimitive(QStyle.PrimitiveElement.PE_PanelItemViewItem, option, painter, option.widget)
        if text := index.data():
            button = QStyleOptionButton()
            button.initFrom(option.widget)
            button.state = QStyle.StateFlag.State_Enabled | QStyle.StateFlag.State_Raised
            button.text = text.replace("&", "&&")
            button.rect = QRect(0, 0, option.rect.width() - 6, option.fontMetrics.height() + 8)
            button.rect.moveCenter(option.rect.center())
            style.drawControl(QStyle.ControlElement.CE_PushButton, button, painter, option.widget)


class _List(QTableView):
    """Gives the rows in sight the height that their wrapped text needs."""

    def __init__(self, model: ProblemsModel) -> None:
        super().__init__()
        self.setModel(model)
        self.setAccessibleName("Problems")
        self.setItemDelegateForColumn(FIX, _Buttons(self))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.horizontalHeader().hide()
        self.horizontalHeader().setMinimumSectionSize(0)
        self.horizontalHeader().setSectionResizeMode(MESSAGE, QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().sectionResized.connect(self.fit_rows)
        self.verticalScrollBar().valueChanged.connect(self.fit_rows)

    def fit_rows(self) -> None:
        top = max(self.rowAt(0), 0)
        for row in range(
            top, min(top + self.height() // self.fontMetrics().height(), self.model().rowCount())
        ):
            self.setRowHeight(row, max(self.sizeHintForRow(row), self.fontMetrics().height() + 8) + 6)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.fit_rows()


class ProblemsPanel(QWidget):
    """Errors first, then warnings. A click selects the element and zooms to it."""

    count_changed = Signal(int, int)  # errors, warnings

    def __init__(self, document: Document, live: LiveResults) -> None:
        super().__init__()
        self.document, self._live = document, live
        self.model = ProblemsModel(document, self)
        self.view = _List(self.model)
        self.none = Text("No problems found.", "muted")
        self.none.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.none)
        self._pages.addWidget(self.view)
        keys = OwnKeys(self.view)
        self.show_action = keys.add("Zoom to", "magnify-scan", "Return", self._go)
        self.fix_action = keys.add("Fix", "auto-fix", "Ctrl+Return", self._fix)
        self.copy_action = keys.add("Copy all", "content-copy", "Ctrl+C", self._copy)
        self.save_action = keys.add("Save as CSV…", "file-delimited-outline", "Ctrl+Shift+E", self._save)
        self.view.clicked.connect(self._clicked)
        self.view.selectionModel().currentChanged.connect(self._offer)
        live.changed.connect(self._refresh)
        document.units_changed.connect(self.view.fit_rows)
        document.units_changed.connect(self.view.viewport().update)
        self._refresh()

    def _refresh(self) -> None:
        problems = sorted(dict.fromkeys(self._live.outcome.problems), key=lambda problem: problem.severity)
        if problems == self.model.problems:
            return
        current, row = self._current(), self.view.currentIndex().row()
        self.model.show_problems(problems)
        self._pages.setCurrentWidget(self.view if problems else self.none)
        one_of_each = {problem.code: number for number, problem in enumerate(problems)}
        widths = (self.view.sizeHintForIndex(self.model.index(n, FIX)).width() for n in one_of_each.values())
        self.view.setColumnWidth(FIX, max(widths, default=0))
        self.view.fit_rows()
        if current and problems:
            self.view.selectRow(
                problems.index(current) if current in problems else min(row, len(problems) - 1)
            )
        self._offer()
        errors = sum(problem.severity == "error" for problem in problems)
        self.count_changed.emit(errors, len(problems) - errors)

    def _current(self) -> Problem | None:
        index = self.view.currentIndex()
        return self.model.problems[index.row()] if index.isValid() else None

    def _offer(self) -> None:
        label = self.view.currentIndex().siblingAtColumn(FIX).data()
        self.fix_action.setText(label or "Fix")
        self.fix_action.setEnabled(bool(label))

    def _clicked(self, index: QModelIndex) -> None:
        self._go()
        if index.column() == FIX:
            self._fix()

    def _go(self) -> None:
        if problem := self._current():
            refs = [ref for ref in (problem.ref, problem.other) if ref and ref.kind in KINDS]
            # The missing level is typed at the node, though it is the reach that needs it.
            self.document.select(refs[-1:] if problem.code == "missing_bed" else refs[:1])
            reveal(self.document, refs[:1] if problem.code == "near_miss" else refs)

    def _fix(self) -> None:
        if problem := self._current():
            apply_fix(self._live, problem)

    def _save(self) -> None:
        rows = [[one.severity.capitalize(), protect(self.model.message(one))] for one in self.model.problems]
        save_table(self, self.document, "Problems", [["Severity", "Problem"], *rows])

    def _copy(self) -> None:
        lines = (f"{one.severity.capitalize()}: {self.model.message(one)}\n" for one in self.model.problems)
        QApplication.clipboard().setText("".join(lines))
