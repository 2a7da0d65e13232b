"""Scenarios: other flows, control depths, boundary quality, weather and rates, each with its probability."""

import functools
import json
import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, ClassVar, Self

from pydantic import Field, field_validator

from wla_model.project.elements import Node, Reach
from wla_model.project.fields import Number, Record, field
from wla_model.project.problems import InputError
from wla_model.project.settings import DEFAULT_RATES, MAX_TEMPERATURE
from wla_model.project.sources import MAX_FLOW, Concentration, Inflow
from wla_model.project.table import Element, Table

if TYPE_CHECKING:
    from wla_model.project.model import Project

MAX_SCENARIOS = 2000
MAX_FACTOR = 1000.0

SCALED_RATES = tuple(name for name in DEFAULT_RATES if name != "reaeration_factor")
"""The rates that a factor can be put on."""

SETS = (("nodes",), ("conditions", "rate_factors"))
"""The fields of a scenario that go with its flows, and those that go with its weather."""

_SAME = "as the river"


def scalable(project: "Project", reach: Reach, rate: str) -> tuple[str, float]:
    """The field by which a reach's rate is scaled, and its value: 0 for dispersion that a formula gives."""
    if rate == "reaeration" and isinstance(project.rate(rate, reach), str):
        rate = "reaeration_factor"
    value = project.rate(rate, reach)
    return rate, 0.0 if isinstance(value, str) else value


class ConditionChanges(Record):
    """Conditions that differ from the river's."""

    temperature_c: Number | None = field(
        "Water temperature", None, "temperature", ge=0, le=MAX_TEMPERATURE, empty=_SAME
    )
    do_saturation_mg_l: Number | None = field(
        "DO saturation", None, "concentration", ge=1, le=25, empty=_SAME
    )
    elevation_m: Number | None = field("Elevation", None, "length", ge=-500, le=6000, empty=_SAME)
    salinity_g_l: Number | None = field("Salinity", None, "salinity", ge=0, le=60, empty=_SAME)
    wind_m_s: Number | None = field("Wind speed", None, "wind", ge=0, le=40, empty=_SAME)


class InflowChanges(Record):
    """An inflow's flow and quality, where they differ."""

    flow_m3s: Number | None = field("Flow", None, "flow", ge=0, le=MAX_FLOW, empty=_SAME)
    quality: dict[str, Concentration] = field("Quality", {}, "constituent")


class NodeChanges(Record):
    """A node's control depth and inflow, where they differ."""

    depth_m: Number | None = field("Control depth", None, "length", ge=0.001, le=1000, empty=_SAME)
    inflow: InflowChanges = field("Inflow", InflowChanges())

    def applied(self, node: Node) -> Node:
        """The node with these changes. A value that is given also replaces its series."""
        inflow, given = node.inflow, self.inflow
        if given.flow_m3s is not None or given.quality:
            inflow = inflow or Inflow(flow_m3s=0.0)
            replaced = {"bod", "bod5"} if given.quality.keys() & {"bod", "bod5"} else set()
            kept = {key: value for key, value in inflow.quality.items() if key not in replaced}
            flow = inflow.flow_m3s if given.flow_m3s is None else given.flow_m3s
            replaced |= given.quality.keys() | (set() if given.flow_m3s is None else {"flow_m3s"})
            series = {key: rows for key, rows in inflow.series.items() if key not in replaced}
            inflow = inflow.changed(flow_m3s=flow, quality=kept | given.quality, series=series)
        return node.model_copy(update={"inflow": inflow, "depth_m": self.depth_m or node.depth_m})


