"""Dates on an axis whose values are days from the start of the time run."""

from datetime import date, timedelta
from itertools import count

from wla_gui.plots.base import Plot
from wla_model.project.months import NAMES

_MONTH_DAYS = 30.44
_GAP = 62  # the least pixels between two labels


def date_of(start: str, day: float) -> date:
    """The date on which a day of the time run falls, within the years that can be written."""
    first = date.fromisoformat(start)
    return first + timedelta(int(min(max(day // 1, (date.min - first).days), (date.max - first).days)))


def month_text(when: date) -> str:
    """Such as "Jan 1992"."""
    return f"{NAMES[when.month - 1]} {when.year}"


def day_text(when: date) -> str:
    """Such as "31 Jan 1992"."""
    return f"{when.day} {month_text(when)}"


def date_ticks(start: str, low: float, high: float, pixels: float) -> list[tuple[float, str]]:
    """Days, first days of months or first days of years, whichever is the finest that has room."""
    least = (high - low) / max(pixels, 1.0) * _GAP
    if least <= 10:
        step = next(days for days in (1, 2, 5, 10) if days >= least)
        days = range(int(low // step + 1) * step, int(high) + 1, step)
        return [(day, day_text(date_of(start, day)).rsplit(" ", 1)[0]) for day in days]
    step = next((n for n in (1, 2, 3, 6) if n * _MONTH_DAYS >= least), 0)
    step = step or next(12 * years for years in count(1) if 12 * years * _MONTH_DAYS >= 0.65 * least)
    first, last = (12 * when.year + when.month - 1 for when in (date_of(start, low), date_of(start, high)))
    dates = [date(month // 12, month % 12 + 1, 1) for month in range(first + -first % step, last + 1, step)]
    zero = date.fromisoformat(start)
    return [((when - zero).days, str(when.year) if step >= 12 else month_text(when)) for when in dates]


class DateTicks:
    """Keeps a plot's horizontal axis in dates as it is zoomed, for as long as `start` is set."""

    def __init__(self, plot: Plot) -> None:
        self.start = ""
        self._box, self._axis = plot.box, plot.plotItem.getAxis("bottom")
        self._box.sigXRangeChanged.connect(self.update)
        self._box.sigResized.connect(self.update)

    def count_from(self, start: str) -> None:
        """Take the date of day 0; none leaves the ticks to the plot."""
        self.start = start
        self.update()

    def update(self, *_: object) -> None:
        """Set the ticks for the range in sight."""
        if self.start:
            low, high = self._box.viewRange()[0]
            self._axis.setTicks([date_ticks(self.start, low, high, self._box.width())])
