"""Leads a newcomer from an empty canvas to a first study, one step at a time."""

from wla_gui.editor.controls import Controls
from wla_gui.editor.gestures.drawing import DrawTool
from wla_gui.forms.widgets import Text
from wla_model.project.elements import Outfall

_HOW = (
    "Click where it starts, click at each bend, and double-click where it ends.\n"
    "Water runs the way you draw. End a tributary on the river to join it.\n"
    "To trace a map, press B and choose its image."
)


def _has_choices(outfall: Outfall) -> bool:
    return bool(outfall.removal or outfall.plants or outfall.pond or outfall.limits)


class Guide(Text):
    """Names the next step, in a project that was opened empty, until that has a run."""

    def __init__(self, controls: Controls) -> None:
        super().__init__(colour="accent", elide=True)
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
        welcome = step = ""
        if not (project.nodes or project.backdrop or tool.busy):
            welcome = (
                _HOW if isinstance(tool, DrawTool) else f"Pick the Reach tool above, or press R.\n{_HOW}"
            )
        elif self._leading and project.reaches and not project.outfalls:
            step = "Next: place outfalls (O)"
        elif self._leading and project.outfalls and not any(map(_has_choices, project.outfalls)):
            step = "Next: select an outfall, and add its treatment"
        elif self._leading and project.outfalls and self._canvas.live.shown:
            step = "Next: Run the study (F5)"
        self.setText(step)
        self.fix_width(self.fontMetrics().horizontalAdvance(step) + 2)
        if welcome != self._canvas.welcome:
            self._canvas.welcome = welcome
            self._canvas.update()
