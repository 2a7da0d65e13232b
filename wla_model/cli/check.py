"""wla check."""

from argparse import Namespace
from typing import Any

from wla_model.cli.output import Report, problem_data, shown
from wla_model.files.project_file import read_project
from wla_model.project.checks import check
from wla_model.project.model import NETWORK_KINDS, Project
from wla_model.project.problems import InputError
from wla_model.quality.river import simulate


def counted(project: Project) -> dict[str, Any]:
    """How many elements of each kind a project has, and how long its river is."""
    counts = {kind: len(project.table(kind)) for kind in (*NETWORK_KINDS, "scenarios", "studies")}
    return {"counts": counts, "length_m": float(sum(reach.length_m for reach in project.reaches))}


def run(arguments: Namespace) -> Report:
    """List what is wrong with a project, and what only a simulation shows."""
    project, problems = Project(), []
    try:
        project = read_project(arguments.file).project
        problems = check(project)
        if not any(problem.severity == "error" for problem in problems):
            problems += simulate(project).warnings
    except InputError as refusal:
        problems = [*refusal.problems, *problems]
    size = counted(project)
    counts, length = size["counts"], size["length_m"]
    errors = [problem.message for problem in problems if problem.severity == "error"]
    listed = ", ".join(f"{kind} {count}" for kind, count in counts.items() if count)
    text = [f"{project.name}: {listed}; {shown(length, 'distance')} km of river."] if listed else []
    text.append(
        "\n".join(f"{item.severity.capitalize()}: {item.message}" for item in problems) or "No problems."
    )
    data = size | {"problems": problem_data(problems)}
    said = str(InputError(item for item in problems if item.severity == "error")) if arguments.json else ""
    return Report(data, text, 2 if errors else 0, said or (f"{arguments.file} has errors." if errors else ""))
