"""Design low flows, such as 7Q10, from a record of daily flows.

The years and their averages are those of EPA's DFLOW. A log-Pearson III distribution is fitted to the lowest
average of each year. With a share F0 of years at zero flow, the probability is (1/y - F0) / (1 - F0).
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from wla_model.hydraulics.arrays import Floats
from wla_model.project.months import NAMES
from wla_model.project.problems import InputError
from wla_model.project.wording import counted

SHORT_YEARS = 20
LEAST_YEARS = 3  # that give a skew
PERIODS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
"""The return periods that a frequency plot marks, in years."""

_NO_SKEW = 1e-4


class Statistic(NamedTuple):
    """xQy: the lowest mean flow over x `days` that recurs once in y `years`."""

    days: int
    years: float

    def __str__(self) -> str:
        return f"{self.days}Q{self.years:g}"

    @classmethod
    def named(cls, text: str) -> "Statistic":
        """The statistic that a text such as "7Q10" names. Raises `InputError`."""
        found = re.fullmatch(r"([0-9]{1,3})Q([0-9]{1,4}(?:\.[0-9]{1,4})?)", text.strip().upper())
        if not found or not 1 <= int(found[1]) <= 365 or not 1 < float(found[2]) <= 1000:
            raise InputError(
                f"'{text[:40]}' is not a low flow such as 7Q10, of 1 to 365 days and over 1 to 1000 years."
            )
        return cls(int(found[1]), float(found[2]))


USUAL = (Statistic(1, 10), Statistic(7, 10), Statistic(7, 2), Statistic(30, 5), Statistic(30, 10))
DESIGN = USUAL[1]


class Season(NamedTuple):
    """The first and the last month that count, from 1. By default it is the whole year from 1 April."""

    first: int = 4
    last: int = 3

    @classmethod
    def year_from(cls, month: int) -> "Season":
        """Twelve months."""
        return cls(month, (month - 2) % 12 + 1)

    @property
    def months(self) -> int:
        """Its length."""
        return (self.last - self.first) % 12 + 1

    def __str__(self) -> str:
        first, last = NAMES[self.first - 1], NAMES[self.last - 1]
        return {12: f"years from 1 {first}", 1: first}.get(self.months, f"{first} to {last}")


@dataclass(frozen=True, eq=False)
class DailyFlows:
    """A flow for each day from `start`. One that is missing is NaN. They may be `averaged` from readings."""

    start: np.datetime64
    values: Floats
    averaged: bool = False

    @property
    def end(self) -> np.datetime64:
        """The last day."""
        return self.start + np.timedelta64(len(self.values) - 1, "D")


@dataclass(frozen=True, eq=False)
class Minima:
    """The lowest mean flow of each complete year or season, by the year in which that begins."""

    years: NDArray[np.int64]
    flows: Floats
    incomplete: tuple[int, ...]

    @property
    def zero_share(self) -> float:
        """F0."""
        return float(np.mean(self.flows <= 0))

    @cached_property
    def moments(self) -> tuple[float, float, float]:
        """The mean, standard deviation and skew of the logarithms of the flows above zero."""
        logs = np.log(self.flows[self.flows > 0])
        if (count := len(logs)) < LEAST_YEARS:
            raise InputError(f"Only {count} years have a flow above zero, and a fit needs {LEAST_YEARS}.")
        mean, spread = float(logs.mean()), float(logs.std(ddof=1))
        if spread < 1e-9:
            return mean, 0.0, 0.0
        return mean, spread, float((((logs - mean) / spread) ** 3).sum()) * count / (count - 1) / (count - 2)

    def flow(self, years: float) -> float:
        """The flow that is undercut once in so many years."""
        if 1 / years <= self.zero_share + 1e-12:
            return 0.0
        mean, spread, skew = self.moments
        chance = (1 / years - self.zero_share) / (1 - self.zero_share)
        return float(np.exp(mean + spread * _frequency_factor(chance, skew)))

    @property
    def periods(self) -> Floats:
        """Each minimum's return period by its rank: (n + 1) / rank."""
        return (len(self.flows) + 1) / (1.0 + self.flows.argsort(kind="stable").argsort())

    def curve(self, through: float) -> tuple[Floats, Floats]:
        """Return periods that span the minima and this one, and the fitted flows, if there is a fit."""
        ends = [*self.periods, through]
        periods = 1 + np.geomspace(min(ends) - 1, max(ends) - 1, 120)
        fits = (self.flows > 0).sum() >= LEAST_YEARS
        return periods, np.array([self.flow(years) if fits else np.nan for years in periods])


