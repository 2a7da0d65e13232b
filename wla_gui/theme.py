"""Light and dark looks. The colours of data are Okabe and Ito's, which colour-blind users tell apart."""

import functools
from dataclasses import dataclass

from PySide6.QtCore import QObject, QRect, QSize, Signal
from PySide6.QtGui import QColor, QIcon, QIconEngine, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Colours:
    """The colours of one look, as "#rrggbb"."""

    window: str
    base: str  # behind the canvas, plots and tables
    alternate: str
    border: str
    text: str
    muted: str
    accent: str
    on_accent: str
    tint: str  # a little of the accent, on which text and icons still show
    selection: str
    water: str
    good: str
    warning: str
    error: str  # violations and standards too
    series: tuple[str, ...]


LIGHT = Colours(
    window="#f3f4f6",
    base="#ffffff",
    alternate="#f7f8fa",
    border="#d0d5dc",
    text="#1c2430",
    muted="#66707d",
    accent="#0072b2",
    on_accent="#ffffff",
    tint="#cce3f0",
    selection="#e69f00",
    water="#0072b2",
    good="#007f5c",
    warning="#a86f00",
    error="#c24a00",
    series=("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#1c2430"),
)
DARK = Colours(
    window="#25292f",
    base="#1a1d22",
    alternate="#20242a",
    border="#414852",
    text="#e4e8ee",
    muted="#9aa4b1",
    accent="#56b4e9",
    on_accent="#10141a",
    tint="#2f5168",
    selection="#f0b429",
    water="#56b4e9",
    good="#2fc79b",
    warning="#e6b33d",
    error="#ff8a4c",
    series=("#56b4e9", "#e69f00", "#2fc79b", "#cc79a7", "#ff8a4c", "#f0e442", "#e4e8ee"),
)


class Theme(QObject):
    """The look in force. Whatever paints by itself reads `colours`, and repaints on `changed`."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.colours = LIGHT

    @property
    def dark(self) -> bool:
        """Whether the dark look is in force."""
        return self.colours is DARK

    def apply(self, *, dark: bool) -> None:
        """Give the whole application the light or the dark look."""
        self.colours = colours = DARK if dark else LIGHT
        role = QPalette.ColorRole
        palette = QPalette(QColor(colours.window), QColor(colours.window))
        for colour, roles in (
            (colours.base, (role.Base, role.ToolTipBase)),
            (colours.alternate, (role.AlternateBase,)),
            (colours.border, (role.Mid,)),
            (colours.text, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText)),
            (colours.muted, (role.PlaceholderText,)),
            (colours.accent, (role.Highlight, role.Accent, role.Link)),
            (colours.on_accent, (role.HighlightedText,)),
        ):
            for one in roles:
                palette.setColor(one, QColor(colour))
        faded = QColor(colours.muted)
        faded.setAlpha(160)
        for one in (role.Text, role.WindowText, role.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, one, faded)
        if QApplication.style().objectName() != "fusion":
            QApplication.setStyle("Fusion")
        QApplication.setPalette(palette)
        menus = QPalette(palette)  # Icons keep their colours on the highlighted row, so it is only tinted.
        menus.setColor(role.Highlight, QColor(colours.tint))
        menus.setColor(role.HighlightedText, QColor(colours.text))
        menus.setColor(role.Base, QColor(colours.window if dark else colours.base))  # unlike the canvas
        QApplication.setPalette(menus, "QMenu")  # type: ignore[arg-type]
        if dark:  # Fusion outlines a tick box in a darker shade of the window, which would not show.
            palette.setColor(role.Window, QColor(colours.muted))
            for ticked in ("QCheckBox", "QRadioButton", "QListWidget", "QTreeWidget"):
                QApplication.setPalette(palette, ticked)  # type: ignore[arg-type]
        self.changed.emit()


@functools.cache
def theme() -> Theme:
    """The application's one theme."""
    return Theme()


class _IconEngine(QIconEngine):
    """Paints a glyph of the icon font in the look that is in force at that moment."""

    def __init__(self, name: str, colour: str) -> None:
        super().__init__()
        self._name, self._colour = name, colour

    def clone(self) -> QIconEngine:
        return _IconEngine(self._name, self._colour)

    def _icon(self) -> QIcon:
        colours = theme().colours
        return _glyph(self._name, getattr(colours, self._colour), colours.border, colours.on_accent)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        self._icon().paint(painter, rect, mode=mode, state=state)

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        return QPixmap() if size.isEmpty() else self._icon().pixmap(size, 1.0, mode, state)


@functools.cache
def _glyph(name: str, colour: str, disabled: str, selected: str) -> QIcon:
    import qtawesome

    glyph: QIcon = qtawesome.icon(name, color=colour, color_disabled=disabled, color_selected=selected)
    return glyph


def icon(name: str, colour: str = "text") -> QIcon:
    """A Material Design icon, such as "play", in one of the `Colours`. It follows the look by itself."""
    return QIcon(_IconEngine(f"mdi6.{name}", colour))