class Scenario(Element):
    """One state that the river may be in."""

    table: ClassVar[str] = "scenarios"

    probability: Number = field("Probability", quantity="fraction", ge=0, le=1)
    conditions: ConditionChanges = field("Conditions", ConditionChanges())
    nodes: dict[str, NodeChanges] = field("Nodes", {}, shape="hidden")
    rate_factors: dict[str, Annotated[Number, Field(ge=0, le=MAX_FACTOR)]] = field(
        "Factors on rates", {}, shape="hidden", help="It multiplies the rate in every reach."
    )

    @field_validator("rate_factors")
    @classmethod
    def _are_rates(cls, given: dict[str, float]) -> dict[str, float]:
        if unknown := given.keys() - SCALED_RATES:
            raise ValueError(f"has the unknown rate '{min(unknown)}'")
        return given

    def elements(self, project: "Project") -> Iterator[Element]:
        """The nodes and reaches of a project that it changes, as it has them."""
        yield from (change.applied(project.nodes[name]) for name, change in self.nodes.items())
        for reach in project.reaches if self.rate_factors else ():
            own = ((scalable(project, reach, rate), factor) for rate, factor in self.rate_factors.items())
            rates = {name: value * factor for (name, value), factor in own if value}
            yield reach.model_copy(update={"rates": reach.rates.model_copy(update=rates)})

    @property
    def constituents(self) -> set[str]:
        """The keys that its inflows name."""
        return {key for change in self.nodes.values() for key in change.inflow.quality}

    def without(self, nodes: Collection[str]) -> Self:
        """The scenario with no changes to these nodes."""
        kept = {name: change for name, change in self.nodes.items() if name not in nodes}
        return self.model_copy(update={"nodes": kept})

    def with_node_renamed(self, old: str, new: str) -> Self:
        """The scenario for a river in which a node has another name."""
        renamed = {new if name == old else name: change for name, change in self.nodes.items()}
        return self.model_copy(update={"nodes": renamed})


def total_probability(scenarios: Iterable[Scenario]) -> float:
    """The sum of the probabilities."""
    return math.fsum(scenario.probability for scenario in scenarios)


def scaled(scenarios: Sequence[Scenario], *, equal: bool = False) -> list[Scenario]:
    """The scenarios with probabilities that add up to 1: in their proportions, or equal if all are zero."""
    total = 0.0 if equal else total_probability(scenarios)
    shares = (item.probability / total if total else 1 / len(scenarios) for item in scenarios)
    pairs = zip(scenarios, shares, strict=True)
    return [item.model_copy(update={"probability": share}) for item, share in pairs]


@functools.lru_cache(maxsize=4)
def constituents_of(scenarios: Table[Scenario]) -> frozenset[str]:
    """The keys that any scenario names."""
    return frozenset(key for scenario in scenarios for key in scenario.constituents)


def probability_fault(scenarios: Iterable[Scenario]) -> str:
    """What is wrong with the probabilities, if anything. A rounding of 0.1% is let pass, and scaled away."""
    chances = [scenario.probability for scenario in scenarios]
    if chances and abs((total := math.fsum(chances)) - 1) > 1.0001e-3:
        return f"The scenarios' probabilities add up to {100 * total:.4g}%, not 100%."
    return ""


def combined(flows: Sequence[Scenario], weathers: Sequence[Scenario]) -> list[Scenario]:
    """Each of a set of flows with each of an independent set of conditions. Raises `InputError`."""
    for label, group in (("flow", flows), ("temperature", weathers)):
        if fault := probability_fault(group) if group else "It is empty.":
            raise InputError(f"The {label} set: {fault[0].lower()}{fault[1:]}")
    if (count := len(flows) * len(weathers)) > MAX_SCENARIOS:
        raise InputError(f"That makes {count:,} scenarios; the limit is {MAX_SCENARIOS:,}.")
    scale = math.fsum(item.probability for item in flows) * math.fsum(item.probability for item in weathers)
    return [
        flow.changed(
            id=f"{flow.id}, {weather.id}",
            probability=min(flow.probability * weather.probability / scale, 1.0),
            conditions=flow.conditions.changed(**weather.conditions.model_dump(exclude_none=True)),
            rate_factors=flow.rate_factors | weather.rate_factors,
        )
        for weather in weathers
        for flow in flows
    ]


def factors(scenarios: Iterable[Scenario]) -> tuple[list[Scenario], list[Scenario]]:
    """The distinct flows and the distinct conditions, each with its total probability: `combined` undone."""
    sets: tuple[dict[str, Scenario], dict[str, Scenario]] = ({}, {})
    for item in scenarios:
        flow, _, weather = item.id.rpartition(", ")
        for found, parts, name in zip(sets, SETS, (flow or weather, weather), strict=True):
            key = json.dumps(item.model_dump(include=set(parts)), sort_keys=True)
            first = found.get(key) or Scenario(
                id=name.strip() or item.id, probability=0.0, **{part: getattr(item, part) for part in parts}
            )
            chance = min(first.probability + item.probability, 1.0)
            found[key] = first.model_copy(update={"probability": chance})
    return list(sets[0].values()), list(sets[1].values())
