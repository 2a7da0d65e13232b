"""Small parts that the result panels share."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLayout,
    QMenu,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from wla_gui.document import Document
from wla_gui.forms.widgets import Text, name_button, tool_button
from wla_gui.live import LiveResults
from wla_gui.theme import icon
from wla_gui.wording import worded
from wla_model.project.problems import Problem, Ref


def line(*widgets: QWidget) -> QHBoxLayout:
    """Widgets side by side. Those that ask for no width of their own share what is left."""
    layout = QHBoxLayout()
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget, int(widget.sizePolicy().horizontalPolicy() == QSizePolicy.Policy.Ignored))
    return layout


def column(owner: QWidget, *parts: QWidget | QLayout, margin: int = 4) -> QVBoxLayout:
    """Lay a widget's parts out from top to bottom."""
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(4)
    for part in parts:
        if isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout


def scrolling(content: QWidget) -> QScrollArea:
    """A frameless area that scrolls up and down only."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def heading(text: str = "") -> Text:
    """A bold line of plain text."""
    label = Text(text, elide=True)
    font = label.font()
    font.setBold(True)
    label.setFont(font)
    return label


def action_button(action: QAction, *, labelled: bool = False) -> QToolButton:
    """A button for an action: a flat icon, or a raised one with its text."""
    button = QToolButton(autoRaise=not labelled)
    button.setDefaultAction(action)
    if labelled:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


def menu_text(text: str) -> str:
    """Text that a menu or a button shows as it is, at a length that fits."""
    return (text if len(text) <= 90 else f"{text[:50]}…{text[-39:]}").replace("&", "&&")


class MenuButton(QToolButton):
    """A button whose menu `fill` makes anew each time that it opens."""

    def __init__(self, glyph: str, name: str, fill: Callable[[], None]) -> None:
        super().__init__(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setIcon(icon(glyph))
        name_button(self, name)
        self.setMenu(QMenu(self))
        self.menu().setStyleSheet("QMenu { menu-scrollable: 1; }")
        self.menu().aboutToShow.connect(self.menu().clear)
        self.menu().aboutToShow.connect(fill)

    def set_label(self, text: str) -> None:
        """Show plain text beside the icon, or none."""
        self.setAutoRaise(False)
        styles = Qt.ToolButtonStyle
        self.setToolButtonStyle(styles.ToolButtonTextBesideIcon if text else styles.ToolButtonIconOnly)
        self.setText(menu_text(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, 150)) + " ")


def why_no_results(live: LiveResults, what: str) -> str:
    """What to say in place of results that need a simulation."""
    errors = [problem for problem in live.outcome.problems if problem.severity == "error"]
    if not live.document.project.reaches:
        return f"Draw a reach to see {what} here."
    if not errors:
        return "Simulating…" if live.busy else "The river could not be simulated."
    more = f"The Problems panel lists all {len(errors)} errors." if errors[1:] else "See the Problems panel."
    return f"The river cannot be simulated yet.\n{worded(live.document, errors[0].message)}\n{more}"


class Note(NamedTuple):
    """A message for the user. Its `kind` is "error", "warning", "good" or "muted"."""

    kind: str
    text: str
    ref: Ref | None = None


def notes_of(problems: Iterable[Problem]) -> list[Note]:
    """A note for each problem."""
    return [Note(problem.severity, problem.message, problem.ref) for problem in problems]


class Notes(QScrollArea):
    """Messages with their icons. It is as tall as they need, up to a limit, and hidden without any."""

    MOST = 30
    _GLYPHS = (("error", "alert-circle"), ("warning", "alert"), ("good", "check-circle"))

    def __init__(self, document: Document, most_lines: int) -> None:
        super().__init__(widgetResizable=True)
        self._document = document
        self._given: list[Note] = []
        self.notes: list[Note] = []
        self._most = most_lines * self.fontMetrics().lineSpacing() + 6
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setAccessibleName("Messages")
        self.hide()
        document.units_changed.connect(self._show)

    def show_notes(self, notes: Iterable[Note]) -> None:
        """Replace the messages."""
        self._given = list(notes)
        self._show()

    def _show(self) -> None:
        notes = [note._replace(text=worded(self._document, note.text)) for note in self._given[: self.MOST]]
        if (more := len(self._given) - self.MOST) > 0:
            notes.append(Note("muted", f"… and {more} more."))
        if notes == self.notes:
            return
        self.notes, content = notes, QWidget()
        column(content, *map(self._row, notes), margin=0)
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(content)
        self._fit()
        self.setVisible(bool(notes))

    def _row(self, note: Note) -> QHBoxLayout:
        sign, text = QToolButton(autoRaise=True), Text(note.text, "muted" if note.kind == "muted" else "text")
        sign.setIcon(icon(dict(self._GLYPHS).get(note.kind, "information-outline"), note.kind))
        sign.setFixedSize(QSize(18, 18))
        sign.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        sign.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        row = line(sign, text)
        if (ref := note.ref) and ref.kind != "studies":
            button = tool_button("crosshairs-gps", f"Show {ref}", lambda: self._reveal(ref))
            row.addWidget(button, 0, Qt.AlignmentFlag.AlignTop)
        row.setAlignment(sign, Qt.AlignmentFlag.AlignTop)
        return row

    def _reveal(self, ref: Ref) -> None:
        self._document.select([ref])
        self._document.reveal_requested.emit(self._document.selection)

    def _fit(self) -> None:
        if content := self.widget():
            height, policy = max(content.heightForWidth(self.width()), 0), Qt.ScrollBarPolicy
            # A bar that came as needed would narrow the text, and so make itself needed.
            self.setVerticalScrollBarPolicy(
                policy.ScrollBarAlwaysOn if height > self._most else policy.ScrollBarAlwaysOff
            )
            self.setFixedHeight(min(height, self._most))
            if layout := content.layout():  # a resize within a resize leaves it at its old height
                QTimer.singleShot(0, content, layout.update)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()
