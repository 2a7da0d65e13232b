"""wla optimize."""

from argparse import Namespace
from collections.abc import Iterator

from wla_model.analysis.compromise import COMPROMISE, front_of, landmarks
from wla_model.cli.output import Report, solution_data, warned
from wla_model.cli.program import INTERRUPTED
from wla_model.cli.progress import followed
from wla_model.cli.solutions import front_table, in_full
from wla_model.files.project_file import read_project, write_project
from wla_model.optimizers.registry import chosen_study, start
from wla_model.optimizers.run import Run
from wla_model.project.methods import METHODS
from wla_model.project.model import Project

_MOST_ROWS = 40


def run(arguments: Namespace) -> Report:
    """Run a study. Ctrl+C stops it, and gives the front so far."""
    project = read_project(arguments.file).project
    last, stopped = followed(
        start(project, chosen_study(project, arguments.study, arguments.method, arguments.seed)),
        may_stop=True,
    )
    result = last.result()
    if arguments.save:
        project_now, runs = read_project(arguments.file)  # it may have been saved from the window meanwhile
        write_project(arguments.file, project_now, (*runs, result))
    marks = landmarks(front_of(result), result.axes)
    data = result.model_dump(mode="json", exclude={"solutions", "references"}) | {
        "solutions": [solution_data(solution) for solution in result.solutions],
        "references": [solution_data(solution) for solution in result.references],
        "landmarks": marks,
    }
    status = INTERRUPTED if stopped else 0 if result.solutions else 3
    said = "Stopped early." if stopped else "" if result.solutions else "No feasible allocation was found."
    return Report(data, [*_text(project, result, marks), *warned(result.warnings)], status, said)


def _text(project: Project, result: Run, marks: dict[str, int]) -> Iterator[str]:
    solutions, study = result.solutions, result.study
    yield f"{study.id}: {study.title}, by {METHODS[study.method]}, in {result.seconds:.1f} s."
    if len(solutions) > 1:
        rows = sorted({*range(0, len(solutions), -(-len(solutions) // _MOST_ROWS)), *marks.values()})
        names = [
            " ".join([str(row + 1), *(label for label, at in marks.items() if at == row)]) for row in rows
        ]
        yield front_table(project, [solutions[row] for row in rows], names)
        if len(rows) < len(solutions):
            yield f"These are {len(rows)} of {len(solutions)} solutions. --json gives them all, with their allocations."
    if solutions:
        row = marks.get(COMPROMISE, 0)
        yield from in_full(
            project, solutions[row].changed(label=COMPROMISE) if len(solutions) > 1 else solutions[0]
        )
    if result.references:
        yield front_table(project, result.references, [item.label or "" for item in result.references])
