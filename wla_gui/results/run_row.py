"""The row by which a dialog starts its work, follows it and stops it."""

from collections.abc import Callable

from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QWidget

from wla_gui.inputs.dialog import button
from wla_gui.worker import Worker

_STEPS = 1000


class ProgressBar(QProgressBar):
    """Shows a share, from 0 to 1."""

    def __init__(self) -> None:
        super().__init__(maximum=_STEPS)
        self.setAccessibleName("Progress")

    def show_share(self, share: float) -> None:
        """Say how far the work has come."""
        self.setValue(round(share * _STEPS))


class RunRow(QWidget):
    """While the worker runs, Stop and a bar stand in place of the button that starts it."""

    def __init__(self, worker: Worker, start: QPushButton, stop: Callable[[], object], kept: str) -> None:
        """`kept` says what is left after a stop."""
        super().__init__()
        self._worker, self.start = worker, start
        self.stop, self.bar = button("Stop", "stop", stop, kept), ProgressBar()
        self.bar.setFixedWidth(160)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.bar, self.stop, start):
            row.addWidget(widget)
        worker.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        running = self._worker.running
        going, coming = (self.start, self.stop) if running else (self.stop, self.start)
        coming.show()
        if self.window().focusWidget() is going:
            coming.setFocus()
        going.hide()
        self.bar.setVisible(running)
        self.bar.show_share(0)
