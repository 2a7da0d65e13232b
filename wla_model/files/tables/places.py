"""Turns river kilometres and miles, or latitudes and longitudes, into places on reaches."""

from bisect import bisect
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, product

import numpy as np

from wla_model.files.numbers import number
from wla_model.files.tables.merging import Names, referred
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
_WITHIN_M = 1000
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


def _from_top(sheet: Sheet, rows: Iterable[Row], project: Project) -> None:
    """Place rows by their distance down the main stem."""
    stem = [project.reaches[name] for name in main_stem(project)]
    tops = list(accumulate((it.length_m for it in stem), initial=0.0))
    for row in rows:
        distance, at = row.values["from_top",], bisect(tops, row.values["from_top",], hi=len(stem)) - 1
        if not stem or not 0 <= distance <= tops[-1] + _ROUNDING * stem[-1].length_m:
            sheet.fault(
                row.number, sheet.column("from_top"), f"the main stem is {tops[-1] / 1000:g} km long."
            )
        elif row.values.setdefault(("reach",), stem[at].id) != stem[at].id:
            sheet.fault(
                row.number, sheet.column("reach"), f"that far down the main stem is reach '{stem[at].id}'."
            )
        else:
            row.values["at_m",] = min(round(distance - tops[at], 4), stem[at].length_m)


def _degrees(sheet: Sheet, row: Row, key: str, most: float) -> float:
    text = row.line.text(column.at) if (column := sheet.column(key)) else ""
    if not abs(value := number(text.replace(",", ".").rstrip("° "), ".")) <= most:
        sheet.fault(row.number, column, f"the {key} must be in decimal degrees, such as -38.25.")
    return value


def _on_the_map(sheet: Sheet, rows: Sequence[Row], project: Project) -> None:
    """Place rows at the nearest point of the river."""
    if not (project.geography and project.geography.crs):
        known = Names(project.table(sheet.kind).ids)
        for row in rows:
            if ("station",) in row.values or known.find(row.values.get(("id",), "")):
                sheet.note(
                    row.number, "the latitude and longitude, as the river is not from a map.", left_out=True
                )
            else:
                text = "the river is not from a map, so give a reach and a position, or a distance from the mouth."
                sheet.fault(row.number, sheet.column("latitude"), text)
        return
    import shapely

    from wla_model.files.gis.points import nearest_places
    from wla_model.files.gis.projection import DEGREES, Frame

    degrees = [(_degrees(sheet, row, "longitude", 360), _degrees(sheet, row, "latitude", 90)) for row in rows]
    sheet.check()
    points = Frame(DEGREES).drawn(np.asarray(shapely.points(degrees)), project.geography.crs)
    places = nearest_places(project, points)
    for row, (reach, at_m, gap_m) in zip(rows, places, strict=True):
        if gap_m > _WITHIN_M:
            text = f"it lies {gap_m / 1000:,.1f} km from the river. South and west are negative."
            sheet.fault(row.number, sheet.column("latitude"), text)
        elif row.values.setdefault(("reach",), reach) != reach:
            sheet.fault(row.number, sheet.column("reach"), f"the nearest reach is '{reach}'.")
        row.values["at_m",] = at_m
    furthest = max(place.gap_m for place in places)
    sheet.assumed.append(
        f"Each goes to the nearest place on the river. The furthest lay {furthest:.0f} m from it."
    )


def _by_other_means(sheet: Sheet, rows: Sequence[Row], project: Project) -> None:
    """For the rows that have neither a position nor a distance from the mouth."""
    for keys, place in ((("from_top",), _from_top), (("latitude", "longitude"), _on_the_map)):
        given = [row for row in rows if any((key,) in row.values for key in keys)]
        if lacking := [row for row in given if not row.values.keys() & {("at_m",), ("from_mouth",)}]:
            place(sheet, lacking, project)
        for row, key in product(given, keys):
            row.take(key)
    sheet.check()


def locate(sheet: Sheet, rows: Sequence[Row], project: Project, mouth_m: float) -> None:
    """Give the rows their reach and position, by whatever tells their place. Raises `InputError`.

    `mouth_m` is the outlet's own distance from the mouth, unless the user says otherwise.
    """
    if not project.reaches:
        raise InputError("The river has no reaches for these to stand on. Import or draw them first.")
    referred(sheet, rows, "reach", project, "reaches")
    _by_other_means(sheet, rows, project)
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
