"""The solutions that the Front panel's views share, and the brush that lights some of them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from PySide6.QtCore import QObject, Signal

from wla_gui.document import Document
from wla_gui.forms.clipboard import Block
from wla_gui.plots.axes import COPIED_DIGITS, figure
from wla_gui.studies.allocation import decisions
from wla_gui.studies.controller import StudyController
from wla_gui.studies.solutions import NUMBER, Front, figures_of
from wla_model.allocation.solution import FIGURES, Objective, Solution
from wla_model.analysis.compromise import within
from wla_model.files.sheets import protect
from wla_model.hydraulics.arrays import Flags, Floats

PROVEN_GAP = 1e-6  # a smaller gap is the solver's rounding
UNPROVEN, SLACK = "Not proven optimal", "A bound does not bind"

_ONE_SOLUTION = ("least_cost", "max_load", "robust")
_MOST_BESIDE = 11


def has_one_solution(front: Front) -> bool:
    """Whether it is the optimum of a study that gives no more than one."""
    return front.feasible and front.study.kind in _ONE_SOLUTION


def figure_of(key: str) -> Objective:
    """The label and the quantity of a column."""
    return NUMBER if key == NUMBER.key else FIGURES[key]


def heading_of(document: Document, key: str) -> str:
    """A column's title, with its unit."""
    return document.heading(figure_of(key).label, figure_of(key).quantity)


def reading(document: Document, key: str, value: float) -> str:
    """Such as "Cost: 3.6 M$/yr"."""
    return f"{figure_of(key).label}: {document.text(value, figure_of(key).quantity)}"


def _beside(studies: StudyController, front: Front) -> list[Front]:
    """A lone optimum among those of its kind on today's river, by name. A repeated run counts once."""
    if not has_one_solution(front) or studies.is_stale(front.run) or (front.run and front.run.by_hand):
        return [front]
    runs = {
        run.study.model_dump_json(): run
        for run in studies.document.runs
        if run.study.kind == front.study.kind
        and len(run.solutions) == 1
        and not (run.by_hand or studies.is_stale(run))
    }
    runs.pop(front.study.model_dump_json(), None)
    others = map(Front.of_run, list(runs.values())[-_MOST_BESIDE:])
    return sorted([front, *others], key=lambda one: (one.study.id, one.run is None, one.name))


