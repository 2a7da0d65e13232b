"""A sample as the scenarios of a robust study."""

from collections.abc import Sequence
from typing import Any

from wla_model.analysis.uncertainty.inputs import Variate, input_label, moved, variates
from wla_model.analysis.uncertainty.sampling import latin_hypercube
from wla_model.project.model import Project
from wla_model.project.problems import InputError
from wla_model.project.scenarios import MAX_SCENARIOS, Scenario
from wla_model.project.studies import Robust, ScenarioStudy
from wla_model.project.table import Table
from wla_model.project.validation import validated


def _fits(variate: Variate) -> bool:
    """A scenario has its own inflows, and for the whole river its own temperature and factors on rates."""
    return variate.given.of == "inflows" or (variate.given.of == "reaches" and variate.ref is None)


def left_out(project: Project) -> list[str]:
    """The uncertain inputs that scenarios cannot hold. Raises `InputError`."""
    varied = variates(project)[0]
    lost = [input_label(project, variate.given) for variate in varied if not _fits(variate)]
    if any(variate.given.is_shift and _fits(variate) for variate in varied):
        lost += ["Reaches' own temperatures"] * any(
            item.temperature_c is not None for item in project.reaches
        )
    return list(dict.fromkeys(lost))


def _scenario(project: Project, varied: Sequence[Variate], draws: Sequence[float]) -> dict[str, Any]:
    data: dict[str, Any] = {"nodes": {}, "rate_factors": {}}
    for (given, _, _, targets), draw in zip(varied, draws, strict=True):
        if given.is_shift:
            data["conditions"] = {given.key: _short(moved(given, project.conditions.temperature_c, draw))}
        elif given.of == "reaches":
            data["rate_factors"][given.key] = _short(draw)
        else:
            for ref, path, value in targets:
                holder = data["nodes"]
                for step in (ref.id, *path[:-1]):
                    holder = holder.setdefault(step, {})
                holder[path[-1]] = _short(value * draw)
    return data


def _short(value: float) -> float:
    """To the digits that the editor shows."""
    return float(f"{value:.6g}")


def with_sampled_scenarios(project: Project, count: int) -> Project:
    """The project with a Latin hypercube of equally likely scenarios in the place of its own.

    It gets a robust study, with one allocation for them all, if it has none. Raises `InputError`.
    """
    if not 2 <= count <= MAX_SCENARIOS:
        raise InputError(f"The number of scenarios must be from 2 to {MAX_SCENARIOS:,}, not {count:,}.")
    if not (varied := list(filter(_fits, variates(project)[0]))):
        raise InputError(
            "Scenarios can hold none of the uncertain inputs. They vary inflows, and the temperature and "
            "rates of the whole river."
        )
    scenarios = (
        validated(
            Scenario, {"id": f"Sample {row}", "probability": 1 / count} | _scenario(project, varied, draws)
        )
        for row, draws in enumerate(latin_hypercube(varied, count, project.uncertainty.seed).tolist(), 1)
    )
    project = project.model_copy(update={"scenarios": Table(scenarios)})
    if any(isinstance(study, ScenarioStudy) for study in project.studies):
        return project
    name = project.free_name(f"{Robust.title} ") if Robust.title in project.studies else Robust.title
    where = "checkpoints" if project.checkpoints else "everywhere"
    return project.put(Robust(id=name, one_allocation=True).changed(where=where))
