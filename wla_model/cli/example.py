"""wla example."""

from argparse import Namespace

from wla_model.cli.output import Report, table
from wla_model.files.examples import EXAMPLES, load_example
from wla_model.files.project_file import write_project


def run(arguments: Namespace) -> Report:
    """Write an example, or list them all."""
    if arguments.name is None:
        return Report({"examples": EXAMPLES}, [table(["Name", "What it is"], EXAMPLES.items(), names=2)])
    project, path = load_example(arguments.name), arguments.output or f"{arguments.name}.wla"
    write_project(path, project)
    studies = list(project.studies.ids)
    return Report({"file": path, "studies": studies}, [f"Wrote {path}. Its studies: {', '.join(studies)}."])
