"""Commands that work along a path: the selected reaches, or the profile's."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QComboBox, QWidget

from wla_gui.editor.actions import make_action
from wla_gui.editor.canvas import Canvas
from wla_gui.editor.colouring import round_step
from wla_gui.editor.prompt import Prompt
from wla_model.project.graph import main_stem
from wla_model.project.model import PLACED_KINDS, Project
from wla_model.project.operations.beds import set_slope, slope_of
from wla_model.project.operations.defaults import SLOPE
from wla_model.project.operations.placing import space_checkpoints
from wla_model.project.operations.topology import path_through, touching
from wla_model.project.problems import InputError

Path = tuple[str, ...]


class PathCommands(QObject):
    """Checkpoints at a spacing, a slope, and the profile of the selection."""

    def __init__(self, editor: QWidget, canvas: Canvas) -> None:
        super().__init__(editor)
        self._canvas, self._document = canvas, canvas.document
        action = partial(make_action, editor)
        self.actions = [
            action("C&heckpoints along a path…", self._space_checkpoints, "Shift+C", "dots-horizontal"),
            action("Sl&ope along a path…", self._set_slope, "Shift+L", "slope-downhill"),
            action("Show in the pro&file", self._show_in_profile, "Shift+P", "chart-bell-curve-cumulative"),
        ]

    def _selected_reaches(self) -> list[str]:
        """The selected reaches or, without any, those that the selection stands on."""
        project, selection = self._document.project, self._document.selection
        nodes = (touching(project, ref.id)[:1] for ref in selection if ref.kind == "nodes")
        return [ref.id for ref in selection if ref.kind == "reaches"] or [
            *(project.get(ref).reach for ref in selection if ref.kind in PLACED_KINDS),
            *(reach.id for reaches in nodes for reach in reaches),
        ]

    def _show_in_profile(self) -> None:
        """One reach gives the whole way through it, several the stretch they span, none the main stem."""
        project, reaches = self._document.project, self._selected_reaches()
        path = main_stem(project, reaches[0]) if len(reaches) == 1 else path_through(project, reaches)
        if reaches and not path:
            self._document.notice.emit("No one path runs through all that is selected.")
        else:
            self._document.set_route(path)

    def _length(self, path: Path) -> float:
        return sum(self._document.project.reaches[name].length_m for name in path)

    def _paths(self) -> dict[Path, str]:
        """The paths on offer, the likeliest first."""
        project = self._document.project
        chosen = [ref.id for ref in self._document.selection if ref.kind == "reaches"]
        offers = {path_through(project, chosen): "Selection"}
        offers.setdefault(self._document.route(project), "Profile path")
        return {path: title for path, title in offers.items() if path}

    def _ask(
        self,
        title: str,
        label: str,
        quantity: str,
        suggest: Callable[[Path], float],
        operation: Callable[[Project, Path, float], Project],
    ) -> None:
        offers, document = self._paths(), self._document
        paths = list(offers)
        chooser = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        chooser.setMinimumContentsLength(36)
        for path, name in offers.items():
            ends = " to ".join(dict.fromkeys((path[0], path[-1])))
            chooser.addItem(f"{name}: {ends} ({document.text(self._length(path), 'distance', 3)})")

        def apply(value: float) -> InputError | None:
            path = paths[chooser.currentIndex()]
            return document.edit(title, lambda project: operation(project, path, value))

        prompt = Prompt(self._canvas, title, label, quantity, suggest(paths[0]), apply)
        prompt.add_row("&Along", chooser)
        prompt.open()

    def _space_checkpoints(self) -> None:
        unit = self._document.unit("distance")

        def suggest(path: Path) -> float:
            return unit.stored(round_step(unit.shown(self._length(path) / 8)))

        self._ask("Place checkpoints", "&Spacing", "distance", suggest, space_checkpoints)

    def _set_slope(self) -> None:
        def suggest(path: Path) -> float:
            project = self._document.project
            reaches = [project.reaches[name] for name in path]
            fall = sum((slope_of(project, reach) or 0.0) * reach.length_m for reach in reaches)
            return fall / self._length(path) if fall > 0 else SLOPE

        self._ask("Set slope", "Bed &slope", "slope", suggest, set_slope)
