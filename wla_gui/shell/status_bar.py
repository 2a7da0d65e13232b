"""The line at the foot of the window: notices, what is shown, and the problem counts."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLabel, QStatusBar, QToolButton

from wla_gui.live import LiveResults
from wla_gui.shell.dialogs import shortened
from wla_gui.theme import icon


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


class StatusBar(QStatusBar):
    """Shows each of the document's notices for long enough to read it."""

    problems_clicked = Signal()

    def __init__(self, live: LiveResults) -> None:
        super().__init__(sizeGripEnabled=False)
        self._live = live
        self.shown = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.shown.setContentsMargins(6, 0, 6, 0)
        self.problems = QToolButton(autoRaise=True)
        self.problems.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.problems.setToolTip("Show the list of problems")
        self.problems.clicked.connect(self.problems_clicked)
        self.addPermanentWidget(self.shown)
        self.addPermanentWidget(self.problems)
        live.changed.connect(self._show_label)
        live.document.notice.connect(self.notify)
        live.document.replaced.connect(self.clearMessage)
        self.set_counts(0, 0)

    def notify(self, text: str) -> None:
        """Show a notice on one line."""
        self.showMessage(" ".join(text.splitlines()), 6000 + 60 * len(text))

    def set_counts(self, errors: int, warnings: int) -> None:
        """Show how many problems the project has."""
        parts = [_counted(count, noun) for count, noun in ((errors, "error"), (warnings, "warning")) if count]
        self.problems.setText(", ".join(parts) or "No problems")
        look = (
            ("alert-circle", "error") if errors else ("alert", "warning") if warnings else ("check", "good")
        )
        self.problems.setIcon(icon(*look))

    def set_project_open(self, is_open: bool) -> None:
        """The start page has no river to report on."""
        self.shown.setVisible(is_open)
        self.problems.setVisible(is_open)

    def _show_label(self) -> None:
        live = self._live
        self.shown.setText(f"Showing: {shortened(live.label, 60)}" if live.shown else "No results")
