"""Turns river kilometres and miles, which count from the mouth, into places on reaches."""

from collections.abc import Iterable
from functools import cached_property

from wla_model.files.tables.merging import referred
from wla_model.files.tables.sheet import Question, Sheet
from wla_model.files.tables.values import Row
from wla_model.project.elements import Reach
from wla_model.project.graph import main_stem
from wla_model.project.model import Project
from wla_model.project.operations.topology import downstream_order
from wla_model.project.problems import InputError
from wla_model.project.units import Unit, parse_value, unit_of
from wla_model.project.wording import quoted

_ROUNDING = 1e-3  # of a length
_BRANCHES = {"main": "On the main stem"}


class _River:
    """Distances along the shortest way to an outlet."""

    def __init__(self, sheet: Sheet, project: Project, mouth_m: float, unit: Unit) -> None:
        self._sheet, self._project, self._unit = sheet, project, unit
        self._ends: dict[str, float] = {}
        for node in reversed(downstream_order(project, project.nodes.ids)):
            ways = [it for it in project.leaving(node) if it.to_node in self._ends]
            self._ends[node] = min((self._ends[it.to_node] + it.length_m for it in ways), default=mouth_m)

    @cached_property
    def _stem(self) -> set[str]:
        return set(main_stem(self._project))

    def _at(self, reach: Reach, distance: float) -> float:
        return round(self._ends[reach.to_node] + reach.length_m - distance, 4)

    def _shown(self, distance: float) -> str:
        return f"{self._unit.shown(distance):.6g} {self._unit.symbol}"

    def place(self, row: Row, distance: float, named: str | None) -> tuple[str, float]:
        """The reach and the position. At a node it is the top of the reach below. Raises `InputError`."""
        among = [self._project.reaches[named]] if named else list(self._project.reaches)
        found = [it for it in among if 0 <= self._at(it, distance) < it.length_m] or [
            it for it in among if abs(self._at(it, distance) / it.length_m - 0.5) <= 0.5 + _ROUNDING
        ]
        if not found:
            low = min(self._ends[it.to_node] for it in among)
            high = max(self._ends[it.to_node] + it.length_m for it in among)
            where = f"reach '{named}'" if named else "the river"
            span = f"{self._shown(low)} to {self._shown(high)}"
            raise InputError(
                f"{self._shown(distance)} is not on {where}, which runs from {span} above the mouth."
            )
        if len(found) > 1:
            text = (
                f"Row {row.number}, {self._sheet.column('from_mouth')}: {self._shown(distance)} from the mouth "
                f"could be on {quoted(it.id for it in found)}. Name its reach in a column 'Reach', or choose."
            )
            if on_stem := [it for it in found if it.id in self._stem]:
                self._sheet.ask("branch", "Where branches leave doubt", _BRANCHES, text)
            else:
                raise InputError(f"it could be on {quoted(it.id for it in found)}. Name its reach.")
            found = on_stem
        return found[0].id, min(max(self._at(found[0], distance), 0.0), found[0].length_m)


def _river(sheet: Sheet, project: Project, mouth_m: float) -> _River:
    column = sheet.column("from_mouth")
    unit = column.unit if column and column.unit else unit_of("distance")
    text = sheet.answer("mouth") or f"{unit.shown(mouth_m):.10g} {unit.symbol}"
    sheet.questions["mouth"] = Question("mouth", "The outlet's distance from the mouth", {}, text)
    if sheet.answer("mouth"):
        mouth_m = parse_value(text, "distance", unit)
    else:
        sheet.assumed.append(f"The river's outlet is {text} from the mouth.")
    return _River(sheet, project, mouth_m, unit)


def locate(sheet: Sheet, rows: Iterable[Row], project: Project, mouth_m: float) -> None:
    """Give the rows that have a distance from the mouth their reach and position. Raises `InputError`.

    `mouth_m` is the outlet's own distance from the mouth, unless the user says otherwise.
    """
    if not project.reaches:
        raise InputError("The river has no reaches for these to stand on. Import or draw them first.")
    referred(sheet, rows, "reach", project, "reaches")
    river, places = None, dict[tuple[float, str | None], tuple[str, float]]()
    for row in rows:
        if (distance := row.take("from_mouth")) is None:
            if ("at_m",) in row.values and ("reach",) not in row.values and len(project.reaches) == 1:
                row.values["reach",] = next(iter(project.reaches.ids))
            continue
        if ("at_m",) in row.values:
            sheet.note(row.number, "the distance from the mouth, since there is a position.", left_out=True)
            continue
        river = river or _river(sheet, project, mouth_m)
        try:
            if (key := (distance, row.values.get(("reach",)))) not in places:
                places[key] = river.place(row, *key)
            row.values["reach",], row.values["at_m",] = places[key]
        except InputError as refusal:
            if "branch" in sheet.questions and not sheet.questions["branch"].answer:
                raise
            sheet.fault(row.number, sheet.column("from_mouth"), str(refusal))
    sheet.check()


def on_reach(at_m: float, reach: Reach) -> float:
    """A position, which may be past the reach's end only by rounding. Raises `InputError`."""
    if at_m > reach.length_m * (1 + _ROUNDING):
        raise InputError(f"at_m is {at_m:g} m, but reach '{reach.id}' is only {reach.length_m:g} m long.")
    return min(at_m, reach.length_m)
