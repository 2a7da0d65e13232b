"""The calendar months of a span of days."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class Months:
    """So many days from a date, given as "1992-01-01". The first and the last month may be partial."""

    start: str
    days: int

    @cached_property
    def _months(self) -> NDArray[np.datetime64]:
        return (np.datetime64(self.start) + np.arange(self.days)).astype("datetime64[M]")

    @cached_property
    def of_day(self) -> NDArray[np.int64]:
        """The number of each day's month, from 0."""
        return np.asarray(self._months - self._months[0], dtype=np.int64)

    def __len__(self) -> int:
        return int(self.of_day[-1]) + 1

    @cached_property
    def lengths(self) -> NDArray[np.int64]:
        """The days of each month that lie in the span."""
        return np.bincount(self.of_day)

    @cached_property
    def whole_lengths(self) -> NDArray[np.int64]:
        """All the days of each month."""
        firsts = (self._months[0] + np.arange(len(self) + 1)).astype("datetime64[D]")
        return np.asarray(np.diff(firsts), dtype=np.int64)

    @cached_property
    def in_year(self) -> NDArray[np.int64]:
        """Each month's place in its year; 0 is January."""
        return (int(self._months[0].astype(np.int64)) + np.arange(len(self))) % 12

    @cached_property
    def years(self) -> NDArray[np.int64]:
        """Each month's year."""
        return 1970 + (int(self._months[0].astype(np.int64)) + np.arange(len(self))) // 12
