"""The time slider."""

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QSlider, QToolButton, QWidget

from wla_gui.forms.widgets import Text, name_button, tool_button
from wla_gui.results.parts import column, line
from wla_gui.results.time_run import TimeRun
from wla_gui.theme import icon

_PLAY_MS = 12_000  # for a whole run, as far as the limits on a frame's time allow
_FRAME_MS = (60, 400)


class Player(QWidget):
    """Steps or plays through a time run. It goes on playing while another panel is in front."""

    def __init__(self, run: TimeRun) -> None:
        super().__init__()
        self.run = run
        self.play_button = tool_button("play", "Play", self._toggle)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Moment")
        self.slider.valueChanged.connect(run.show_frame)
        self.day = Text(elide=True)
        self.day.fix_width(self.fontMetrics().horizontalAdvance("Steady state") + 6)
        self.day.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.steady_button: QToolButton = tool_button("close", "Show the steady state again", self._leave)
        column(self, line(self.play_button, self.slider, self.day, self.steady_button), margin=0)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._advance)
        run.moment_changed.connect(self._show_moment)

    @property
    def playing(self) -> bool:
        """Whether the moments advance by themselves."""
        return self._timer.isActive()

    def refresh(self) -> None:
        """Fit the slider to the run."""
        frames = len(self.run.history.frame_days) if self.run.history else 0
        self.setEnabled(frames > 0 and not self.run.stale)
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, max(frames - 1, 0))
        self._timer.setInterval(min(max(_PLAY_MS // max(frames, 1), _FRAME_MS[0]), _FRAME_MS[1]))
        self._show_moment()

    def go_to(self, day: float) -> None:
        """Show the moment nearest to a day."""
        if self.run.history is not None and self.isEnabled():
            days = self.run.history.frame_days
            self.run.show_frame(min(range(len(days)), key=lambda frame: abs(days[frame] - day)))

    def _toggle(self) -> None:
        if not self.playing and self.run.frame in (None, self.slider.maximum()):
            self.run.show_frame(0)
        self._set_playing(not self.playing)

    def _set_playing(self, playing: bool) -> None:
        if playing != self.playing:
            (self._timer.start if playing else self._timer.stop)()
            self.play_button.setIcon(icon("pause" if playing else "play"))
            name_button(self.play_button, "Pause" if playing else "Play")

    def _advance(self) -> None:
        if self.slider.value() == self.slider.maximum():
            self._set_playing(False)
        elif not self.slider.isSliderDown():
            self.slider.setValue(self.slider.value() + 1)

    def _leave(self) -> None:
        self.run.show_frame(None)

    def _show_moment(self) -> None:
        frame = self.run.frame
        with QSignalBlocker(self.slider):
            self.slider.setValue(frame or 0)
        self.day.setText("Steady state" if frame is None else self.run.live.label)
        self.steady_button.setEnabled(frame is not None)
        if frame is None:
            self._set_playing(False)
