"""The open project, with its undo history and what the views share: selection, units and path."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QLocale, QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from wla_model.optimizers.run import Run
from wla_model.project.edits import Edit
from wla_model.project.graph import main_stem
from wla_model.project.model import Project
from wla_model.project.problems import InputError, Ref
from wla_model.project.units import System, Unit, format_number, parse_value, unit_of


class _Command(QUndoCommand):
    """The one undo command: it swaps an edit for its inverse, and the runs and selection for the other side's."""

    def __init__(
        self, document: "Document", label: str, edit: Edit, runs: tuple[Run, ...], selection: tuple[Ref, ...]
    ):
        super().__init__(label.replace("&", "&&"))
        self._document, self._edit, self._runs, self._selection = document, edit, runs, selection

    def redo(self) -> None:
        runs, selection = self._document.runs, self._document.selection
        edit = self._edit
        project, self._edit = edit.apply(self._document.project)
        runs, self._runs = self._runs, runs
        selection, self._selection = self._selection, selection
        self._document.advance(project, edit, runs, selection)

    def undo(self) -> None:
        self.redo()


class Document(QObject):
    """Every view reads `project`, changes it only through `edit`, and follows these signals."""

    replaced = Signal()  # another project was opened: rebuild everything
    edited = Signal(object)  # an Edit was applied, undone or redone: update what it touched
    runs_changed = Signal()
    selection_changed = Signal()
    units_changed = Signal()
    route_changed = Signal()  # the user picked other reaches for the profile
    cursor_moved = Signal(object)  # (reach, at_m) under the mouse on the canvas or the profile, or None
    reveal_requested = Signal(object)  # the Refs that the canvas should zoom to
    notice = Signal(str)  # a line of plain text for the user, such as why an edit was refused

    def __init__(self, project: Project | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = project or Project()
        self.runs: tuple[Run, ...] = ()
        self.path: Path | None = None
        self.selection: tuple[Ref, ...] = ()
        self.system: System = "si"
        self.undo_stack = QUndoStack(self)
        self._route: tuple[str, ...] = ()
        self._stem: tuple[Project, str | None, tuple[str, ...]] | None = None
        self._route_end = ""  # its last node when it was picked: splitting the last reach gives that another

    def replace(self, project: Project, runs: Iterable[Run] = (), path: Path | None = None) -> None:
        """Start on another project, with no history."""
        self.project, self.runs, self.path = project, tuple(runs), path
        self.selection, self._route = (), ()
        self.undo_stack.clear()
        self.replaced.emit()

    @property
    def modified(self) -> bool:
        """Whether there are changes since the last save."""
        return not self.undo_stack.isClean()

    def edit(
        self, label: str, operation: Callable[[Project], Project], select: Iterable[Ref] | None = None
    ) -> InputError | None:
        """Apply an operation as one undo step, and then select `select`.

        If the operation refuses, nothing changes: the reason goes out as a notice, and is returned.
        """
        try:
            edit = Edit.between(self.project, operation(self.project))
        except InputError as refusal:
            self.notice.emit(str(refusal))
            return refusal
        if edit:
            selection = self.selection if select is None else tuple(select)
            self.undo_stack.push(_Command(self, label, edit, self.runs, selection))
        return None

    def set_runs(self, label: str, runs: Iterable[Run]) -> None:
        """Add or delete runs, as one undo step."""
        self.undo_stack.push(_Command(self, label, Edit({}, {}), tuple(runs), self.selection))

    def advance(
        self, project: Project, edit: Edit, runs: tuple[Run, ...], selection: tuple[Ref, ...]
    ) -> None:
        """Take the state that the undo stack has reached. Views call `edit` instead."""
        runs_before, selected_before = self.runs, self.selection
        self.project, self.runs = project, runs
        if edit:
            self.selection = self._existing(selection)
            self.edited.emit(edit)
        if "cost_unit" in edit.fields:
            self.units_changed.emit()
        if runs is not runs_before:
            self.runs_changed.emit()
        if self.selection != selected_before:
            self.selection_changed.emit()

    def _existing(self, refs: Iterable[Ref]) -> tuple[Ref, ...]:
        return tuple(ref for ref in dict.fromkeys(refs) if self.project.get(ref) is not None)

    def select(self, refs: Iterable[Ref]) -> None:
        """Select elements in every view."""
        if (selection := self._existing(refs)) != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def route(self, project: Project) -> tuple[str, ...]:
        """The reaches that the profile follows in a project: the user's pick while it holds, else the main stem."""
        picked = [reach for name in self._route if (reach := project.reaches.get(name))]
        joined = all(a.to_node == b.from_node for a, b in pairwise(picked))
        if picked and joined and len(picked) == len(self._route) and picked[-1].to_node == self._route_end:
            return self._route
        through = picked[0].id if picked else None
        if self._stem is None or self._stem[0] is not project or self._stem[1] != through:
            self._stem = project, through, main_stem(project, through)  # Several views ask, and it is slow.
        return self._stem[2]

    def set_route(self, reaches: Iterable[str]) -> None:
        """Have the profile follow these reaches, given from upstream; none means the main stem."""
        self._route = tuple(reaches)
        last = self.project.reaches.get(self._route[-1]) if self._route else None
        self._route_end = last.to_node if last else ""
        self.route_changed.emit()

    def set_system(self, system: System) -> None:
        """Show SI or US customary units. No stored value changes."""
        if system != self.system:
            self.system = system
            self.units_changed.emit()

    def unit(self, quantity: str) -> Unit:
        """The unit in which a quantity is shown."""
        return unit_of(quantity, self.system, self.project.cost_unit)

    def number(self, value: float, quantity: str, digits: int = 4) -> str:
        """A stored value as the user reads it, without its unit."""
        return format_number(self.unit(quantity).shown(value), digits, QLocale().decimalPoint())

    def text(self, value: float, quantity: str, digits: int = 4) -> str:
        """A stored value as the user reads it, with its unit."""
        return f"{self.number(value, quantity, digits)} {self.unit(quantity).symbol}".rstrip()

    def heading(self, label: str, quantity: str) -> str:
        """The title of an axis or a column, with its unit."""
        symbol = self.unit(quantity).symbol
        return f"{label} ({symbol})" if symbol else label

    def parse(self, text: str, quantity: str) -> float:
        """The stored value for what the user typed. Raises `InputError`."""
        return parse_value(text, quantity, self.unit(quantity), QLocale().decimalPoint())
