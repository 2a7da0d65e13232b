"""The line at the foot of the window: notices, work in the background, what is shown, and the problem counts."""

import time

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QLabel, QProgressBar, QStatusBar, QToolButton

from wla_gui.shell.dialogs import shortened
from wla_gui.studies.controller import StudyController
from wla_gui.theme import icon
from wla_model.project.wording import counted

_FIRST_USE = "A first use compiles the solver, which can take 15 s."


class StatusBar(QStatusBar):
    """Shows each of the document's notices for long enough to read it."""

    problems_clicked = Signal()

    QUICK_S = 0.4  # a simulation that ends sooner is not mentioned, or the bar would flicker at every edit
    SLOW_S = 2.0  # after this long with no progress, say why that may be

    def __init__(self, studies: StudyController) -> None:
        super().__init__(sizeGripEnabled=False)
        live = studies.live
        self._live, self._studies = live, studies
        self._simulated = self._advanced = time.monotonic()
        self._progress: float | None = None
        self.activity = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Work in the background")
        self.bar.setFixedSize(90, 10)
        self.shown = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.shown.setContentsMargins(6, 0, 6, 0)
        self.problems = QToolButton(autoRaise=True)
        self.problems.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.problems.setToolTip("Show the list of problems")
        self.problems.clicked.connect(self.problems_clicked)
        for widget in (self.activity, self.bar, self.shown, self.problems):
            self.addPermanentWidget(widget)
        self._watch = QTimer(self, interval=200)
        self._watch.timeout.connect(self._show_activity)
        live.changed.connect(self._show_label)
        live.document.notice.connect(self.notify)
        live.document.replaced.connect(self.clearMessage)
        self.set_counts(0, 0)

    def notify(self, text: str) -> None:
        """Show a notice on one line."""
        self.showMessage(" ".join(text.splitlines()), 6000 + 60 * len(text))

    def set_counts(self, errors: int, warnings: int) -> None:
        """Show how many problems the project has."""
        parts = [counted(count, noun) for count, noun in ((errors, "error"), (warnings, "warning")) if count]
        self.problems.setText(", ".join(parts) or "No problems")
        look = (
            ("alert-circle", "error") if errors else ("alert", "warning") if warnings else ("check", "good")
        )
        self.problems.setIcon(icon(*look))

    def set_project_open(self, is_open: bool) -> None:
        """The start page has no river to report on."""
        self.shown.setVisible(is_open)
        self.problems.setVisible(is_open)
        self._simulated = time.monotonic()
        self._show_activity()
        if is_open:
            self._watch.start()
        else:
            self._watch.stop()

    def _show_activity(self) -> None:
        text, progress = self._activity()
        self.activity.setText(text)
        self.bar.setMaximum(0 if progress is None else 100)
        self.bar.setValue(round(100 * (progress or 0)))
        for widget in (self.activity, self.bar):
            widget.setVisible(bool(text))

    def _activity(self) -> tuple[str, float | None]:
        """What goes on in the background, if anything, and how far it is, if that is known."""
        studies, now = self._studies, time.monotonic()
        progress = studies.progress if studies.running else None
        if progress != self._progress or progress is None or studies.paused:
            self._progress, self._advanced = progress, now
        if not self._live.busy:
            self._simulated = now
        if studies.paused:
            return "Study paused", progress
        if progress is not None:
            stuck = now - self._advanced > self.SLOW_S
            if stuck and studies.front is None and studies.study and studies.study.method != "exact":
                return f"Preparing the study. {_FIRST_USE}", None
            return "Study running", None if stuck else progress or None
        waited = now - self._simulated
        if waited < self.QUICK_S:
            return "", 0.0
        return "Simulating…" if waited < self.SLOW_S else f"Simulating. {_FIRST_USE}", None

    def _show_label(self) -> None:
        live, self._simulated = self._live, time.monotonic()
        nothing = "" if live.busy else "No results"
        self.shown.setText(f"Showing: {shortened(live.label, 60)}" if live.shown else nothing)
