"""Edits the selected elements, or the river's own settings, above their simulated results."""

from collections import Counter
from functools import partial

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QTimer
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from wla_gui.document import Document
from wla_gui.forms.record_form import RecordForm
from wla_gui.forms.widgets import Chooser, Text, WhenShown, chain_tabs, tip, tool_button
from wla_gui.inputs.links import InputLinks
from wla_gui.live import LiveResults
from wla_gui.panels.constituents import Constituents
from wla_gui.panels.kinds import KINDS, RIVER_GLYPH, remove, reveal
from wla_gui.panels.problems import apply_fix
from wla_gui.panels.readings import Readings
from wla_gui.theme import icon, theme
from wla_gui.wording import worded
from wla_model.project.model import Project
from wla_model.project.operations.beds import slope_of
from wla_model.project.operations.fixes import fix_for
from wla_model.project.problems import NOUNS, Problem, Ref, warning
from wla_model.project.updates import value_at
from wla_model.project.wording import counted

_ELSEWHERE = ("scenarios", "studies")  # fields of the project that have editors of their own
_MARGIN = 8


def _role(project: Project, node: str) -> str:
    entering, leaving = len(project.entering(node)), len(project.leaving(node))
    if not entering or not leaving:
        return "Headwater" if leaving else "Outlet" if entering else "Node"
    return "Fork" if leaving > 1 else "Confluence" if entering > 1 else "Node"


def _estimates(element: object) -> str:
    """Which of an element's values are estimates, if any are."""
    parts = {"inflow": ("inflow",), "channel": ("channel",), "diffuse inflow": ("diffuse",), "flow": ()}
    names = [name for name, path in parts.items() if value_at(element, (*path, "estimated"))]
    return f"Estimated: {' and '.join(names)}. Type measured values over them." if names else ""


def _describe(document: Document, ref: Ref) -> str:
    """What an element is, with what follows from its neighbours."""
    project = document.project
    if ref.kind == "nodes":
        return _role(project, ref.id)
    if ref.kind == "reaches" and (slope := slope_of(project, project.get(ref))) is not None:
        return f"Reach, bed slope {document.text(slope, 'slope', 3)}"
    if reach := project.reaches.get(getattr(project.get(ref), "reach", "")):
        return f"{NOUNS[ref.kind].capitalize()}, on a reach of {document.text(reach.length_m, 'distance')}"
    return NOUNS[ref.kind].capitalize()


