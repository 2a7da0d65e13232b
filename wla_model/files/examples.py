"""The example projects that ship with the product."""

from wla_model.files.project_file import read_project
from wla_model.locations import resource_path
from wla_model.project.model import Project
from wla_model.project.problems import InputError

EXAMPLES = {
    "willamette": "Willamette River: 14 dischargers, cost against performance and equity",
    "mill-creek": "Mill Creek: a small river with a tributary, to try things on",
}
"""Each example's name, and a line about it."""


def load_example(name: str) -> Project:
    """The example project of that name."""
    if name not in EXAMPLES:
        raise InputError(f"There is no example '{name}'. The examples are {', '.join(EXAMPLES)}.")
    return read_project(resource_path("examples", f"{name}.wla")).project
