"""Scenarios as the rows of a sheet."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from PySide6.QtCore import QObject

from wla_gui.document import Document
from wla_gui.forms.cells import Column
from wla_gui.forms.clipboard import Block
from wla_gui.forms.slots import Slot, tidy
from wla_gui.inputs.records_model import RecordsModel
from wla_gui.inputs.scenario_columns import (
    CONDITIONS,
    FACTORS,
    NAME,
    PROBABILITY,
    TEMPERATURE,
    column_at,
    flow_of,
    node_paths,
    paths_in,
    river_value,
)
from wla_model.project.scenarios import MAX_SCENARIOS, Scenario, probability_fault, scaled, total_probability
from wla_model.project.table import Table
from wla_model.project.updates import Path
from wla_model.project.validation import validated

_FIRST_FLOWS = 6  # inflows that have a column before the user picks any
_OTHER_BOD = {"bod": "bod5", "bod5": "bod"}
_OTHER_TITLES = {("id",): "Scenario", TEMPERATURE: "Temperature"}


def _pruned(data: dict[str, Any]) -> dict[str, Any]:
    """Plain data without its empty values, at any depth."""
    inner = ((key, _pruned(value) if isinstance(value, dict) else value) for key, value in data.items())
    return {key: value for key, value in inner if value is not None and value != {}}


class ScenarioModel(RecordsModel):
    """The project's scenarios. What is `picked` has a column, and whatever a row sets is picked."""

    most = MAX_SCENARIOS
    noun = "scenario"

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(document, parent)
        self.parts: tuple[str, ...] = ("conditions", "rate_factors", "nodes")
        self.picked: set[Path] = set()
        self._made: dict[Path, Column] = {}
        self._seen: dict[str, Scenario] | None = None
        self._mentioned: list[str] = []  # the nodes that the last paste may name

    def stored(self) -> Sequence[Scenario]:
        return list(self.document.project.scenarios)

    def store(self, label: str, records: Sequence[Scenario]) -> None:
        self.document.edit(label, lambda project: project.model_copy(update={"scenarios": Table(records)}))

    def blank(self, name: str) -> Scenario:
        return Scenario(id=name, probability=0.0)

    def add(self) -> list[int]:
        """Rows that are equally likely stay so, or the new one would count for nothing."""
        rows, row = self.rows, len(self.rows)
        if len({one.probability for one in rows}) != 1 or probability_fault(rows):
            return super().add()
        new = self.new_row()
        self.store(f"Add {new.id}", scaled([*rows, new], equal=True))
        return [row]

    def completing(self, record: Scenario) -> Scenario:
        """It takes the probability that the others leave."""
        return record.changed(probability=tidy(max(round(1 - total_probability(self.rows), 12), 0.0)))

    def changed(self, record: Scenario, values: dict[Path, Any]) -> Scenario:
        data = record.model_dump()
        for path, value in values.items():
            holder = data
            for step in path[:-1]:
                holder = holder.setdefault(step, {})
            holder[path[-1]] = value
            if value is not None and path[-1] in _OTHER_BOD:
                holder.pop(_OTHER_BOD[path[-1]], None)
        return validated(Scenario, _pruned(data))

    def fallback(self, column: Column) -> str:
        return river_value(self.document, column)

    def column(self, path: Path) -> Column:
        """The one column of a path."""
        if path not in self._made:
            self._made[path] = column_at(self.document.project, path)
        return self._made[path]

    def wanted_columns(self) -> Sequence[Column]:
        project, seen = self.document.project, self._seen or {}
        self.picked.update(path for row in self.rows if seen.get(row.id) is not row for path in paths_in(row))
        if self._seen is None:
            self._pick_first()
        self._seen = {row.id: row for row in self.rows}
        keys = ("flow_m3s", "bod5", *project.constituents(), "depth_m")
        self.picked = {
            path
            for path in self.picked
            if path[0] != "nodes" or (path[1] in project.nodes and path[-1] in keys)
        }
        at_nodes = [path for path in self.picked if path[0] == "nodes"]
        order = {name: number for number, name in enumerate(project.nodes.ids)} if at_nodes else {}
        at_nodes.sort(key=lambda path: (order[path[1]], keys.index(path[-1])))
        conditions = (path for path in (*CONDITIONS, *FACTORS) if path in self.picked)
        return [NAME, PROBABILITY, *map(self.column, (*conditions, *at_nodes))]

    def _pick_first(self) -> None:
        if "nodes" in self.parts and not any(path[0] == "nodes" for path in self.picked):
            inflows = (node.id for node in self.document.project.nodes if node.inflow)
            self.picked.update(map(flow_of, islice(inflows, _FIRST_FLOWS)))
        if "conditions" in self.parts:
            self.picked.add(TEMPERATURE)

    def pick(self, path: Path, *, shown: bool) -> int:
        """Show a column, or clear and hide it, so that no value acts unseen. Gives the number cleared."""
        column = self.column(path)
        having = {row.id for row in self.rows if not shown and column.slot.get(row) is not None}
        if having:
            cleared = [self.changed(row, {path: None}) if row.id in having else row for row in self.rows]
            self.store(f"Clear {column.title}", cleared)
        (self.picked.add if shown else self.picked.discard)(path)
        self.refresh()
        return len(having)

    def block_of(self, text: str) -> Block:
        top = " ".join(text.splitlines()[:5]).casefold()
        self._mentioned = [name for name in self.document.project.nodes.ids if name.casefold() in top]
        return super().block_of(text)

    def known_columns(self) -> Sequence[Column]:
        project = self.document.project
        keys, names = project.constituents(), (name for name in self._mentioned if name in project.nodes)
        paths = [*CONDITIONS, *FACTORS, *(path for name in names for path in node_paths(project, name, keys))]
        columns = [NAME, PROBABILITY, *(self.column(path) for path in paths if path[0] in self.parts)]
        others = [
            Column(Slot(column.slot.path, replace(column.slot.spec, label=label, key=label)))
            for column in columns
            if (label := _OTHER_TITLES.get(column.slot.path))
        ]
        return [*columns, *others]
