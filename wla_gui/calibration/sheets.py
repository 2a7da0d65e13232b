"""The set-up of a calibration as sheets: the rates, the surveys, and the sources during one survey."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import Qt

from wla_gui.document import Document
from wla_gui.forms.cells import Column
from wla_gui.forms.sheet_model import Index, Role
from wla_gui.forms.slots import Slot, show, tidy
from wla_gui.forms.widgets import tip
from wla_gui.inputs.records_model import RecordsModel
from wla_model.analysis.calibration.surveys import river_during, samples_of, surveys_of, temperature_during
from wla_model.analysis.calibration.unknowns import check_rate, label_of, offered_rates, spec_of
from wla_model.project.calibration import FreeRate, Survey
from wla_model.project.fields import FieldSpec, describe
from wla_model.project.model import Project
from wla_model.project.problems import InputError, Ref
from wla_model.project.scenarios import InflowChanges
from wla_model.project.table import Element
from wla_model.project.updates import Path

_STATES = (Qt.CheckState.Unchecked, Qt.CheckState.Checked)
_OTHER_BOD = {"bod": "bod5", "bod5": "bod"}


def _column(spec: FieldSpec, *path: str, **changes: Any) -> Column:
    return Column(Slot(path or (spec.name,), replace(spec, **changes)))


def _names(label: str) -> Column:
    return _column(describe(Element)["id"], label=label)


class _SetupModel(RecordsModel):
    """The project decides which rows there are. A flag is a tick box, and what applies in an empty cell is grey."""

    def usual(self, row: Any, column: Column) -> str:
        """What applies in an empty cell."""
        raise NotImplementedError

    def blank(self, name: str) -> Any:
        raise InputError(f"This table has a row for each {self.noun}, and takes no others.")

    def is_result(self, column: Column) -> bool:
        return column is self.columns[0]

    def flags(self, index: Index) -> Qt.ItemFlag:
        if index.isValid() and self.columns[index.column()].slot.spec.shape == "flag":
            return super().flags(index) & ~Qt.ItemFlag.ItemIsEditable | Qt.ItemFlag.ItemIsUserCheckable
        return super().flags(index)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        column = self.columns[index.column()]
        value = self.value(index.row(), column)
        if isinstance(value, bool):
            return _STATES[value] if role == Role.CheckStateRole else None
        if role == Role.ToolTipRole and isinstance(value, str):
            return tip(value)
        if role == Role.DisplayRole and value is None:
            return self.usual(self.rows[index.row()], column)
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            value = "yes" if Qt.CheckState(value) == Qt.CheckState.Checked else "no"
        return super().setData(index, value)

    def _keep(self, label: str, **values: Any) -> None:
        self.document.edit(label, lambda project: _set_up(project, **values))


def _set_up(project: Project, **values: Any) -> Project:
    return project.model_copy(update={"calibration": project.calibration.changed(**values)})


@dataclass(frozen=True)
class _RateRow:
    """`min` and `max` are in the unit shown, which differs from row to row."""

    id: str
    fit: bool
    min: float | None
    max: float | None
    free: FreeRate


class RatesModel(_SetupModel):
    """Every rate that could be fitted. To change one's settings is to choose it."""

    noun = "rate"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        specs = describe(FreeRate)
        self._columns = [
            _names("Rate at 20 °C"),
            _column(specs["by_group"], "fit", label="Fit", help="Whether the fit may change this rate."),
            _column(specs["by_group"], "free", "by_group"),
            *(_column(specs[name], minimum=None, maximum=None) for name in ("min", "max")),
        ]

    def wanted_columns(self) -> Sequence[Column]:
        return self._columns

    def _row(self, free: FreeRate, *, fit: bool) -> _RateRow:
        quantity = spec_of(free).quantity
        unit = self.document.unit(quantity)
        low, high = (None if bound is None else unit.shown(bound) for bound in (free.min, free.max))
        return _RateRow(self.document.heading(label_of(free), quantity), fit, low, high, free)

    def stored(self) -> Sequence[_RateRow]:
        project = self.document.project
        return [self._row(free, fit=free in project.calibration.rates) for free in offered_rates(project)]

    def usual(self, row: _RateRow, column: Column) -> str:
        return self.document.number(row.free.bounds[column.slot.path == ("max",)], spec_of(row.free).quantity)

    def changed(self, record: _RateRow, values: dict[Path, Any]) -> _RateRow:
        given = {path[-1]: value for path, value in values.items()}
        fit, unit = given.pop("fit", True), self.document.unit(spec_of(record.free).quantity)
        if given.get("by_group") and record.free.substance:
            raise InputError("A substance has one decay rate in all reaches.")
        given |= {
            name: tidy(unit.stored(given[name])) for name in ("min", "max") if given.get(name) is not None
        }
        free = record.free.changed(**given)
        check_rate(self.document.project, free)
        return self._row(free, fit=fit)

    def store(self, label: str, records: Sequence[_RateRow]) -> None:
        self._keep("Choose the rates to fit", rates=[row.free for row in records if row.fit])


@dataclass(frozen=True)
class _SurveyRow:
    id: str
    survey: Survey


