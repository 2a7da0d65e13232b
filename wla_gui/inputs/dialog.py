"""The window that each editor stands in."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt, SignalInstance
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QUndoStack
from PySide6.QtWidgets import QAbstractButton, QDialog, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from wla_gui.document import Document
from wla_gui.forms.widgets import Text, WhenShown, tip
from wla_gui.theme import icon, theme


def button(text: str, glyph: str, clicked: Callable[[], object], help_text: str = "") -> QPushButton:
    """A button that Enter in a field does not press."""
    made = QPushButton(text, autoDefault=False)
    if glyph:
        made.setIcon(icon(glyph))
    made.setToolTip(tip(help_text))
    made.clicked.connect(lambda: clicked())  # noqa: PLW0108 - without `checked`
    return made


class Remark(QWidget):
    """A sentence behind a mark, so that colour is not all that tells good from bad."""

    _GLYPHS = (("good", "check-circle"), ("warning", "alert"), ("muted", "information-outline"))

    def __init__(self, text: str = "", colour: str = "muted") -> None:
        super().__init__()
        self._mark, self.label = QLabel(), Text()
        self.line = QHBoxLayout(self)
        self.line.setContentsMargins(0, 0, 0, 0)
        self.line.addWidget(self._mark)
        self.line.addWidget(self.label, 1)
        self.say(text, colour)
        theme().changed.connect(self._paint_mark)

    def say(self, text: str, colour: str) -> None:
        """Show a text as "good", as a "warning", or "muted"."""
        self.colour = colour
        self.label.setText(text)
        self._paint_mark()

    def _paint_mark(self) -> None:
        mark = icon(dict(self._GLYPHS)[self.colour], self.colour)
        self._mark.setPixmap(mark.pixmap(QSize(18, 18), self.devicePixelRatioF()))


class InputDialog(QDialog):
    """Changes take effect at once, so it has Undo and Redo in place of OK and Cancel.

    A subclass fills `body`, and gives `refresh`.
    """

    glyph = ""
    size_wanted = QSize(1100, 620)

    def __init__(
        self, document: Document, parent: QWidget, name: str, about: str, history: QUndoStack | None = None
    ) -> None:
        super().__init__(parent)
        self.document, self._history = document, history or document.undo_stack
        self.setWindowTitle(name)
        self.setObjectName(type(self).__name__)
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.body, self.footer, self.message = QVBoxLayout(), QHBoxLayout(), Text()
        self.undo_button = self._step("Undo", "Ctrl+Z", back=True)
        self.redo_button = self._step("Redo", "Ctrl+Y; Ctrl+Shift+Z", back=False)
        self.close_button = button("Close", "", self.close)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.message.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.footer.addWidget(self.message, 1)
        for widget in (self.undo_button, self.redo_button, self.close_button):
            self.footer.addWidget(widget)
        self._page = QVBoxLayout(self)
        self._page.addWidget(Text(about, "muted"))
        self._page.addLayout(self.body, 1)
        self._page.addLayout(self.footer)
        if history is None:  # The main window's shortcuts do not reach a dialog by themselves.
            save = QKeySequence("Ctrl+S")
            self.addActions([action for action in parent.findChildren(QAction) if action.shortcut() == save])
        self.resize(self.size_wanted.boundedTo(self.screen().availableSize() * 0.9))
        self.updater = WhenShown(self, self._catch_up, document.edited, document.units_changed)
        document.edited.connect(self.message.clear)  # which was about an earlier change
        document.replaced.connect(self._retire)
        # Queued, since the stack signals once more while it is being destroyed.
        self._history.indexChanged.connect(self._show_history, Qt.ConnectionType.QueuedConnection)

    def follow(self, *signals: SignalInstance) -> None:
        """Refresh on these signals too."""
        for signal in signals:
            signal.connect(self.updater.request)

    def add_actions(self, *widgets: QWidget) -> None:
        """Put the dialog's own buttons in its footer, before Undo."""
        for widget in widgets:
            self.footer.insertWidget(self.footer.indexOf(self.undo_button), widget)
        self.footer.insertSpacing(self.footer.indexOf(self.undo_button), 16)

    def _retire(self) -> None:
        """Go with the project, and without the name by which an open editor is found."""
        self.setObjectName("")
        self.hide()
        self.deleteLater()

    def _step(self, text: str, keys: str, *, back: bool) -> QPushButton:
        action = QAction(text, self)
        action.setShortcuts(QKeySequence.listFromString(keys))
        action.triggered.connect(lambda: self.take_step(back=back))
        self.addAction(action)
        return button(text, text.lower(), action.trigger)

    def take_step(self, *, back: bool) -> None:
        """Undo or redo, and say what, since that may be out of sight."""
        history = self._history
        label = (history.undoText() if back else history.redoText()).replace("&&", "&")
        (history.undo if back else history.redo)()
        self.note(label and f"{'Undone' if back else 'Redone'}: {label}")

    def _show_history(self) -> None:
        history = self._history
        for widget, label in ((self.undo_button, history.undoText()), (self.redo_button, history.redoText())):
            widget.setEnabled(bool(label))
            widget.setToolTip(tip(label and f"{widget.text()}: {label.replace('&&', '&')}"))

    def _catch_up(self) -> None:
        self._show_history()
        self.refresh()

    def refresh(self) -> None:
        """Show the document as it is now."""

    def report(self, refusal: str) -> None:
        """Say why a change was refused; with no text, that it was made."""
        self.message.set_colour("error")
        self.message.setText(refusal)

    def note(self, text: str) -> None:
        """Say what a change did."""
        self.message.set_colour("text")
        self.message.setText(text)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif isinstance(focus := self.focusWidget(), QAbstractButton):
            focus.click()
