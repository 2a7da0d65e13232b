"""The widget that shows the river. It follows the document and the results; `Controls` works it."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import islice

from PySide6.QtCore import QEvent, QMarginsF, QPointF, Qt, QTimer
from PySide6.QtGui import QFont, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from wla_gui.document import Document
from wla_gui.editor import cues
from wla_gui.editor.backdrop import BackdropImage
from wla_gui.editor.colouring import Colouring
from wla_gui.editor.labels import Label, Layout, paint_labels
from wla_gui.editor.legend import Legend
from wla_gui.editor.picking import Picker
from wla_gui.editor.picture import Picture
from wla_gui.editor.scene import Scene
from wla_gui.editor.viewport import Box, Viewport, box_of, corners
from wla_gui.live import LiveResults
from wla_gui.theme import theme
from wla_model.project.edits import Edit
from wla_model.project.geometry import Point
from wla_model.project.model import Project
from wla_model.project.operations.defaults import SPAN_M
from wla_model.project.operations.topology import touching
from wla_model.project.problems import InputError, Ref

_MARGINS = QMarginsF(48, 36, 48, 50)
_SLOW_S = 0.04
"""A picture that takes longer to paint is stretched while the view moves, and painted when it rests."""
_MOST_BADGES = 200


class Canvas(QWidget):
    """Shows the network, its colours, its labels and the legend, and lets `overlay` paint on top."""

    def __init__(self, document: Document, live: LiveResults) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName("River network")
        self.setMinimumSize(200, 120)
        self.document, self.live = document, live
        self.view = Viewport()
        self.picture = Picture(Scene(Project()))
        self.overlay: Callable[[QPainter], None] | None = None
        self.linked: tuple[str, float] | None = None  # the cursor that the profile shares
        self._names = True
        self.welcome = ""  # how to start, shown in the middle
        self._layout: Layout | None = None
        self._labels: list[Label] | None = None
        self._keep_fitted = True
        self._moving = QTimer(self, singleShot=True, interval=150)
        self._moving.timeout.connect(self.update)
        document.replaced.connect(self._replaced)
        document.edited.connect(self._edited)
        document.selection_changed.connect(self._selected)
        document.route_changed.connect(self._show_route)
        document.units_changed.connect(self._changed)
        document.cursor_moved.connect(self._link)
        document.reveal_requested.connect(self.reveal)
        live.changed.connect(self._show_results)
        live.variable_changed.connect(self._recolour)
        theme().changed.connect(self._recolour)
        self._replaced()
        self._show_results()

    @property
    def scene(self) -> Scene:
        """What is drawn."""
        return self.picture.scene

    @property
    def picker(self) -> Picker:
        """Finds what is at a pixel."""
        return Picker(self.scene, self.view, self.picture.symbol_kinds, self.picture.selection)

    def _changed(self, boxes: Iterable[Box] | None = None) -> None:
        self.picture.spoil(boxes)
        self._layout = self._labels = None
        self.update()

    def _replaced(self) -> None:
        self.picture.scene = Scene(self.document.project)
        self.picture.colouring, self.picture.problems, self.linked = None, {}, None
        self._load_backdrop()
        self._selected()
        self._show_route()
        self.fit()
        self._changed()

    def _edited(self, edit: Edit) -> None:
        self._keep_fitted = False
        self.preview(self.document.project)

    def preview(self, project: Project) -> None:
        """Show another project, such as what a drag would make. Only what differs is drawn again."""
        shown = self.scene.project
        edit = Edit.between(shown, project)
        labels, (moved, boxes) = self._labels, self.scene.advance(project, edit.touched)
        self._changed(boxes)
        if labels is not None and project is not self.document.project:
            # During a drag the names of what moves are hidden, and the others keep still.
            reaches = (ref.id for ref in moved if ref.kind == "reaches")
            moved |= {item.ref for name in reaches for item in project.placed_on(name)}
            self._labels = [label for label in labels if label.ref and label.ref not in moved]
        if "backdrop" in edit.fields:
            if not (shown.backdrop and project.backdrop and shown.backdrop.image == project.backdrop.image):
                self._load_backdrop()
            self._changed()

    def _load_backdrop(self) -> None:
        backdrop, self.picture.backdrop = self.scene.project.backdrop, None
        try:
            self.picture.backdrop = BackdropImage(backdrop.image) if backdrop else None
        except InputError as refusal:
            text = str(refusal)  # later, since opening a project clears the notices
            QTimer.singleShot(0, self, lambda: self.document.notice.emit(text))

    def _selected(self) -> None:
        before, self.picture.selection = self.picture.selection, frozenset(self.document.selection)
        self._changed(self.scene.boxes(before ^ self.picture.selection))

    def _show_route(self) -> None:
        project = self.document.project
        route = frozenset(self.document.route(project))
        if len(route) == len(project.reaches):
            route = frozenset()  # With one way to go there is nothing to tell apart.
        before, self.picture.route = self.picture.route, route
        self._changed(self.scene.boxes(Ref("reaches", name) for name in before ^ route))

    def _show_results(self) -> None:
        problems = list(islice((item for item in self.live.outcome.problems if item.ref), _MOST_BADGES))
        badges = {item.ref: item for item in reversed(problems) if item.ref}
        if badges.keys() != self.picture.problems.keys():
            self._layout = None
        self.picture.problems = badges
        before, shown = self.picture.colouring, self.live.shown
        if not (before and shown and before.simulation.project is shown.project):
            self._show_route()
        self._recolour()

    def _recolour(self) -> None:
        shown, key, before = self.live.shown, self.live.variable, self.picture.colouring
        self.picture.colouring = None
        if shown is not None and key in shown.values:
            today, span = self.live.outcome.today, []
            if today is not None and key in today.values:
                span += [float(today.values[key].min()), float(today.values[key].max())]
            if before and before.key == key and before.simulation.project is shown.project:
                span += before.span
            self.picture.colouring = Colouring(shown, key, tuple(span))
        self.picture.spoil()
        self._labels = None
        self.update()

    def _link(self, place: tuple[str, float] | None) -> None:
        self.linked = place
        self.update()

    def show_names(self, shown: bool) -> None:
        """Show or hide the elements' names."""
        self._names = shown
        self._changed(())

    def show_arrows(self, shown: bool) -> None:
        """Show or hide the flow arrows."""
        self.picture.arrows = shown
        self._changed()

    def show_observations(self, shown: bool) -> None:
        """Show or hide the observations' symbols."""
        self.picture.observations = shown
        self._changed()

    def set_view(self, view: Viewport) -> None:
        """Show another part of the map."""
        self._keep_fitted = False
        if view != self.view:
            self.view = view
            if self.picture.seconds > _SLOW_S:
                self._moving.start()
            self._changed(())

    def fit(self) -> None:
        """Show everything, and go on doing so as the window's size changes, until the user moves on."""
        backdrop, image = self.scene.project.backdrop, self.picture.backdrop
        box = self.scene.extent() or (image.box(backdrop) if image and backdrop else (0.0, 0.0, SPAN_M, 0.0))
        self.set_view(self.view.fitted(box, _MARGINS))
        self._keep_fitted = True
        self._moving.stop()

    def reveal(self, refs: Iterable[Ref]) -> None:
        """Zoom to some elements, with enough of the river around them to know the place."""
        scene, refs = self.scene, list(refs)
        if (box := scene.extent(refs)) is None:
            return
        first = next(filter(scene.has, refs))
        if first.kind == "nodes":
            reaches = [reach.id for reach in touching(scene.project, first.id)]
        else:
            reaches = [first.id if first.kind == "reaches" else scene.project.get(first).reach]
        half = min((scene.shapes[name].length for name in reaches), default=0.0) / 4
        x, y = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
        around = box_of([*corners(box), (x - half, y - half), (x + half, y + half)])
        self.set_view(self.view.fitted(around, _MARGINS))

    def keep_in_view(self, pos: QPointF) -> QPointF:
        """Pan as little as brings a pixel well onto the canvas, and give its new place."""
        room = self.view.rect.adjusted(16, 16, -16, -36)
        inside = QPointF(
            min(max(pos.x(), room.left()), room.right()), min(max(pos.y(), room.top()), room.bottom())
        )
        if inside != pos:
            self.set_view(self.view.panned(inside - pos))
        return inside

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.view = replace(self.view, width=self.width(), height=self.height())
        if self._keep_fitted:
            self.fit()
        self._changed()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._changed(())

    @property
    def small_font(self) -> QFont:
        """The font of labels and of the legend."""
        font = self.font()
        font.setPointSizeF(max(font.pointSizeF() * 0.92, 8.0))
        return font

    def legend(self) -> Legend:
        """The scale bar and the key, as they are now."""
        picture = self.picture
        return Legend(self.document, self.view, self.small_font, picture.colouring, route=bool(picture.route))

    def labels(self) -> list[Label]:
        """The labels in view, in their places."""
        if self._labels is None:
            self.picture.refresh(self.view, self.devicePixelRatioF())
            if self._layout is None:
                self._layout = Layout(self.picture, self.small_font, [self.legend().rect], names=self._names)
            self._labels = self._layout.labels(self._worst_places())
        return self._labels

    @property
    def shown_labels(self) -> list[Label]:
        """The labels that are on the screen: none while the view of a large network is moving."""
        return [] if self._moving.isActive() else self.labels()

    def _worst_places(self) -> dict[str, Point]:
        places = {}
        for worst in self.picture.colouring.worst if self.picture.colouring else ():
            if shape := self.scene.shapes.get(worst.reach):
                variable = self.scene.project.variable(worst.key)
                name = "DO" if worst.key == "do" else variable.label
                value = self.document.text(worst.value, variable.quantity, 3)
                places[f"Worst: {name} {value}"] = shape.at(worst.share)[0]
        return places

    @property
    def lost(self) -> bool:
        """Whether there is a river, and none of it is in view."""
        return bool(self.scene.shapes) and not self.scene.reaches_in(self.view.box(self.view.rect))

    def reading(self, reach: str, at_m: float) -> str:
        """A place on a reach, and the result there."""
        text, colouring = f"{reach} at {self.document.text(at_m, 'distance', 3)}", self.picture.colouring
        if colouring and colouring.covers(reach):
            value = colouring.value(reach, at_m / self.scene.project.reaches[reach].length_m)
            text += (
                f"\n{colouring.variable.label} {self.document.text(value, colouring.variable.quantity, 3)}"
            )
        return text

    def _annotate(self, painter: QPainter, labels: list[Label]) -> None:
        paint_labels(painter, self.small_font, labels)
        for point in self._worst_places().values():
            cues.ring(painter, self.view.to_screen(point), 8, "error")
        self.legend().paint(painter)

    def paint_afresh(self, painter: QPainter) -> None:
        """Paint the map stroke by stroke, so that it is sharp at any size."""
        self.picture.refresh(self.view, self.devicePixelRatioF())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.picture.paint(painter, self.view.rect)
        self._annotate(painter, self.labels())

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._moving.isActive():
            self.picture.refresh(self.view, self.devicePixelRatioF())
        with QPainter(self) as painter:
            self.picture.show(painter, self.view)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._annotate(painter, self.shown_labels)
            painter.setFont(self.font())
            if self.welcome:
                cues.welcome(painter, self.view, "Draw your river", self.welcome)
            elif self.lost:
                cues.banner(painter, self.view, "The river is out of view. Press F to see all of it.")
            if self.overlay:
                self.overlay(painter)