class SurveysModel(_SetupModel):
    """Every survey that has samples. A new name goes to its samples too."""

    noun = "survey"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        specs = (describe(Survey)[name] for name in ("held_out", "temperature_c", "scenario"))
        self._columns = [_names("Survey"), *(_column(spec, "survey", spec.name) for spec in specs)]

    def wanted_columns(self) -> Sequence[Column]:
        return self._columns if self.document.project.scenarios or self._names_one() else self._columns[:-1]

    def _names_one(self) -> bool:
        return any(row.survey.scenario for row in self.rows)

    def is_result(self, column: Column) -> bool:
        return False

    def stored(self) -> Sequence[_SurveyRow]:
        return [_SurveyRow(*item) for item in surveys_of(self.document.project).items()]

    def usual(self, row: _SurveyRow, column: Column) -> str:
        if column.slot.spec.name == "scenario":
            return "none"
        celsius = temperature_during(self.document.project, row.id, row.survey)
        return self.document.number(celsius, "temperature")

    def changed(self, record: _SurveyRow, values: dict[Path, Any]) -> _SurveyRow:
        given = {path[-1]: value for path, value in values.items()}
        name = given.pop("id", record.id)
        samples_of(self.document.project, record.id)[0].changed(survey=name)  # which checks the name
        if (scenario := given.get("scenario")) and scenario not in self.document.project.scenarios:
            raise InputError(f"there is no scenario '{scenario[:80]}'.")
        return _SurveyRow(name, record.survey.changed(**given))

    def store(self, label: str, records: Sequence[_SurveyRow]) -> None:
        renamed = {old.id: new.id for old, new in zip(self.rows, records, strict=True) if old.id != new.id}

        def stored(project: Project) -> Project:
            samples = [
                one.changed(survey=new) for old, new in renamed.items() for one in samples_of(project, old)
            ]
            kept = {name: one for name, one in project.calibration.surveys.items() if name not in renamed}
            return _set_up(project.put(*samples), surveys=kept | {row.id: row.survey for row in records})

        self.document.edit(label, stored)


@dataclass(frozen=True)
class _SourceRow:
    id: str
    ref: Ref
    changes: InflowChanges


class SourcesModel(_SetupModel):
    """The inflows and outfalls during `survey`. An empty cell is as in the project, or the survey's scenario."""

    noun = "inflow and outfall"
    most = 1_000_000

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.survey = ""
        self._usual = document.project
        self._columns = {
            "id": _names("Source"),
            "flow_m3s": _column(describe(InflowChanges)["flow_m3s"], "changes", "flow_m3s"),
        }

    def _settings(self) -> Survey:
        return self.document.project.calibration.surveys.get(self.survey, Survey())

    def stored(self) -> Sequence[_SourceRow]:
        project, survey = self.document.project, self._settings()
        scenario = survey.scenario if survey.scenario in project.scenarios else None
        self._usual = river = river_during(project, self.survey, Survey(scenario=scenario))
        nodes = [node for node in river.nodes if node.inflow or node.id in survey.inflows]
        none = InflowChanges()
        return [
            *(_SourceRow(f"{one.id} (inflow)", one.ref, survey.inflows.get(one.id, none)) for one in nodes),
            *(_SourceRow(one.id, one.ref, survey.outfalls.get(one.id, none)) for one in river.outfalls),
        ]

    def wanted_columns(self) -> Sequence[Column]:
        project, quality = (
            self.document.project,
            Slot(("changes", "quality"), describe(InflowChanges)["quality"]),
        )
        keys = [*project.constituents(), *["bod5"] * ("bod" in project.constituents())]
        keys = list(dict.fromkeys([*keys, *(key for row in self.rows for key in row.changes.quality)]))
        for key in set(keys) - self._columns.keys():
            slot, text = (
                quality.constituent(project, key),
                "An outfall's is as discharged, after any treatment.",
            )
            self._columns[key] = _column(slot.spec, *slot.path, empty="as the river", help=text, minimum=0.0)
        return [self._columns[key] for key in ("id", "flow_m3s", *keys)]

    def usual(self, row: _SourceRow, column: Column) -> str:
        element, spec = self._usual.get(row.ref), column.slot.spec
        source = getattr(element, "inflow", element)
        if source is None or spec.name == "bod5" or _OTHER_BOD.get(spec.name) in row.changes.quality:
            return ""
        value = source.flow_m3s if spec.name == "flow_m3s" else source.concentration(spec.name)
        return show(self.document, spec, value, 4) or ("saturated" if spec.name == "do" else "0")

    def changed(self, record: _SourceRow, values: dict[Path, Any]) -> _SourceRow:
        given = {path[-1]: value for path, value in values.items()}
        flow = given.pop("flow_m3s", record.changes.flow_m3s)
        replaced = {_OTHER_BOD[key]: None for key in _OTHER_BOD if given.get(key) is not None}
        quality = {
            key: value
            for key, value in (record.changes.quality | replaced | given).items()
            if value is not None
        }
        return replace(record, changes=record.changes.changed(flow_m3s=flow, quality=quality))

    def store(self, label: str, records: Sequence[_SourceRow]) -> None:
        differing = [row for row in records if row.changes != InflowChanges()]
        inflows, outfalls = (
            {row.ref.id: row.changes for row in differing if row.ref.kind == kind}
            for kind in ("nodes", "outfalls")
        )
        survey = self._settings().changed(inflows=inflows, outfalls=outfalls)
        self._keep(label, surveys=self.document.project.calibration.surveys | {self.survey: survey})
