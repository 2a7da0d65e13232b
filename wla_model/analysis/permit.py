"""An allocation as permit limits, by the Technical Support Document (EPA 1991), and the sum of its loads."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wla_model.allocation.scenarios import river_under
from wla_model.allocation.solution import DIVERTED, Solution
from wla_model.analysis.choice import allocation_in, varies
from wla_model.analysis.verdicts import Cases, verdicts
from wla_model.project.elements import Outfall
from wla_model.project.margins import guarded
from wla_model.project.model import Project
from wla_model.project.months import NAMES
from wla_model.project.permits import Margins
from wla_model.project.studies import Study
from wla_model.project.units import unit_of
from wla_model.project.wording import listed
from wla_model.quality.kinetics import PARENTS
from wla_model.quality.results import TOLERANCE
from wla_model.quality.river import River

_Z99, _Z95 = 2.326, 1.645
_CHRONIC_DAYS = 4


class Factors(NamedTuple):
    """The long-term average is `average` x the allocation; the two limits are their factors x that average."""

    average: float
    daily: float
    monthly: float


def _percentile(z: float, cv: float, count: int) -> float:
    """A percentile of the mean of so many lognormal values, as a multiple of their long-term average."""
    variance = math.log1p(cv**2 / count)
    return math.exp(z * math.sqrt(variance) - variance / 2)


def factors(basis: str, cv: float, samples: int) -> Factors:
    """The allocation is the 99th percentile of one or four days' mean, or else the monthly limit itself."""
    daily, monthly = _percentile(_Z99, cv, 1), _percentile(_Z95, cv, samples)
    allocation = {"acute": daily, "chronic": _percentile(_Z99, cv, _CHRONIC_DAYS), "monthly": monthly}[basis]
    return Factors(1 / allocation, daily, monthly)


@dataclass(frozen=True)
class Limit:
    """One outfall's limits for one constituent, as concentrations. Times `flow_m3s`, each is a load in g/s.

    For oxygen, `allowed` is the least, and there are no statistical limits.
    """

    outfall: str
    key: str  # bod5, where BOD is given as five-day BOD
    month: str  # empty, unless the allocation is seasonal
    flow_m3s: float
    raw: float | None
    allowed: float
    cv: float
    samples: int
    long_term_average: float | None = None
    daily_maximum: float | None = None
    monthly_average: float | None = None

    @property
    def removal(self) -> float | None:
        """The share of the raw concentration that must go."""
        return max(1 - self.allowed / self.raw, 0.0) if self.raw and self.key != "do" else None


@dataclass(frozen=True)
class Loads:
    """Who is given what of one constituent, in g/s. BOD is ultimate BOD here."""

    key: str
    point: float
    non_point: float
    margin: float
    reserve: float

    @property
    def total(self) -> float:
        """All that the river was judged with."""
        return self.point + self.non_point + self.margin + self.reserve


@dataclass(frozen=True)
class PermitTable:
    """`notes` say how to read the `limits` and `loads`, and `warnings` why they may not protect the river."""

    limits: tuple[Limit, ...]
    loads: tuple[Loads, ...]
    margins: Margins
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


class _Effluent(NamedTuple):
    """What an outfall may discharge at one time of the year."""

    month: str
    flow_m3s: float
    quality: dict[str, float]


def _regulated(project: Project) -> list[str]:
    """The constituents that have a standard, those that bear on one, and those that are treated."""
    keys = set(project.standards).union(*(reach.standards for reach in project.reaches))
    keys = keys.union(*(PARENTS.get(key, ()) for key in keys))
    for outfall in project.outfalls:
        keys.update(outfall.removal, outfall.limits, *(plant.removal for plant in outfall.plants))
    return [key for key in project.constituents() if key in keys]


def _strictest(project: Project, solution: Solution | None) -> Solution | None:
    """A solution whose effluents are safe in each of its scenarios."""
    if solution is None or not solution.by_scenario:
        return solution
    effluent = {
        name: {
            key: (max if key == "do" else min)(one[name][key] for one in solution.by_scenario.values())
            for key in values
        }
        for name, values in allocation_in(project, solution)[1].items()
    }
    return solution.changed(effluent=effluent)


def _effluents(outfall: Outfall, keys: list[str], solution: Solution | None) -> Iterator[_Effluent]:
    """For the whole year or, by a schedule, for each calendar month with the most that any year asks of it."""
    removal = {key: item.current for key, item in outfall.removal.items()}
    removal |= solution.removal.get(outfall.id, {}) if solution and not solution.schedule else {}
    periods = {"": removal}
    if solution and solution.schedule and (controls := solution.schedule.removal.get(outfall.id)):
        in_year = solution.schedule.months.in_year
        periods = {
            NAMES[month]: removal
            | {key: np.array(row)[in_year == month].max() for key, row in controls.items()}
            for month in np.unique(in_year)
        }
    given = solution.effluent.get(outfall.id, {}) if solution else {}
    for month, shares in periods.items():
        raw = {key: value for key in keys if (value := outfall.concentration(key))}
        quality = {key: float(value * (1 - shares.get(key, 0.0))) for key, value in raw.items()} | given
        flow = float(outfall.flow_m3s * (1 - shares.get(DIVERTED, 0.0)))
        yield _Effluent(month, flow, {key: quality[key] for key in keys if key in quality})


