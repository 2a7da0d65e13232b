"""Reads files of tables into a project, each sheet after those that it refers to."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from wla_model.files.cells import ENCODINGS, Cells, sheets_of_file
from wla_model.files.headings import caveat
from wla_model.files.imported import Imported, Step
from wla_model.files.questions import Answers
from wla_model.files.tables.elements import Draft, import_elements
from wla_model.files.tables.kinds import GUIDE, KINDS
from wla_model.files.tables.layout import choose_kinds, lay_out_sheet
from wla_model.files.tables.monitoring import import_monitoring
from wla_model.files.tables.observations import import_observations
from wla_model.files.tables.reaches import completed, import_bends, import_reaches
from wla_model.files.tables.series import import_series_table
from wla_model.files.tables.settings import import_scenario_nodes, import_settings, import_standards
from wla_model.files.tables.sheet import LEAVE_OUT, Sheet
from wla_model.files.tables.treatment import import_costs, import_plants, import_treatment
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.wording import quoted

MAX_SHEETS = 100

_IMPORTERS: dict[str, Callable[[Sheet, Draft], Project]] = {
    "settings": import_settings,
    "reaches": import_reaches,
    "bends": import_bends,
    "observations": import_observations,
    "standards": import_standards,
    "costs": import_costs,
    "treatment": import_treatment,
    "plants": import_plants,
    "scenario_nodes": import_scenario_nodes,
    "series": import_series_table,
    "monitoring": import_monitoring,
}


@dataclass(frozen=True)
class Trial:
    """How each sheet was read. There is an import only if none has `problems`."""

    sheets: Sequence[Sheet]
    imported: Imported | None
    problems: tuple[str, ...] = ()  # those of the first sheet that has any, which may cause the later ones
    failed: Sheet | None = None


def load(paths: Sequence[Path], answers: Answers) -> Iterator[Step[dict[str, Cells]]]:
    """The cells of each sheet, by its name: that of a workbook's sheet, or of a text file. Raises `InputError`."""
    found: dict[str, Cells] = {}
    for number, path in enumerate(paths):
        yield Step(number / len(paths), f"Reading {path.name}")
        try:
            for cells in sheets_of_file(
                path, answers.get(f"{path.stem}.encoding", answers.get("encoding", ""))
            ):
                if {"QUAL2K", "Headwater", "Point Sources"} <= set(cells.sheets):
                    raise InputError(
                        "This is a workbook of QUAL2K or QUAL2Kw. Import the .q2k file that it writes."
                    )
                name = cells.sheet or path.stem
                ways = (name, f"{name} in {path.name}", f"{name} {len(found) + 1}")
                found[next(it for it in ways if it not in found)] = cells
                if max(len(found), len(cells.sheets)) > MAX_SHEETS:
                    raise InputError(f"There are over {MAX_SHEETS} sheets, the most for one import.")
                yield Step(number / len(paths), f"Reading {name}")
        except InputError as refusal:
            raise InputError(
                str(refusal) if path.name in str(refusal) else f"{path.name}: {refusal}"
            ) from None
    yield Step(1.0, "", found)


def _adopt_cost_unit(sheet: Sheet, draft: Draft) -> None:
    """A project that has no costs yet takes the table's unit for them."""
    project = draft.project
    units = {it.written for it in sheet.columns if it.target and it.target.quantity == "cost" and it.written}
    priced = any(
        it.plants or it.pond or any(each.cost for each in it.removal.values()) for it in project.outfalls
    )
    if (
        len(units) == 1
        and not priced
        and " or " not in (unit := units.pop())
        and unit.casefold() != project.cost_unit.casefold()
    ):
        draft.project = project.changed(cost_unit=unit)
        sheet.read.append(f"The unit of cost is now '{unit}'.")
        for column in sheet.columns:
            if column.target and column.target.quantity in ("cost", "capital"):
                column.unit = column.target.unit(column.written, draft.project)