class Shown:
    """One table of solutions: those of a front, or the lone optima of several runs, a row each."""

    def __init__(self, studies: StudyController, front: Front, *, alone: bool = False) -> None:
        self.studies, self.document, self.front = studies, studies.document, front
        self.members: Sequence[Front] = [front] if alone else _beside(studies, front)
        self.several = len(self.members) > 1
        self._rows = [(member, row) for member in self.members for row in range(len(member))]
        self.columns: dict[str, Floats] = {
            key: np.concatenate([member.columns[key] for member in self.members])
            for key in front.columns
            if all(key in member.columns for member in self.members)
        }
        self.references: Sequence[Solution] = tuple(front.references.values())

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def name(self) -> str:
        """What a legend calls it."""
        if self.several:
            return f"{self.front.study.title}: {len(self)} runs"
        return self.front.name + (" (river has changed)" if self.studies.is_stale(self.front.run) else "")

    @cached_property
    def objectives(self) -> list[str]:
        """The keys of the figures that are traded against each other. A weighted sum gives way to its terms."""
        keys = [axis.key for axis in self.front.axes]
        if has_one_solution(self.front):
            return [key for key in self.solution(0).objectives if key not in keys] or keys
        return keys

    @cached_property
    def choosable(self) -> list[str]:
        """The keys of the figures to limit and weigh: `objectives`, and the solutions' other objectives."""
        if len(self) < 2:
            return []
        keys = dict.fromkeys([*self.objectives, *self.solution(0).objectives])
        return [key for key in keys if key in self.columns and key != "weighted"]

    @property
    def trial(self) -> Solution | None:
        """The trial, on show or not."""
        trial = self.studies.trying.trial
        return trial.solution if trial else None

    @property
    def asides(self) -> list[Solution]:
        """The pins, and the trial."""
        return [*self.front.pins, *filter(None, [self.trial])]

    def pick_aside(self, solution: Solution) -> None:
        """Show a pin or the trial everywhere."""
        self.studies.pick_aside(solution, self.front.study)

    def values(self, key: str) -> Floats:
        """A column, in the unit that is shown."""
        return self.document.unit(figure_of(key).quantity).shown(self.columns[key])

    def solution(self, row: int) -> Solution:
        """A row in full."""
        member, own = self._rows[row]
        return member.solution(own)

    def label(self, row: int) -> str:
        """A row's name. Among several runs it is the study's, with the time if that is needed."""
        member, own = self._rows[row]
        if not self.several:
            return member.label(own)
        twins = sum(other.study.id == member.study.id for other in self.members) > 1
        return member.name if twins else member.study.id

    @cached_property
    def named(self) -> dict[str, int]:
        """The rows that carry a label, by that label."""
        rows = range(len(self)) if self.several else self.front.landmarks.values()
        return {self.label(row): row for row in rows}

    @property
    def picked(self) -> int | None:
        """The row that is picked."""
        if self.studies.picked is None or self.studies.front is not self.front:
            return None
        return self.members.index(self.front) + self.studies.picked

    def pick(self, row: int | None) -> None:
        """Pick a row, and put its run on show if it is another's and nothing is running."""
        member, own = (self.front, None) if row is None else self._rows[row]
        if member is self.front:
            self.studies.pick(own)
        elif not self.studies.running:
            self.studies.show_run(member.run)

    def pick_reference(self, solution: Solution) -> None:
        """Show one of the `references` everywhere."""
        self.studies.pick_reference(
            next(name for name, one in self.front.references.items() if one is solution)
        )

    @cached_property
    def flags(self) -> list[str]:
        """For each row `UNPROVEN`, `SLACK` or nothing."""
        if self.front.study.method != "exact":
            return [""] * len(self)
        return [_flag(self.solution(row)) for row in range(len(self))]

    def describe(self, row: int, keys: Sequence[str] = ()) -> list[str]:
        """A row's objectives and some more of its figures, and then what is proven of it."""
        wanted = dict.fromkeys([*self.objectives, *keys])
        lines = [
            reading(self.document, key, self.columns[key][row])
            for key in wanted
            if key in self.columns and key not in (NUMBER.key, "gap")
        ]
        if self.front.study.method != "exact":
            return lines
        solution = self.solution(row)
        if (gap := solution.measures.get("gap")) is not None:
            proven = gap <= PROVEN_GAP
            lines.append(reading(self.document, "gap", 0.0 if proven else gap) + (", optimal" * proven))
        slack = [figure_of(key).label.lower() for key, bound in solution.bounds.items() if not bound.binds]
        return lines + [f"Bound does not bind: {label}" for label in slack]

    def describe_reference(self, solution: Solution) -> list[str]:
        """The figures of one of the `references`, a pin or the trial."""
        figures = figures_of(solution)
        keys = [*self.objectives, "equal_removal", "largest_violation"]
        return [reading(self.document, key, figures[key]) for key in keys if key in figures]

    def reference_record(self, solution: Solution, kind: str = "Reference") -> dict[str, str]:
        """The figures of one of the `references` or a pin, as in `records`."""
        record = {"Run": protect(self.front.name), "Solution": f"{kind}: {solution.label or ''}"}
        for key, value in figures_of(solution).items():
            shown = self.document.unit(figure_of(key).quantity).shown(value)
            record[heading_of(self.document, key)] = figure(shown, COPIED_DIGITS)
        return record

    def records(self) -> list[dict[str, str]]:
        """Each row as text by heading, with all its figures and its allocation."""
        document, records = self.document, []
        columns = {heading_of(document, key): self.values(key) for key in self.columns if key != NUMBER.key}
        for row, (member, own) in enumerate(self._rows):
            numbers = {heading: values[row] for heading, values in columns.items()}
            for one in decisions(document, member.solution(own)):
                heading = document.heading(one.label, one.quantity)
                numbers |= {f"{name}: {heading}": value for name, value in one.values.items()}
            record = {"Run": protect(member.name), "Solution": protect(member.label(own))}
            record |= {heading: figure(value, COPIED_DIGITS) for heading, value in numbers.items()}
            records.append(record | ({"Note": self.flags[row]} if any(self.flags) else {}))
        return records


def _flag(solution: Solution) -> str:
    if solution.measures.get("gap", 0.0) > PROVEN_GAP:
        return UNPROVEN
    return "" if all(bound.binds for bound in solution.bounds.values()) else SLACK


def table_of(records: Sequence[dict[str, str]]) -> Block:
    """Records under every heading that any of them has."""
    headings = list(dict.fromkeys(heading for record in records for heading in record))
    return [[*map(protect, headings)], *([record.get(name, "") for name in headings] for record in records)]


class Brush(QObject):
    """A range on any number of figures, in stored units, so that it holds while a front moves."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.ranges: dict[str, tuple[float, float]] = {}

    def put(self, key: str, ends: tuple[float, float] | None) -> None:
        """Set the range on one figure, or take it off."""
        self.ranges.pop(key, None)
        if ends is not None:
            self.ranges[key] = min(ends), max(ends)
        self.changed.emit()

    def clear(self) -> None:
        """Take every range off."""
        self.ranges = {}
        self.changed.emit()

    def in_words(self, shown: Shown) -> str:
        """Such as "12 of 100 within the limits", or nothing."""
        return f"{self.lit(shown).sum()} of {len(shown)} within the limits" if self.ranges else ""

    def lit(self, shown: Shown, but: str = "") -> Flags:
        """Which rows are within every range, leaving one figure's aside."""
        return within(
            shown.columns, {key: ends for key, ends in self.ranges.items() if key != but}, len(shown)
        )