def _limits(project: Project, outfall: Outfall, effluents: list[_Effluent]) -> Iterator[Limit]:
    permit, own = project.permit, outfall.permit
    cv, samples = permit.cv if own.cv is None else own.cv, own.samples or permit.samples
    scale = factors(permit.basis, cv, samples)
    for key in effluents[0].quality:
        five_day = key == "bod" and permit.five_day
        ratio, raw = outfall.bod_ratio if five_day else 1.0, outfall.concentration(key)
        for month, flow, quality in effluents:
            allowed = quality[key] / ratio
            average = allowed * scale.average
            statistics = () if key == "do" else (average, average * scale.daily, average * scale.monthly)
            shown = "bod5" if five_day else key
            yield Limit(
                outfall.id, shown, month, flow, raw and raw / ratio, allowed, cv, samples, *statistics
            )


def _loads(project: Project, key: str, effluents: list[list[_Effluent]], margins: Margins) -> Loads:
    point = sum(
        sum(one.flow_m3s * one.quality.get(key, 0.0) for one in periods) / len(periods)
        for periods in effluents
    )
    natural = (source for ref, source in project.sources() if ref.kind != "outfalls")
    non_point = sum(max(source.flow_m3s, 0.0) * (source.concentration(key) or 0.0) for source in natural)
    reserve = point * margins.growth
    return Loads(key, point, non_point, (point + non_point + reserve) * (margins.on_inflows - 1), reserve)


def _states(project: Project, solution: Solution | None, days: float | None) -> list[Cases]:
    """The river at the allowed concentrations: in each of the solution's scenarios, or as it is drawn."""
    allocation = allocation_in(project, solution)
    scenarios = [one for one in project.scenarios if solution and one.id in solution.by_scenario]
    found = [Cases.of(river_under(project, one).simulate(*allocation), one.id) for one in scenarios]
    return found or [Cases.of(River(project, days).simulate(*allocation))]


def _missed(project: Project, solution: Solution | None, study: Study | None) -> Iterator[str]:
    """Where the allowed concentrations miss a standard. Day by day, the run has judged that."""
    if solution and solution.schedule:
        if (solution.objectives | solution.measures).get("violated_days", 0.0) > TOLERANCE:
            yield "The allocation misses a standard on some days."
        return
    judged, days = guarded(project, study), getattr(study, "after_days", None)
    for seen in dict.fromkeys([False, judged is not project]):
        found = verdicts(_states(judged if seen else project, solution, days))
        if missed := [verdict for verdict in found if not verdict.met]:
            for verdict in missed:
                variable, case = project.variable(verdict.key), verdict.case
                yield (
                    f"{variable.label} misses its standard{' once the margin and the reserve are used' * seen}: it is "
                    f"{verdict.value:.4g} {unit_of(variable.quantity).symbol} against {verdict.limit:g}, at "
                    f"{verdict.at_m / 1000:.4g} km down reach '{verdict.reach}'{case and f' in scenario {case!r}'}."
                )
            return


def _notes(project: Project, solution: Solution | None) -> Iterator[str]:
    if solution and varies(solution):
        yield "The allocation differs between scenarios, so each limit is the strictest of them."
    if solution and solution.schedule:
        yield (
            "Each month has the most treatment that the schedule asks of it in any year, on the outfall's steady "
            "flow and quality. The point load is the mean of those months. The standard is judged only where "
            "the study judged it."
        )
    if project.permit.five_day and (
        ratios := {one.bod_ratio for one in project.outfalls if one.concentration("bod")}
    ):
        ratio = f"{ratios.pop():g}" if len(ratios) == 1 else "each outfall's ratio"
        yield f"Five-day BOD is ultimate BOD divided by {ratio}. All other BOD is ultimate BOD."
    if any(project.rate("bod_source_mg_l_day", reach) for reach in project.reaches):
        yield "The BOD source along the reaches is a rate, and is not counted in the non-point load."


def permit_table(
    project: Project, solution: Solution | None = None, study: Study | None = None
) -> PermitTable:
    """The limits for a solution of a study, or for the current treatment. Raises `InputError`."""
    keys, margins, strictest = (
        _regulated(project),
        study.margins if study else Margins(),
        _strictest(project, solution),
    )
    effluents = [list(_effluents(outfall, keys, strictest)) for outfall in project.outfalls]
    limits = [
        limit
        for outfall, periods in zip(project.outfalls, effluents, strict=True)
        for limit in _limits(project, outfall, periods)
    ]
    warnings = list(_missed(project, strictest, study))
    loose = {
        item.outfall: None for item in limits if (item.monthly_average or 0.0) > item.allowed * (1 + 1e-9)
    }
    if loose:
        warnings.append(
            f"At {listed(map(repr, loose), 3)}, so few samples put the "
            "monthly average limit above the allowed concentration. Work it out for four samples or more."
        )
    loads = [_loads(project, key, effluents, margins) for key in keys if key != "do"]
    return PermitTable(
        tuple(limits), tuple(loads), margins, tuple(_notes(project, solution)), tuple(warnings)
    )
