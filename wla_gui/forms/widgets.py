"""Small parts that forms and panels share."""

import html
from collections.abc import Callable, Sequence
from itertools import pairwise

from PySide6.QtCore import QEvent, QObject, QStringListModel, Qt, Signal, SignalInstance
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QCompleter,
    QDockWidget,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QToolButton,
    QWidget,
)

from wla_gui.theme import icon, theme


def tip(*paragraphs: str) -> str:
    """A tool tip that wraps, and in which markup stays text."""
    return "".join(f"<p>{html.escape(text)}</p>" for text in paragraphs if text)


class Text(QLabel):
    """A label of plain text in one of the theme's colours. It wraps, or else ends in an ellipsis."""

    def __init__(self, text: str = "", colour: str = "text", *, elide: bool = False) -> None:
        super().__init__()
        self._colour, self._elide = colour, elide
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setWordWrap(not elide)
        policy = self.sizePolicy()
        policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
        self.setSizePolicy(policy)
        self._recolour()
        theme().changed.connect(self._recolour)

    def fix_width(self, width: int) -> None:
        """Take this width, in place of whatever is left over."""
        policy = self.sizePolicy()
        policy.setHorizontalPolicy(QSizePolicy.Policy.Fixed)
        self.setSizePolicy(policy)
        self.setFixedWidth(width)

    def set_colour(self, colour: str) -> None:
        """Use another of the `Colours`."""
        self._colour = colour
        self._recolour()

    def _recolour(self) -> None:
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.WindowText, QColor(getattr(theme().colours, self._colour)))
        self.setPalette(palette)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._elide:
            super().paintEvent(event)
            return
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)