def _frequency_factor(chance: float, skew: float) -> float:
    """The quantile of Pearson III with mean 0 and standard deviation 1."""
    from scipy.special import gammaincinv, ndtri

    if abs(skew) < _NO_SKEW:
        return float(ndtri(chance))
    return float(skew / 2 * gammaincinv(4 / skew**2, chance if skew > 0 else 1 - chance) - 2 / skew)


def minima_of(record: DailyFlows, days: int, season: Season) -> Minima:
    """An average belongs to the day on which it starts. A year counts only if it has all its own days."""
    first, last = (int(day.astype("datetime64[Y]").astype(int)) + 1970 for day in (record.start, record.end))
    found, incomplete = {}, []
    for year in range(first - 1, last + 1):
        months = np.datetime64(f"{year:04}-{season.first:02}") + np.array([0, season.months])
        begin, end = (months.astype("datetime64[D]") - record.start).astype(int).tolist()
        if end <= 0 or begin >= len(record.values):
            continue
        part = record.values[max(begin, 0) : end + days - 1]
        part = part[: np.append(np.isnan(part), True).argmax()]  # up to the first gap
        if begin < 0 or len(part) < max(end - begin, days):
            incomplete.append(year)
        else:
            found[year] = sliding_window_view(part, days).mean(axis=1).min()
    return Minima(np.array(list(found), dtype=np.int64), np.array(list(found.values())), tuple(incomplete))


@dataclass(frozen=True, eq=False)
class LowFlows:
    """The flow of each statistic in the record's unit, and the `minima` behind them by their number of days."""

    season: Season
    flows: dict[Statistic, float]
    minima: dict[int, Minima]

    def warnings(self, statistic: Statistic, *others: Statistic) -> Iterator[str]:
        """Why a statistic, or some others, are less sure than they look."""
        minima = self.minima[statistic.days]
        count = len(minima.years)
        if count < SHORT_YEARS:
            yield f"The record is short: {count} complete years, where {SHORT_YEARS} or more are advisable."
        if far := [str(one) for one in sorted({statistic, *others}) if one.years > 2 * count]:
            yield f"Extrapolated far beyond the {count} years of the record: {', '.join(far)}."
        if zeros := int((minima.flows <= 0).sum()):
            yield f"The lowest {statistic.days}-day flow is zero in {zeros} of {count} years."


def low_flows(
    record: DailyFlows, statistics: Iterable[Statistic] = USUAL, season: Season | None = None
) -> LowFlows:
    """Fit each statistic. Raises `InputError` if the record has too few complete years."""
    statistics, season = sorted(statistics), season or Season()
    minima = {days: minima_of(record, days, season) for days in dict.fromkeys(it.days for it in statistics)}
    if record.averaged and len(record.values) < 365 * LEAST_YEARS:
        raise InputError(
            f"The record has readings within the day, for only {counted(len(record.values), 'day')} from "
            f"{record.start}. A low flow needs {LEAST_YEARS} complete years or more: get the gauge's daily means."
        )
    if (count := min(len(one.years) for one in minima.values())) < LEAST_YEARS:
        gaps = int(np.isnan(record.values).sum())
        advice = f" Days without a flow: {gaps:,}. A season that avoids them may do." * (
            gaps > 0 and len(record.values) > 365 * LEAST_YEARS
        )
        raise InputError(
            f"The record is too short: from {record.start} to {record.end} it has {counted(count, 'complete year')} "
            f"({season}), and a low flow needs at least {LEAST_YEARS}.{advice}"
        )
    return LowFlows(season, {it: minima[it.days].flow(it.years) for it in statistics}, minima)
