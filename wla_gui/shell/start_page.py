"""The first thing that the user sees: the ways to a river."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QColor, QFont, QIcon, QKeyEvent, QPainter, QPaintEvent, QPalette, QShowEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from wla_gui.shell.dialogs import plain_tip
from wla_gui.shell.files import ProjectFiles
from wla_gui.shell.preferences import APP_NAME, Preferences
from wla_gui.shell.recovery import Recovered, recovered_work
from wla_gui.theme import icon, theme
from wla_model.files.examples import EXAMPLES
from wla_model.locations import resource_path

RECENT_CARDS = 5  # as many as fit a small screen; the File menu has the rest

_GLYPHS = {
    "mill-creek": "source-merge",
    "weir-island": "island",
    "gheshlagh": "flask-outline",
    "karoon": "calendar-month-outline",
    "six-reach": "scale-balance",
    "delta": "call-split",
    "single-reach": "weather-partly-rainy",
    "five-reach": "chart-scatter-plot",
}


def app_icon() -> QIcon:
    """The application's icon."""
    return QIcon(str(resource_path("icons", "river-wla.svg")))


class Card(QAbstractButton):
    """A large button with an icon, a title and a line about it, all plain text."""

    def __init__(
        self, glyph: str, title: str, detail: str, act: Callable[[], object], colour: str = "accent"
    ):
        super().__init__()
        self.title, self.detail, self._colour = title, detail, colour
        self.setIcon(icon(glyph, colour))
        self.setAccessibleName(title)
        self.setAccessibleDescription(detail)
        self.setToolTip(plain_tip(f"{title}\n{detail}"))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setFixedHeight(2 * self.fontMetrics().height() + 16)
        self.clicked.connect(lambda: act())  # noqa: PLW0108 - without `checked`

    def sizeHint(self) -> QSize:
        return QSize(240, self.height())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme().colours
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        lit = self.hasFocus() or self.underMouse()
        painter.setPen(QColor(getattr(colours, self._colour) if lit else colours.border))
        painter.setBrush(QColor(colours.alternate if self.isDown() else colours.base))
        painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
        self.icon().paint(painter, 14, (self.height() - 28) // 2, 28, 28)
        line = self.fontMetrics().height()
        rows = ((self.title, colours.text, True), (self.detail, colours.muted, False))
        for row, (text, colour, bold) in enumerate(rows):
            font = self.font()
            font.setBold(bold)
            painter.setFont(font)
            painter.setPen(QColor(colour))
            text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, self.width() - 68)  # noqa: PLW2901
            painter.drawText(56, 7 + row * (line + 2) + painter.fontMetrics().ascent(), text)


def _label(text: str, scale: float = 1.0) -> QLabel:
    """A heading, or at the ordinary size a muted remark."""
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
    if scale == 1:
        label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    else:
        font = label.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setWeight(QFont.Weight.DemiBold)
        label.setFont(font)
    return label


class StartPage(QScrollArea):
    """Draw, import, open, the examples, recent files and recovered work."""

    def __init__(
        self,
        files: ProjectFiles,
        preferences: Preferences,
        draw: Callable[[], object],
        bring_in: Callable[[], object],
    ) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._files, self._preferences, self._draw, self._bring_in = files, preferences, draw, bring_in
        # Later, not at once: the card whose click led to the change is among those that go.
        self._stale = QTimer(self, singleShot=True, interval=0)
        self._stale.timeout.connect(self._rebuild_if_shown)
        preferences.recent_changed.connect(self._stale.start)
        files.recovered_changed.connect(self._stale.start)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._rebuild_if_shown()

    def _rebuild_if_shown(self) -> None:
        if not self.isVisible():
            return
        if (old := self.takeWidget()) is not None:
            old.deleteLater()
        content = QWidget(maximumWidth=1040)
        column = QVBoxLayout(content)
        column.addLayout(self._header())
        column.addSpacing(12)
        if recovered := recovered_work():
            column.addWidget(_label("Recovered work", 1.25))
            for work in recovered:
                column.addLayout(self._recovered(work))
            column.addSpacing(4)
        halves = QHBoxLayout()
        halves.setSpacing(28)
        halves.addLayout(self._ways_in(), 1)
        halves.addLayout(self._examples(), 1)
        column.addLayout(halves, 1)
        page = QWidget()
        centred = QHBoxLayout(page)
        centred.setContentsMargins(16, 12, 16, 0)
        centred.addWidget(content)
        self.setWidget(page)
        page.show()
        cards = page.findChildren(QAbstractButton)
        for before, after in pairwise(cards):
            self.setTabOrder(before, after)
        cards[0].setFocus()

    def _header(self) -> QHBoxLayout:
        logo = QLabel()
        logo.setPixmap(app_icon().pixmap(QSize(64, 64), self.devicePixelRatioF()))
        words = QVBoxLayout()
        words.setSpacing(2)
        words.addWidget(_label(APP_NAME, 2.2))
        words.addWidget(
            _label("Draw a river, see its oxygen sag, and decide how much each discharger must treat.")
        )
        header = QHBoxLayout()
        header.setSpacing(16)
        header.addWidget(logo)
        header.addLayout(words, 1)
        return header

    def _recovered(self, work: Recovered) -> QHBoxLayout:
        detail = f"Unsaved on {work.time:%Y-%m-%d at %H:%M}, {work.origin.path or 'in no file yet'}"
        recover = partial(self._files.recover, work)
        discard = QPushButton(icon("trash-can-outline"), "Delete…")
        discard.setAccessibleName(f"Delete the recovered work on {work.origin.name}")
        discard.clicked.connect(lambda: self._files.discard(work))
        row = QHBoxLayout()
        row.addWidget(Card("lifebuoy", f"Recover {work.origin.name}", detail, recover, "warning"), 1)
        row.addWidget(discard)
        return row

    def _ways_in(self) -> QVBoxLayout:
        column = QVBoxLayout()
        column.setSpacing(6)
        column.addWidget(_label("Start", 1.25))
        column.addWidget(
            Card("draw", "Draw a new river", "Click its course; it simulates at once", self._draw)
        )
        detail = "GIS lines, spreadsheets or a QUAL2Kw model"
        column.addWidget(Card("import", "Import a river…", detail, self._bring_in))
        detail = "Or drop a project or a data file on this window"
        column.addWidget(Card("folder-open-outline", "Open a file…", detail, self._files.choose_and_open))
        column.addSpacing(24)
        column.addWidget(_label("Recent files", 1.25))
        paths = self._preferences.recent()[:RECENT_CARDS]
        for path in paths:
            column.addWidget(
                Card("file-outline", path.name, str(path.parent), partial(self._files.open, path))
            )
        if not paths:
            column.addWidget(_label("The projects that you save or open will be listed here."))
        column.addStretch()
        return column

    def _examples(self) -> QVBoxLayout:
        column = QVBoxLayout()
        column.setSpacing(6)
        column.addWidget(_label("Examples", 1.25))
        for name, line in EXAMPLES.items():
            title, _, detail = line.partition(": ")
            detail = detail[:1].upper() + detail[1:]
            glyph = _GLYPHS.get(name, "waves")
            column.addWidget(Card(glyph, title, detail, partial(self._files.open_example, name)))
        column.addStretch()
        return column