def _import(sheet: Sheet, draft: Draft) -> None:
    lay_out_sheet(sheet, draft.project)
    sheet.check()
    if not sheet.lines:
        return
    _adopt_cost_unit(sheet, draft)
    sheet.project = draft.project
    draft.project = _IMPORTERS.get(sheet.kind, import_elements)(sheet, draft)
    sheet.check()
    for column in sheet.columns:
        if column.target and column.rank >= 0 and any(line.text(column.at) for line in sheet.lines):
            sheet.assumed += filter(None, [caveat(column.target.constituent, column.heading)])
            if (
                sheet.kind == "outfalls"
                and column.target.constituent
                and column.heading.lower().startswith("eff")
            ):
                sheet.assumed.append(
                    "The effluent's values stand as those before treatment: any removal comes on top."
                )


def _with_kinds(sheet: Sheet, text: str) -> str:
    """The usual kinds are named. An answer that is none brings up them all."""
    usual = dict.fromkeys(("reaches", "outfalls", "observations", "costs", "series", *KINDS))
    return sheet.with_key(text, "kind", usual, 6)


def _nothing_read(sheets: Sequence[Sheet]) -> str:
    for sheet in sheets:
        if sheet.kind == LEAVE_OUT and sheet.cells.lines and sheet.name != GUIDE and not sheet.answer("kind"):
            widest = max(sheet.cells.lines[:20], key=lambda line: line.width)
            headings = quoted((f"{cell!s:.30}" for cell in widest.cells if cell != ""), 4)
            text = f"{sheet.name}: The headings {headings} are not those of any table."
            return _with_kinds(sheet, f"{text} Choose its kind, or see the template.")
    return "There are no rows to import."


def try_import(project: Project, tables: dict[str, Cells], answers: Answers) -> Iterator[Step[Trial]]:
    """Import every sheet that can be, and note what is wrong with the others."""
    sheets = [Sheet(name, cells, answers) for name, cells in tables.items()]
    yield Step(0.0, "Looking at the headings")
    choose_kinds(sheets, project)
    ordered = sorted(sheets, key=lambda sheet: [LEAVE_OUT, *KINDS].index(sheet.kind))
    draft = Draft(project)
    for number, sheet in enumerate(ordered):
        yield Step(number / len(sheets), f"Checking {sheet.name}")
        sheet.assumed += sheet.cells.notes
        try:
            if sheet.cells.encoding:
                sheet.ask("encoding", "Letters", ENCODINGS, "Choose the encoding.", sheet.cells.encoding)
            if sheet.kind != LEAVE_OUT:
                _import(sheet, draft)
            elif sheet.cells.lines and sheet.name != GUIDE:
                why = "is hidden" if sheet.cells.hidden else "is not one of the tables"
                sheet.left_out.append("The whole sheet" + f", which {why}" * (not sheet.answer("kind")) + ".")
        except InputError as refusal:
            sheet.problems = [problem.message for problem in refusal.problems]
            if sheet.guessed and sheet.faulty == {(sheet.top, -1)}:
                text = f"If it is not of the kind '{KINDS[sheet.kind].title}', choose its kind."
                sheet.problems.append(_with_kinds(sheet, text))
    if failed := next((sheet for sheet in ordered if sheet.problems), None):
        yield Step(
            1.0, "", Trial(sheets, None, tuple(f"{failed.name}: {it}" for it in failed.problems), failed)
        )
    elif not any(sheet.read for sheet in sheets):
        yield Step(1.0, "", Trial(sheets, None, (_nothing_read(sheets),)))
    else:
        imported = Imported(project)
        for sheet in ordered:
            parts = (tuple(f"{sheet.name}: {text}" for text in part) for part in sheet.sentences())
            imported = imported.then(Imported(project, *parts))
        yield Step(1.0, "", Trial(sheets, imported.then(completed(draft, project))))
