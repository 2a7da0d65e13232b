"""What tools and drags have in common. The mouse and the keyboard work them alike, through a `Pointer`."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from wla_gui.document import Document
from wla_gui.editor.canvas import Canvas
from wla_model.project.geometry import Point
from wla_model.project.model import NETWORK_KINDS, Project
from wla_model.project.problems import InputError, Ref

Operation = Callable[[Project], Project]


class Pointer(NamedTuple):
    """Where the pointer is, and which keys are held."""

    pos: QPointF
    point: Point
    shift: bool = False
    control: bool = False


def add(document: Document, label: str, operation: Operation, *, only: str = "") -> InputError | None:
    """Apply an operation, and select all that it adds, or `only` the last of one kind."""
    added: list[Ref] = []

    def noting(before: Project) -> Project:
        after = operation(before)
        for kind in (only,) if only else NETWORK_KINDS:
            names = [name for name in after.table(kind).ids if name not in before.table(kind)]
            added.extend(Ref(kind, name) for name in (names[-1:] if only else names))
        return after

    return document.edit(label, noting, added)


class Gesture:
    """Something that follows the pointer, and shows what it would do."""

    hint = ""  # for the hint line
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, canvas: Canvas) -> None:
        self.canvas, self.document = canvas, canvas.document

    def move(self, pointer: Pointer) -> None:
        """The pointer has moved."""

    def paint(self, painter: QPainter, pointer: Pointer | None) -> None:
        """Paint over the network. There is no pointer while the mouse is elsewhere."""


class Drag(Gesture):
    """Lasts from a press to its release, and changes the document at most once, at the end."""

    cursor = Qt.CursorShape.ClosedHandCursor

    def __init__(self, canvas: Canvas, start: Pointer) -> None:
        super().__init__(canvas)
        self.start = start

    def click(self) -> None:
        """The button was released where it was pressed."""

    def drop(self, pointer: Pointer) -> None:
        """The button was released after a move."""

    def preview(self, operation: Operation) -> None:
        """Show what an operation would make. If it refuses, what was last shown stays."""
        try:
            self.canvas.preview(operation(self.document.project))
        except InputError:
            return


class Tool(Gesture):
    """What the pointer does between drags. It stays in hand until another is taken."""

    def press(self, pointer: Pointer) -> Drag | None:
        """The button went down. Gives the drag that this starts, if any."""
        return None

    def leave(self) -> None:
        """The pointer has left the canvas."""

    def double_click(self, pointer: Pointer) -> None:
        """The button went down a second time, which is no `press`."""

    @property
    def busy(self) -> bool:
        """Whether something is begun and not finished."""
        return False

    def finish(self, pointer: Pointer | None) -> None:
        """Complete what is begun."""

    def step_back(self) -> None:
        """Take back the last click of what is begun."""
        self.reset()

    def reset(self) -> None:
        """Drop what is begun."""
