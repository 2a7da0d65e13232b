"""Leads a newcomer from an empty canvas to a first study, one line at a time."""

from PySide6.QtCore import QObject

from wla_gui.editor.controls import Controls
from wla_gui.editor.gestures.drawing import DrawTool

_HOW = (
    "Click where it starts, click at each bend, and double-click where it ends.\n"
    "Water runs the way you draw. End a tributary on the river to join it.\n"
    "To trace a map, press B and choose its image."
)


class Guide(QObject):
    """It speaks only in a project that was opened empty, and only until that has a run."""

    def __init__(self, controls: Controls) -> None:
        super().__init__(controls)
        self._controls, self._canvas, self._document = controls, controls.canvas, controls.canvas.document
        self._leading = False
        self._document.replaced.connect(self._replaced)
        for signal in (controls.changed, self._document.runs_changed, self._canvas.live.changed):
            signal.connect(self._advise)
        self._replaced()

    def _replaced(self) -> None:
        self._leading = not self._document.project.reaches
        self._advise()

    def _advise(self) -> None:
        project, tool = self._document.project, self._controls.tool
        self._leading &= not self._document.runs
        welcome = advice = ""
        if tool.busy:
            pass
        elif not project.nodes and not project.backdrop:
            welcome = (
                _HOW if isinstance(tool, DrawTool) else f"Pick the Reach tool above, or press R.\n{_HOW}"
            )
        elif self._leading and project.reaches and not project.outfalls:
            advice = "Next: draw any tributaries. Then pick Outfall (O), and click where each discharger is."
        elif self._leading and project.outfalls and self._canvas.live.shown:
            advice = "Next: type your own values in the Inspector, or press Run to see what treatment buys."
        self._canvas.advise(advice, welcome)
