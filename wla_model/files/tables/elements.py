"""Tables that have a row for each element. A row whose name is in the project updates that element."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from wla_model.files.tables.kinds import RECORDS
from wla_model.files.tables.merging import Names, at_row, merged, missing_column, plain_amounts, require
from wla_model.files.tables.places import locate, on_reach
from wla_model.files.tables.sheet import Sheet
from wla_model.files.tables.values import Row, rows_of
from wla_model.project.elements import Placed
from wla_model.project.model import PLACED_KINDS, Project
from wla_model.project.problems import NOUNS
from wla_model.project.table import Element
from wla_model.project.updates import value_at
from wla_model.project.validation import validated
from wla_model.project.wording import counted, quoted


@dataclass
class Draft:
    """The project so far, and what one sheet leaves for the later ones."""

    project: Project
    mouth_m: float = 0.0  # the outlet's distance from the mouth
    drawn: set[str] = field(default_factory=set)  # the nodes that have a place on the canvas
    slopes: dict[str, float] = field(default_factory=dict)
    sloping: list[str] = field(default_factory=list)  # the reaches whose channels were given


def name_rows(sheet: Sheet, rows: Sequence[Row], project: Project) -> None:
    """Spell the rows' names as the project does. Raises `InputError` if one is missing, or comes twice."""
    require(sheet, rows, "id")
    names = Names(project.table(sheet.kind).ids)
    for row in rows:
        name = row.values["id",] = names.find(row.values["id",]) or row.values["id",]
        sheet.once(name, row.number, "id")
    sheet.check()


def _require_columns(sheet: Sheet, rows: Sequence[Row], project: Project) -> None:
    """Say once that a column is missing, and not for every row."""
    new = [row for row in rows if row.values["id",] not in project.table(sheet.kind)]
    for key, info in RECORDS[sheet.kind].model_fields.items():
        given = any(path[0] == key for path in (*sheet.paths, *(it for row in new for it in row.values)))
        if new and info.is_required() and not given:
            missing_column(sheet, key, *("from_mouth", "from_top", "latitude") * (key in ("reach", "at_m")))
            break
    sheet.check()


def built(sheet: Sheet, rows: Sequence[Row], project: Project) -> list[Element]:
    """The element of each named row. Raises `InputError`."""
    _require_columns(sheet, rows, project)
    table, elements, paths = project.table(sheet.kind), [], sheet.paths
    for row in rows:
        old = table.get(row.values["id",])
        plain_amounts(sheet, row, project, row.values.get(("reach",)) or value_at(old, ("reach",)))
        if sheet.kind in ("nodes", "outfalls") and row.take("temperature_c") is not None:
            sheet.note(row.number, "the temperature, as all water takes that of its reach.", left_out=True)
        if old and any(it not in row.values and value_at(old, it) not in (None, "") for it in paths):
            sheet.note(row.number, "a blank cell leaves its value as it was. Write 'none' to empty one.")
        with at_row(sheet, row):
            element = validated(RECORDS[sheet.kind], merged(old, row.values))
            if (
                isinstance(element, Placed)
                and element.at_m > (reach := project.reaches[element.reach]).length_m
            ):
                element = element.changed(at_m=on_reach(element.at_m, reach))
            elements.append(element)
    sheet.check()
    return elements


def tell(sheet: Sheet, elements: Sequence[Element], before: Project) -> None:
    """Say how many elements are new, and which were updated."""
    table, noun = before.table(sheet.kind), NOUNS[sheet.kind]
    there = [it for it in elements if it.id in table]
    changed = [it.id for it in there if it != table[it.id]]
    parts = {
        f"{len(elements) - len(there):,} new": len(elements) - len(there),
        f"{len(changed):,} updated by name ({quoted(changed)})": len(changed),
        f"{len(there) - len(changed):,} as before": len(there) - len(changed),
    }
    counts = ", ".join(text for text, count in parts.items() if count)
    total = counted(len(elements), noun)
    sheet.read.append(f"{total}: {counts}." if there else f"{total.replace(' ', ' new ', 1)}.")


def import_elements(sheet: Sheet, draft: Draft) -> Project:
    """The project with a table of substances, nodes, scenarios, or elements that stand on reaches."""
    project = draft.project
    rows = rows_of(sheet, project)
    name_rows(sheet, rows, project)
    if sheet.kind in PLACED_KINDS:
        locate(sheet, rows, project, draft.mouth_m)
    if sheet.kind == "nodes":
        draft.drawn.update(row.values["id",] for row in rows if row.values.keys() >= {("x",), ("y",)})
    elements = built(sheet, rows, project)
    tell(sheet, elements, project)
    return project.put(*elements)