class _Trouble(QWidget):
    """The worst problem of what is shown, with its remedy. It stands below the form, which so never moves."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self._live = live
        self._problem: Problem | None = None
        self.message, self.button = Text(), QPushButton(icon("auto-fix"), "")
        self.button.clicked.connect(self._fix)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(_MARGIN, 6, _MARGIN, 2)
        layout.setSpacing(3)
        layout.addWidget(self.message)
        layout.addWidget(self.button, 0, Qt.AlignmentFlag.AlignLeft)

    def show_for(self, refs: list[Ref]) -> None:
        only = refs[0] if len(refs) == 1 else None
        found = [problem for problem in self._live.outcome.problems if only and problem.ref == only]
        estimates = only and _estimates(self._live.document.project.get(only))
        otherwise = warning(None, estimates) if estimates else None
        self._problem = problem = min(found, key=lambda problem: problem.severity, default=otherwise)
        self.setVisible(problem is not None)
        if problem:
            text, fix = (
                worded(self._live.document, problem.message).removeprefix(f"{only}: "),
                fix_for(self._live.document.project, problem),
            )
            more = f" ({len(found) - 1} more under Problems)" * (len(found) > 1)
            self.message.setText(f"{text[:1].upper()}{text[1:]}{more}")
            self.message.set_colour(problem.severity)
            self.button.setText(fix.label if fix else "")
            self.button.setVisible(fix is not None)

    def _fix(self) -> None:
        if self._problem:
            apply_fix(self._live, self._problem)


class Inspector(QWidget):
    """Follows the selection. Of a selection of several kinds, the user picks the kind to edit."""

    def __init__(self, document: Document, live: LiveResults) -> None:
        super().__init__()
        self.document = document
        self.refs: list[Ref] = []
        self._kind = ""
        self.glyph, self.title, self.subtitle = QLabel(), Text(elide=True), Text(colour="muted", elide=True)
        self.kinds = Chooser()
        self.kinds.setAccessibleName("Kind of element to edit")
        self.zoomer = tool_button("magnify-scan", "Zoom to", lambda: reveal(document, self.refs))
        self.deleter = tool_button("delete-outline", "Delete", lambda: remove(document, self.refs))
        self.to_river = tool_button(RIVER_GLYPH, "Show the river's settings", partial(document.select, ()))
        self.trouble = _Trouble(live)
        self.form, self.constituents = RecordForm(document), Constituents(document)
        self.links = InputLinks(document, live)
        self._page = QWidget()
        self.scroller = self._scroller()
        self.help = Text()
        self.readings = Readings(document, live)
        self._lay_out()
        for watched in (self, self._page):  # The results take the room that the form leaves.
            watched.installEventFilter(self)
        changes = document.edited, document.units_changed, live.changed, theme().changed
        self._update = WhenShown(self, self._refresh, *changes)
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._explain)
        self.kinds.activated.connect(self._kind_picked)
        for signal in (document.selection_changed, document.replaced):
            signal.connect(self._follow_selection)
        self._follow_selection()

    def sizeHint(self) -> QSize:
        return QSize(340, 600)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            taken = self.scroller.y() + self._page.sizeHint().height() + self.help.minimumHeight()
            self.readings.fit(self.height() - taken - self.trouble.height() * self.trouble.isVisible())
        return False

    def _scroller(self) -> QScrollArea:
        page, area = self._page, QScrollArea()
        column = QVBoxLayout(page)
        column.setContentsMargins(_MARGIN, 6, _MARGIN - 2, 6)
        column.setSpacing(3)
        column.addWidget(self.form)
        column.addWidget(self.constituents)
        column.addWidget(self.links)
        column.addStretch(1)
        area.setWidget(page)
        area.setWidgetResizable(True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        area.setMinimumWidth(300)
        return area

    def _lay_out(self) -> None:
        font = self.font()
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * 1.1)
        self.title.setFont(font)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.9)
        self.help.setFont(font)
        self.help.setContentsMargins(_MARGIN, 2, _MARGIN, 2)
        self.help.setMinimumHeight(3 * self.help.fontMetrics().lineSpacing() + 4)
        self.help.setAutoFillBackground(True)
        self.help.setBackgroundRole(QPalette.ColorRole.Base)
        self.help.hide()
        names, top, layout = QVBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        for widget in (self.title, self.subtitle, self.kinds):
            names.addWidget(widget)
        top.setContentsMargins(_MARGIN, 6, _MARGIN - 2, 6)
        top.addWidget(self.glyph)
        top.addSpacing(_MARGIN)
        top.addLayout(names, 1)
        for button in (self.zoomer, self.deleter, self.to_river):
            top.addWidget(button)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        self.readings.setContentsMargins(_MARGIN, 2, _MARGIN - 2, 4)
        for part in (_rule(), self.scroller, _rule(), self.help, self.trouble, self.readings):
            layout.addWidget(part, int(part is self.scroller))
        chain_tabs(
            [
                *(self.kinds, self.zoomer, self.deleter, self.to_river, self.form),
                *(self.constituents.heading.button, self.constituents.adder, *self.links.buttons),
                *(self.trouble.button, self.readings.heading.button, self.readings.sheet),
            ]
        )

    def _explain(self) -> None:
        """Show the help on the field that has the keyboard. Its place stays, so that nothing jumps."""
        focus = QApplication.focusWidget()
        if focus is None or QApplication.activePopupWidget():
            return
        forms = self.scroller.findChildren(RecordForm) if self.scroller.isAncestorOf(focus) else []
        self.help.setText("".join(form.guidance_at(focus) for form in forms))
        if not forms:
            self.help.hide()
        elif self.help.text() and self.help.isHidden():
            self.help.show()
            QTimer.singleShot(0, focus, partial(self.scroller.ensureWidgetVisible, focus, 0, 4))

    def _kind_picked(self) -> None:
        self._kind = self.kinds.currentData()
        self._follow_selection()

    def _follow_selection(self) -> None:
        selection = self.document.selection
        counts = Counter(ref.kind for ref in selection)
        labels = {kind: f"Edit the {counted(counts[kind], NOUNS[kind])}" for kind in KINDS if counts[kind]}
        kind = self._kind if self._kind in labels else next(iter(labels), "")
        if kind != self._kind:
            self.scroller.verticalScrollBar().setValue(0)
        self._kind, self.refs = kind, [ref for ref in selection if ref.kind == kind and labels]
        self.kinds.offer(labels, kind)
        self.form.show_records(self.refs or [None], hide=_ELSEWHERE)
        self.constituents.setVisible(not self.refs)
        self._update.request()

    def _refresh(self) -> None:
        document = self.document
        refs = [ref for ref in self.refs if document.project.get(ref) is not None]
        several_kinds = self.kinds.count() > 1
        if several_kinds:
            title, subtitle = f"{len(document.selection):,} elements", ""
        elif len(refs) > 1:
            title, subtitle = counted(len(refs), NOUNS[self._kind]), "What you enter goes to all of them"
        elif refs:
            title, subtitle = refs[0].id, _describe(document, refs[0])
        else:
            title, subtitle = document.project.name, "Settings of the whole river"
        glyph = icon(KINDS[self._kind].glyph if refs else RIVER_GLYPH, "accent")
        self.glyph.setPixmap(glyph.pixmap(QSize(24, 24), self.devicePixelRatioF()))
        self.title.setText(title)
        self.title.setToolTip(tip(title))
        self.subtitle.setText(subtitle)
        self.subtitle.setVisible(not several_kinds)
        self.kinds.setVisible(several_kinds)
        self.zoomer.setVisible(bool(refs) and self._kind != "substances")
        self.deleter.setVisible(bool(refs))
        self.to_river.setVisible(bool(refs))
        self.trouble.show_for(refs)
        self.links.show_for(refs)
        self._explain()


def _rule() -> QFrame:
    rule = QFrame()
    rule.setFixedHeight(1)
    rule.setAutoFillBackground(True)
    rule.setBackgroundRole(QPalette.ColorRole.Mid)
    return rule
