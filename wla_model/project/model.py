"""The project: everything that the user has said about a river, and no results."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from operator import attrgetter
from typing import Any, Self

from wla_model.project.calibration import Calibration
from wla_model.project.constituents import BOD5, CONSTITUENTS, RIVER_RESULTS, Substance, Variable
from wla_model.project.elements import Checkpoint, Node, Outfall, Placed, Reach, Weir, Withdrawal
from wla_model.project.fields import Name, Record, field
from wla_model.project.geography import Geography
from wla_model.project.index import QualityIndex
from wla_model.project.observations import Observation
from wla_model.project.permits import Margins, Permit
from wla_model.project.problems import NOUNS, Ref
from wla_model.project.scenarios import Scenario, constituents_of
from wla_model.project.settings import (
    DEFAULT_RATES,
    Backdrop,
    Conditions,
    Economics,
    Options,
    Rates,
    Timeline,
)
from wla_model.project.sources import Bounds, Source
from wla_model.project.studies import AnyStudy, LeastCost, MultiPollutant, ScenarioStudy, SearchStudy, Study
from wla_model.project.table import Element, Table
from wla_model.project.uncertainty import Uncertainty

GRID_KINDS = ("outfalls", "checkpoints", "withdrawals", "weirs")
PLACED_KINDS = (*GRID_KINDS, "observations")
NETWORK_KINDS = ("nodes", "reaches", *PLACED_KINDS)

_NOT_INPUTS = {"name", "notes", "cost_unit", "backdrop", "geography", "studies"}
_NOT_INPUTS |= {"observations", "calibration", "uncertainty", "permit", "margins"}
_REMARKS = {
    "nodes": {"x", "y"},
    "reaches": {"bends", "length_follows_drawing", "group", "drainage_m2"},
    "outfalls": {"permit", "estimated"},
}
_NO_MARGINS = Margins()
_USED_BY = {"scenarios": ScenarioStudy, "index": MultiPollutant}


class Project(Record):
    """An immutable river model. Every change gives a new project, which shares what did not change."""

    name: Name = field("Name", "Untitled river")
    notes: str = field("Notes", "", shape="notes", max_length=100_000, help="Sources and assumptions.")
    cost_unit: str = field(
        "Unit of cost", "M$/yr", max_length=30, help="A label for the cost curves' numbers."
    )
    standards: dict[str, Bounds] = field(
        "Standards", {}, help="What the river must meet. A reach may differ."
    )
    conditions: Conditions = field("Conditions", Conditions())
    rates: Rates = field("Rates", Rates(), help="At 20 °C. A reach may differ.")
    options: Options = field("Simulation", Options())
    timeline: Timeline = field("Time run", Timeline())
    economics: Economics = field("Plant costs", Economics(), shape="hidden")
    index: QualityIndex = field("Water quality index", QualityIndex(), shape="hidden")
    calibration: Calibration = field("Calibration", Calibration(), shape="hidden")
    uncertainty: Uncertainty = field("Uncertainty", Uncertainty(), shape="hidden")
    permit: Permit = field("Permit", Permit(), shape="hidden")
    substances: Table[Substance] = Table()
    nodes: Table[Node] = Table()
    reaches: Table[Reach] = Table()
    outfalls: Table[Outfall] = Table()
    checkpoints: Table[Checkpoint] = Table()
    withdrawals: Table[Withdrawal] = Table()
    weirs: Table[Weir] = Table()
    observations: Table[Observation] = Table()
    scenarios: Table[Scenario] = Table()
    studies: Table[AnyStudy] = Table()
    backdrop: Backdrop | None = None
    geography: Geography | None = None

    @property
    def held_back(self) -> Margins:
        """The margins by which loads count for more: none, unless `margins.guarded` made this project."""
        return _NO_MARGINS

    def table(self, kind: str) -> Table[Any]:
        """The table of a kind of element, such as "outfalls"."""
        table: Table[Any] = getattr(self, kind)
        return table

    def get(self, ref: Ref) -> Any:
        """The element that a reference names, or None."""
        return self.table(ref.kind).get(ref.id)

    def put(self, *elements: Element, remove: Iterable[Ref] = ()) -> Self:
        """A project with elements removed, and others added or put in the place of those of the same name.

        Scenarios and analyses forget what goes. Other references between elements are the caller's to keep right.
        """
        gone = list(dict.fromkeys(remove))
        kinds = {element.table for element in elements} | {ref.kind for ref in gone}
        tables = {
            kind: self.table(kind).edited(
                [element for element in elements if element.table == kind],
                [ref.id for ref in gone if ref.kind == kind],
            )
            for kind in kinds
        }
        project = self.model_copy(update=tables)
        if gone := [ref for ref in gone if project.get(ref) is None]:
            project = project.following(dict.fromkeys(gone))
        lost = {ref.id for ref in gone if ref.kind == "nodes"}
        stale = [scenario.without(lost) for scenario in project.scenarios if lost & scenario.nodes.keys()]
        return project.put(*stale) if stale else project

    def following(self, moves: Mapping[Ref, str | None]) -> Self:
        """The project whose analyses know of renamed elements, and of removed ones, whose new name is None."""
        analyses = ("calibration", "uncertainty")
        return self.model_copy(update={name: getattr(self, name).following(moves) for name in analyses})

    def under(self, scenario: Scenario) -> Self:
        """The river as a scenario has it. It has no scenarios of its own, but the same constituents."""
        project = self.put(*scenario.elements(self))
        conditions = self.conditions.model_copy(update=scenario.conditions.model_dump(exclude_none=True))
        if scenario.conditions.temperature_c is not None:
            conditions = conditions.model_copy(update={"series": {}})
        standards = dict.fromkeys(constituents_of(self.scenarios) - {BOD5.key}, Bounds()) | self.standards
        return project.model_copy(
            update={"conditions": conditions, "standards": standards, "scenarios": Table()}
        )

    def linearised(self) -> Self:
        """The river with linear kinetics: this very one, unless its oxygen limits them."""
        if not (self.options.oxygen_limited and "do" in self.constituents()):
            return self
        return self.model_copy(update={"options": self.options.changed(oxygen_limited=False)})

    def leaving(self, node: str) -> list[Reach]:
        """The reaches that start at a node."""
        return self.reaches.where("from_node", node)

    def entering(self, node: str) -> list[Reach]:
        """The reaches that end at a node."""
        return self.reaches.where("to_node", node)

    def placed_on(self, reach: str) -> list[Placed]:
        """The outfalls, checkpoints, withdrawals, weirs and observations of a reach."""
        return [element for kind in PLACED_KINDS for element in self.table(kind).where("reach", reach)]

    def sources(self) -> Iterator[tuple[Ref, Source]]:
        """Every inflow, diffuse inflow and outfall, with the element that holds it."""
        yield from ((node.ref, node.inflow) for node in self.nodes if node.inflow)
        yield from ((reach.ref, reach.diffuse) for reach in self.reaches if reach.diffuse)
        yield from ((outfall.ref, outfall) for outfall in self.outfalls)

    def constituents(self) -> tuple[str, ...]:
        """The keys of the constituents that the project uses, and so simulates."""
        # Panels ask at every edit, so the walk over every node and reach is left to `map` and `filter`.
        used = set(self.standards).union(*filter(None, map(attrgetter("standards"), self.reaches)))
        inflows, diffuse = map(attrgetter("inflow"), self.nodes), map(attrgetter("diffuse"), self.reaches)
        for source in filter(None, (*inflows, *diffuse, *self.outfalls)):
            used.update(source.quality, source.series)
        for outfall in self.outfalls:
            used.update(outfall.removal, outfall.limits, *(plant.removal for plant in outfall.plants))
        used.update(self.substances.ids, constituents_of(self.scenarios))
        if used & {"bod", "bod5", "do", "nh4"} or not used - {"flow_m3s"}:
            used |= {"bod", "do"}
        if "nh4" in used:
            used.add("no3")
        return tuple(key for key in (*CONSTITUENTS, *self.substances.ids) if key in used)

    def variable(self, key: str) -> Variable:
        """The label and quantity of a constituent or another result."""
        return (CONSTITUENTS | RIVER_RESULTS | {BOD5.key: BOD5}).get(key) or Variable(key, key)

    def rate(self, name: str, reach: Reach | None = None) -> float | str:
        """A rate as it applies: the reach's own, else the project's, else the default."""
        own = getattr(reach.rates, name) if reach else None
        value: float | str | None = getattr(self.rates, name) if own is None else own
        return DEFAULT_RATES[name] if value is None else value

    def standard(self, key: str, reach: Reach) -> Bounds | None:
        """The standard for a constituent in a reach."""
        return reach.standards.get(key) or self.standards.get(key)

    def free_name(self, stem: str, taken: Iterable[str] = ()) -> str:
        """The stem with the lowest number after it that no element has, such as "R3"."""
        used = set(taken).union(*(self.table(kind).ids for kind in NOUNS if hasattr(self, kind)))
        return next(name for number in range(1, len(used) + 2) if (name := f"{stem}{number}") not in used)

    def inputs_hash(self, study: Study | None = None) -> str:
        """A digest of all that a result depends on. Names of the river, notes and the drawing do not count."""
        unused = set(_NOT_INPUTS)
        if study is not None:
            unused |= {name for name, user in _USED_BY.items() if not isinstance(study, user)}
        data = self.model_dump(mode="json", exclude=unused, exclude_defaults=True)
        for kind, keys in _REMARKS.items():  # `exclude` does not reach into a table
            data[kind] = [{key: row[key] for key in row.keys() - keys} for row in data.get(kind, ())]
            for part in (row.get(key) for row in data[kind] for key in ("inflow", "diffuse", "channel")):
                (part or {}).pop("estimated", None)
        data["channels"] = [reach.channel.kind for reach in self.reaches]
        if isinstance(study, SearchStudy | LeastCost):
            for outfall in data.get("outfalls", ()):
                _forget_chosen_removals(outfall, every=isinstance(study, MultiPollutant))
        if study is not None:
            data["study"] = study.model_dump(mode="json", exclude={"id"}, exclude_defaults=True)
            data["study_kind"] = study.kind
        return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:16]


def _forget_chosen_removals(outfall: dict[str, Any], *, every: bool) -> None:
    """Drop the current removals that a study chooses anew, so that applying its solution leaves it current."""
    removals = outfall.pop("removal", {})
    if "plants" not in outfall and removals:
        outfall["removal"] = removals
        for key, removal in removals.items():
            if removal.get("cost") and (every or key in ("bod", "nh4")):
                removal.pop("current", None)