class Chooser(QComboBox):
    """A combo box that leaves the wheel to the page that it is on, and shrinks with it."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(4)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """A letter only opens the list at its entry, since it may have been meant for a tool of the canvas."""
        if event.text().isalnum() and not event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier:
            self.showPopup()
            self.view().keyboardSearch(event.text())
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        """End a long choice in an ellipsis, where Qt would cut it off."""
        if self.isEditable() or self.currentIndex() < 0:
            super().paintEvent(event)
            return
        option, box = QStyleOptionComboBox(), QStyle.ComplexControl.CC_ComboBox
        self.initStyleOption(option)
        room = self.style().subControlRect(box, option, QStyle.SubControl.SC_ComboBoxEditField, self).width()
        option.currentText = self.fontMetrics().elidedText(
            self.currentText(), Qt.TextElideMode.ElideRight, room - 2
        )
        with QPainter(self) as painter:
            self.style().drawComplexControl(box, option, painter, self)
            self.style().drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option, painter, self)

    def offer(self, choices: dict[str, str], current: str | None) -> None:
        """Show these labels by their keys, and pick one, or none."""
        if list(choices.items()) != [(self.itemData(n), self.itemText(n)) for n in range(self.count())]:
            self.clear()
            for key, label in choices.items():
                self.addItem(label, key)
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        self.setCurrentIndex(self.findData(current))


def tool_button(glyph: str, name: str, clicked: Callable[[], object]) -> QToolButton:
    """A flat button with an icon."""
    button = QToolButton()
    button.setIcon(icon(glyph))
    button.setAutoRaise(True)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    name_button(button, name)
    button.clicked.connect(clicked)
    return button


def name_button(button: QWidget, name: str) -> None:
    """Say what a button does, to the mouse and to a screen reader."""
    button.setToolTip(tip(name))
    button.setAccessibleName(name)


def chain_tabs(stops: Sequence[QWidget]) -> None:
    """Have Tab visit widgets in this order. One that takes no focus, such as a form, still gets its place."""
    anchors = [stop for stop in stops if stop.focusPolicy() == Qt.FocusPolicy.NoFocus]
    for anchor in anchors:  # Qt orders only the widgets that take the focus.
        anchor.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    for first, second in pairwise(stops):
        QWidget.setTabOrder(first, second)
    for anchor in anchors:
        anchor.setFocusPolicy(Qt.FocusPolicy.NoFocus)


def fold_button(title: str, clicked: Callable[[], object], *, bold: bool = True) -> QToolButton:
    """The title of something that folds. Its icon is for the owner to keep right."""
    button = tool_button("chevron-down", title, clicked)
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setText(
        button.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, 170).replace("&", "&&")
    )
    button.setToolTip("")
    font = button.font()
    font.setBold(bold)
    button.setFont(font)
    return button


class Heading(QWidget):
    """The title of a part of a panel, which folds it, and a few words beside it."""

    toggled = Signal()

    def __init__(self, title: str) -> None:
        super().__init__()
        self.is_open = True
        self.button = fold_button(title, lambda: self.set_open(not self.is_open))
        self.summary = Text(colour="muted", elide=True)
        self.line = QHBoxLayout(self)
        self.line.setContentsMargins(0, 0, 0, 0)
        self.line.setSpacing(4)
        self.line.addWidget(self.button)
        self.line.addWidget(self.summary, 1)

    def set_open(self, is_open: bool) -> None:
        """Unfold or fold."""
        self.is_open = is_open
        self.button.setIcon(icon("chevron-down" if is_open else "chevron-right"))
        self.toggled.emit()


class SearchBox(QLineEdit):
    """Narrows a list. Esc empties it, and Down goes on to the list."""

    def __init__(self, name: str, below: QWidget) -> None:
        super().__init__(placeholderText=name, clearButtonEnabled=True)
        self._below = below
        self.setAccessibleName(name)
        self.addAction(icon("magnify", "muted"), QLineEdit.ActionPosition.LeadingPosition)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_Escape, Qt.Key.Key_Down):
            if event.type() == QEvent.Type.KeyPress:
                (self.clear if event.key() == Qt.Key.Key_Escape else self._below.setFocus)()
            event.accept()
            return True
        return super().event(event)


def drop_down(entry: QLineEdit, options: Callable[[], list[str]]) -> QCompleter:
    """Give an entry a list to choose from, which an arrow or Alt+Down opens and typing narrows."""
    names = QStringListModel(entry)
    completer = QCompleter(names, entry)
    completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
    completer.setFilterMode(Qt.MatchFlag.MatchContains)
    entry.setCompleter(completer)

    def update() -> None:
        if (texts := options()) != names.stringList():
            names.setStringList(texts)

    def open_list() -> None:
        entry.setFocus()
        update()
        completer.setCompletionPrefix("")
        completer.complete()

    arrow = entry.addAction(icon("menu-down"), QLineEdit.ActionPosition.TrailingPosition)
    arrow.setToolTip("Choose from a list (Alt+Down)")
    arrow.setShortcut(QKeySequence("Alt+Down"))
    arrow.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    arrow.triggered.connect(open_list)
    entry.textEdited.connect(update)
    return completer


class WhenShown(QObject):
    """Runs a view's update at once while the view is visible, and otherwise when it next appears.

    Each of the `signals` asks for one.
    """

    def __init__(self, view: QWidget, update: Callable[[], None], *signals: SignalInstance) -> None:
        super().__init__(view)
        self._view, self._update = view, update
        self.stale = True
        view.installEventFilter(self)
        for signal in signals:
            signal.connect(self.request)

    def request(self) -> None:
        """Ask for an update."""
        self.stale = not self._view.isVisible() or self._behind_a_tab()
        if not self.stale:
            self._update()

    def _behind_a_tab(self) -> bool:
        """Qt leaves such a panel visible, and only moves it out of its window."""
        dock: QWidget | None = self._view
        while dock is not None and not isinstance(dock, QDockWidget):
            dock = None if dock.isWindow() else dock.parentWidget()
        if dock is None or dock.isWindow() or dock.geometry().right() >= 0:
            return False
        dock.installEventFilter(self)
        return True

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Show, QEvent.Type.Move) and self.stale:
            self.request()
        return False


class Typing(QObject):
    """Finishes what is being typed before a shortcut, a click elsewhere or a closing window acts.

    None of those need move the focus, so without this a save would miss the last entry.
    """

    _ENDINGS = (QEvent.Type.Shortcut, QEvent.Type.MouseButtonPress)

    def __init__(self, editor: QWidget, finish: Callable[[], object]) -> None:
        super().__init__(editor)
        self._editor, self._finish = editor, finish
        self.active = False

    def start(self) -> None:
        """Note that there is text which is not stored yet."""
        self.active = True
        if application := QApplication.instance():
            application.installEventFilter(self)

    def stop(self) -> None:
        """Note that there is none."""
        self.active = False
        if application := QApplication.instance():
            application.removeEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Close:  # of its own window, and not of a tool tip
            if watched is self._editor.window():
                self._finish()
        elif event.type() in self._ENDINGS and not watched.isWindowType():
            owner: QObject | None = watched
            while owner is not None and owner is not self._editor:
                owner = owner.parent()
            if owner is None and QApplication.activePopupWidget() is None:
                self._finish()
        return False
