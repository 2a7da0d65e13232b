"""The river as each survey saw it."""

import hashlib
from statistics import fmean

from wla_model.project.calibration import Survey
from wla_model.project.elements import Checkpoint, Outfall
from wla_model.project.model import Project
from wla_model.project.observations import Observation
from wla_model.project.problems import NOUNS, InputError
from wla_model.project.scenarios import ConditionChanges, InflowChanges, NodeChanges, Scenario
from wla_model.project.sources import Bounds
from wla_model.project.table import Table

_KEPT = ("rates", "conditions", "options", "substances", "nodes", "reaches", "withdrawals", "weirs")


def surveys_of(project: Project) -> dict[str, Survey]:
    """The settings of each survey that has samples, in the order of their first samples."""
    names = dict.fromkeys(sample.survey for sample in project.observations)
    return {name: project.calibration.surveys.get(name, Survey()) for name in names}


def samples_of(project: Project, survey: str) -> list[Observation]:
    """The observations of a survey."""
    return project.observations.where("survey", survey)


def temperature_during(project: Project, name: str, survey: Survey) -> float:
    """The survey's own, else its scenario's, else the mean of its samples, else the river's."""
    scenario = project.scenarios.get(survey.scenario or "")
    measured = [one.temperature_c for one in samples_of(project, name) if one.temperature_c is not None]
    choices = (
        survey.temperature_c,
        scenario.conditions.temperature_c if scenario else None,
        fmean(measured) if measured else project.conditions.temperature_c,
    )
    return next(one for one in choices if one is not None)


def _check_names(project: Project, name: str, survey: Survey) -> None:
    scenarios = [survey.scenario] if survey.scenario else []
    for kind, names in (("scenarios", scenarios), ("nodes", survey.inflows), ("outfalls", survey.outfalls)):
        if lost := set(names) - project.table(kind).ids:
            raise InputError(f"Survey '{name}' names the {NOUNS[kind]} '{min(lost)}', which does not exist.")
    for changes in (*survey.inflows.values(), *survey.outfalls.values()):
        if lost := changes.quality.keys() - {"bod5", *project.constituents()}:
            raise InputError(f"Survey '{name}' gives a source '{min(lost)}', which the river does not carry.")


def _discharging(outfall: Outfall, changes: InflowChanges) -> Outfall:
    """An outfall that holds only what it puts into the river."""
    quality = {key: outfall.concentration(key) or 0.0 for key in map(_ultimate, outfall.quality)}
    for key in outfall.removal.keys() & quality.keys():
        quality[key] *= 1 - outfall.removal[key].current
    for key, value in changes.quality.items():
        quality[_ultimate(key)] = value * (outfall.bod_ratio if key == "bod5" else 1.0)
    flow = outfall.flow_m3s if changes.flow_m3s is None else changes.flow_m3s
    place = Outfall(id=outfall.id, reach=outfall.reach, at_m=outfall.at_m, flow_m3s=flow)
    return place.model_copy(update={"quality": quality})


def _ultimate(key: str) -> str:
    return "bod" if key == "bod5" else key


def river_during(project: Project, name: str, survey: Survey) -> Project:
    """What a simulation of a survey needs and no more, with a checkpoint for each sample.

    Raises `InputError` if the survey names what the project lacks.
    """
    _check_names(project, name, survey)
    samples, keys = samples_of(project, name), project.constituents()
    conditions = ConditionChanges(temperature_c=temperature_during(project, name, survey))
    if survey.scenario:
        project = project.under(project.scenarios[survey.scenario])
    nodes = {node: NodeChanges(inflow=changes) for node, changes in survey.inflows.items()}
    project = project.under(Scenario(id=name, probability=1.0, conditions=conditions, nodes=nodes))
    outfalls = (_discharging(one, survey.outfalls.get(one.id, InflowChanges())) for one in project.outfalls)
    return Project().model_copy(
        update={field: getattr(project, field) for field in _KEPT}
        | {
            "standards": dict.fromkeys(keys, Bounds()),  # so that it carries the same constituents
            "outfalls": Table(outfalls),
            "checkpoints": Table(Checkpoint(id=one.id, reach=one.reach, at_m=one.at_m) for one in samples),
        }
    )


def inputs_hash(project: Project) -> str:
    """A digest of the rates, the samples, and the river during each survey. Raises `InputError`."""
    digest = hashlib.sha256()
    for name, survey in sorted(surveys_of(project).items()):
        readings = [sorted(one.readings().items()) for one in samples_of(project, name)]
        river = river_during(project, name, survey).inputs_hash()
        digest.update(repr((river, survey.held_out, readings)).encode())
    return digest.hexdigest()[:16]


def is_current(project: Project) -> bool:
    """Whether a fit was applied, and its rates, samples and surveys are still the project's."""
    try:
        fit = project.calibration.fit
        return fit is not None and fit.inputs_hash == inputs_hash(project)
    except InputError:
        return False
