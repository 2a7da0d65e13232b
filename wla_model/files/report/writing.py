"""Puts a report together, and writes it."""

import importlib
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from wla_model.analysis.choice import choose
from wla_model.files.imported import Step, finished
from wla_model.files.report.document import Block, Document, Section
from wla_model.files.report.facts import Facts, Subject, Work
from wla_model.files.report.sections import (
    allocation,
    assumptions,
    calibration,
    compliance,
    front,
    inputs,
    permit,
    profiles,
    record,
    river_map,
    summary,
    uncertainty,
)
from wla_model.files.report.settings import SECTIONS, Settings, check_target, usual_paper, usual_title
from wla_model.files.text import write_atomically
from wla_model.optimizers.run import Run
from wla_model.project.model import Project
from wla_model.project.units import System
from wla_model.version import __version__

_WRITERS = {"pdf": "pdf", "html": "web_page", "xlsx": "workbook"}
_BLOCKS: dict[str, Callable[[Facts], Iterator[Block]]] = {
    "map": river_map.blocks,
    "inputs": inputs.blocks,
    "assumptions": assumptions.blocks,
    "calibration": calibration.blocks,
    "front": front.blocks,
    "allocation": allocation.blocks,
    "pins": allocation.pins,
    "profiles": profiles.blocks,
    "compliance": compliance.blocks,
    "uncertainty": uncertainty.blocks,
    "permit": permit.blocks,
}


class Written(NamedTuple):
    """What a report has in it. `complies` is None for a river without standards."""

    sections: tuple[str, ...]
    complies: bool | None
    cautions: tuple[str, ...]


def _within(steps: Generator[Step[Any], None, None], start: float, end: float) -> Work[Any]:
    """Some work as a part of the whole. Gives its result."""
    result = None
    with closing(steps):
        for step in steps:
            result = step.result
            yield Step(start + (end - start) * step.progress, step.message)
    return result


def _sections(facts: Facts, settings: Settings) -> Work[dict[str, Section]]:
    yield from _within(facts.widen(), 0.05, 0.2)
    if "uncertainty" in settings.sections and facts.project.uncertainty.inputs:
        yield from _within(facts.sample(), 0.2, 0.5)
    found = {"summary": Section("Summary", list(summary.blocks(facts)))}
    for key, title in SECTIONS.items():
        yield Step(0.5, "Making the tables")
        if key in settings.sections and (blocks := list(_BLOCKS[key](facts))):
            found[key] = Section(title, blocks)
    return found | {"record": Section("Record", list(record.blocks(facts)))}


def report_steps(subject: Subject, path: Path, settings: Settings) -> Iterator[Step[Written]]:
    """Write a report in the format that its name ends in. Until the last step, the file is not touched.

    Raises `InputError`.
    """
    writer = importlib.import_module(f"wla_model.files.report.writers.{_WRITERS[check_target(path)]}")
    yield Step(0.0, "Simulating the river")
    facts = Facts(subject, settings.system)
    sections = yield from _sections(facts, settings)
    document = Document(
        settings.title.strip() or usual_title(facts.project.name),
        settings.author.strip(),
        " · ".join(filter(None, [settings.author.strip(), date.today().isoformat()])),
        f"River WLA {__version__} · inputs {facts.project.inputs_hash(facts.study)}",
        settings.paper or usual_paper(settings.system),
        list(sections.values()),
    )
    write_atomically(path, (yield from _within(writer.write(document), 0.5, 1.0)))
    yield Step(1.0, result=Written(tuple(sections), facts.complies, tuple(facts.cautions)))


def write_report(
    path: str | Path,
    project: Project,
    run: Run | None = None,
    solution: str | None = None,
    *,
    title: str = "",
    author: str = "",
    units: System = "si",
) -> None:
    """Write the report on a run's compromise, or on the `solution` of that name; with no run, on today's treatment.

    The file's ending gives the format: .pdf, .html or .xlsx. Raises `InputError`.
    """
    runs = [run] if run else []
    subject = Subject(project, choose(runs, solution), runs)
    finished(report_steps(subject, Path(path), Settings(title, author, system=units)))
