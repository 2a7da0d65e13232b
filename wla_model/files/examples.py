"""The example projects that ship with the product."""

from wla_model.files.project_file import read_project
from wla_model.locations import resource_path
from wla_model.project.model import Project
from wla_model.project.problems import InputError

EXAMPLES = {
    "willamette": "Willamette River: 14 dischargers, cost against performance and equity",
    "mill-creek": "Mill Creek: a small river with a tributary and surveys, to try things on",
    "weir-island": "Weir and island: backwater, nitrogen, a spill in time, and plant options",
    "gheshlagh": "Gheshlagh River: seven pollutants, for cost, equity and the quality index",
    "karoon": "Karoon River: salt and evaporation ponds, month by month for ten years",
    "six-reach": "Six-reach stream: load against equity and the oxygen standard",
    "delta": "Delta: the largest load on a loop with three outlets",
    "single-reach": "Single reach: robust loads over 15 scenarios",
    "five-reach": "Five reaches: robust loads and their trade-offs over 12 scenarios",
}
"""Each example's name, and a line about it."""


def load_example(name: str) -> Project:
    """The example project of that name."""
    if name not in EXAMPLES:
        raise InputError(f"There is no example '{name}'. The examples are {', '.join(EXAMPLES)}.")
    return read_project(resource_path("examples", f"{name}.wla")).project
