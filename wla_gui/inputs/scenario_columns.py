"""The columns that a sheet of scenarios can have, and what each is in the river itself."""

from collections.abc import Iterator
from dataclasses import replace

from wla_gui.document import Document
from wla_gui.forms.cells import Column
from wla_gui.forms.slots import Slot, show
from wla_model.analysis.uncertainty.inputs import targets
from wla_model.project.elements import Node
from wla_model.project.fields import describe
from wla_model.project.model import Project
from wla_model.project.scenarios import (
    MAX_FACTOR,
    SCALED_RATES,
    ConditionChanges,
    InflowChanges,
    NodeChanges,
    Scenario,
)
from wla_model.project.settings import Rates
from wla_model.project.updates import Path, value_at

NAME, PROBABILITY = (Column(Slot((name,), describe(Scenario)[name])) for name in ("id", "probability"))
CONDITIONS = [("conditions", name) for name in describe(ConditionChanges)]
FACTORS = [("rate_factors", name) for name in SCALED_RATES]
TEMPERATURE = ("conditions", "temperature_c")

_FACTOR = replace(
    describe(Scenario)["rate_factors"],
    shape="number",
    optional=True,
    empty="1",
    minimum=0.0,
    maximum=MAX_FACTOR,
)


def flow_of(node: str) -> Path:
    """The path of a node's flow in a scenario."""
    return "nodes", node, "inflow", "flow_m3s"


def boundaries(project: Project) -> list[str]:
    """The nodes at which water enters, and then the outlets."""
    entries = [node.id for node in project.nodes if node.inflow or not project.entering(node.id)]
    return list(dict.fromkeys([*entries, *(name for name in project.nodes.ids if not project.leaving(name))]))


def node_paths(project: Project, name: str, keys: tuple[str, ...]) -> list[Path]:
    """What it makes sense to vary at a node, in a river that carries the constituents `keys`."""
    node, outlet = project.nodes[name], not project.leaving(name)
    paths: list[Path] = []
    if node.inflow or not outlet:
        five_day = node.inflow is not None and "bod5" in node.inflow.quality
        own = ("bod5" if key == "bod" and five_day else key for key in keys)
        paths += [flow_of(name), *(("nodes", name, "inflow", "quality", key) for key in own)]
    return [*paths, ("nodes", name, "depth_m")] if outlet else paths


def factor_paths(project: Project) -> list[Path]:
    """The factors on those rates that act in a river."""
    return [path for path in FACTORS if targets(project, "reaches", path[1])]


def paths_in(scenario: Scenario) -> Iterator[Path]:
    """Everything that a scenario sets."""
    yield from (("conditions", name) for name, value in scenario.conditions if value is not None)
    yield from (("rate_factors", name) for name in scenario.rate_factors)
    for name, change in scenario.nodes.items():
        if change.inflow.flow_m3s is not None:
            yield flow_of(name)
        yield from (("nodes", name, "inflow", "quality", key) for key in change.inflow.quality)
        if change.depth_m is not None:
            yield "nodes", name, "depth_m"


def column_at(project: Project, path: Path) -> Column:
    """The column of a condition, a factor on a rate, or a value at a node."""
    if path[0] == "conditions":
        return Column(Slot(path, describe(ConditionChanges)[path[1]]))
    if path[0] == "rate_factors":
        spec = replace(_FACTOR, name=path[1], key=path[1], label=describe(Rates)[path[1]].label)
        return Column(Slot(path, spec), "Factor")
    if path[3:4] == ("quality",):
        entry = Slot(path[:-1], describe(InflowChanges)["quality"]).constituent(project, path[-1]).spec
        spec = replace(entry, empty="as the river", help="", minimum=0.0, maximum=1e12)
    elif path[2] == "depth_m":
        spec = replace(describe(NodeChanges)["depth_m"], help=describe(Node)["depth_m"].help)
    else:
        spec = describe(InflowChanges)["flow_m3s"]
    return Column(Slot(path, spec), path[1])


def river_value(document: Document, column: Column) -> str:
    """What a scenario has where it says nothing."""
    project, path = document.project, column.slot.path
    if path[0] == "rate_factors":
        return "1"
    if path[0] == "conditions":
        value, otherwise = value_at(project, path), "by formula"
    else:
        node = project.nodes.get(path[1])
        value = value_at(node, path[2:])
        if node and node.inflow and path[3:] == ("quality", "bod"):
            value = node.inflow.concentration("bod")
        otherwise = {"depth_m": "normal", "do": "saturated"}.get(path[-1], "0")
    return show(document, column.slot.spec, value) or otherwise
