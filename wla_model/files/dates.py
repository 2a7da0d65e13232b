"""Dates as people write them. What the data leave open is asked, not guessed."""

import calendar
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from wla_model.files.questions import Answers, QuestionError
from wla_model.project.problems import InputError, error

FIRST_YEAR, LAST_YEAR = 1700, 2299

_NAMES = "january february march april may june july august september october november december".split()  # noqa: SIM905
_MONTHS = {name[:length]: number for number, name in enumerate(_NAMES, 1) for length in (3, 9)} | {"sept": 9}
_ORDERS = {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}
_TIME = re.compile(r"(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt|[-+]\d\d:?\d*)?$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_COMPACT = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:[/t]?(?:[01]\d|2[0-4])(?:[0-5]\d){1,2})?")
_THREE = re.compile(r"(\d{1,4}) ?([-/.]) ?(\d{1,2}) ?\2 ?(\d{1,4})\.?")
_TWO = re.compile(r"(\d{1,4})[-/m](\d{1,4})|(0[1-9]|1[0-2])\.((?:19|20)\d\d)")
_NAMED = re.compile(r"(?:(\d{1,4})[-/. ]*)?([a-z]{3,9})[-/.,' ]*(?:(\d{1,4})(?:[-/., ]+(\d{2,4}))?)?")


class Parts(NamedTuple):
    """A date as it was written. A month has no day."""

    year: int
    month: int
    day: int | None
    short: bool  # the year has two digits

    @property
    def possible(self) -> bool:
        """Whether some year has this day."""
        return 1 <= self.month <= 12 and (
            self.day is None or 1 <= self.day <= calendar.monthrange(2000, self.month)[1]
        )


def _ways(**ways: tuple[str, str | int, str | None]) -> dict[str, Parts]:
    return {
        order: Parts(int(year), int(month), None if day is None else int(day), len(year) == 2)
        for order, (year, month, day) in ways.items()
        if len(year) in (2, 4) and len(str(month)) < 3 and len(day or "") < 3
    }


def _one_way(year: str, month: str | int, day: str | None) -> dict[str, Parts]:
    found = _ways(ymd=(year, month, day))
    return dict.fromkeys(_ORDERS, found["ymd"]) if found else {}


def _named(text: str) -> dict[str, Parts]:
    found = _NAMED.fullmatch(re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    if not found or found[2] not in _MONTHS:
        return {}
    numbers, month = [part for part in found.group(1, 3, 4) if part], _MONTHS[found[2]]
    if len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return _one_way(year, month, day)
    return _one_way(numbers[0], month, None) if len(numbers) == 1 else {}


def parts_of(text: str) -> dict[str, Parts]:
    """What a text means in each order of day, month and year. Empty if it is no date."""
    if not 4 <= len(text) <= 50:
        return {}
    text = _WEEKDAY.sub("", _TIME.sub("", text.lower()))
    if found := _THREE.fullmatch(text):
        a, b, c = found.group(1, 3, 4)
        return _one_way(a, b, c) if len(a) == 4 else _ways(dmy=(c, b, a), mdy=(c, a, b), ymd=(a, b, c))
    if found := _COMPACT.fullmatch(text):
        return _one_way(found[1], found[2], found[3])
    if found := _TWO.fullmatch(text):
        a, b = filter(None, found.groups())
        if 4 in (len(a), len(b)):
            return _one_way(a, b, None) if len(a) == 4 else _one_way(b, a, None)
        return _ways(mdy=(b, a, None), ymd=(a, b, None))
    return _named(text)


def parts_of_columns(year: str, month: str, day: str | None = None) -> dict[str, Parts]:
    """The same for a year, a month and perhaps a day that have a cell each."""
    year, month, last = (re.sub(r"[.,]0+$", "", cell) for cell in (year, month, day or ""))
    month = str(_MONTHS.get(month.lower().rstrip("."), month))
    if year.isdecimal() and month.isdecimal() and (day is None or last.isdecimal()):
        return _one_way(year.zfill(2), month, None if day is None else last)
    return {}


class Written(NamedTuple):
    """The date of a row."""

    row: int
    text: str
    ways: dict[str, Parts]


def _spelled(parts: Parts) -> str:
    year = f"'{parts.year:02}" if parts.short else parts.year
    return f"{parts.day or ''} {_NAMES[parts.month - 1].title()} {year}".lstrip()


def _order(written: Sequence[Written], answers: Answers) -> str:
    """The order in which the fewest dates are impossible."""
    fits = {
        order: [parts if (parts := each.ways.get(order)) and parts.possible else None for each in written]
        for order in _ORDERS
    }
    fewest = min(dates.count(None) for dates in fits.values())
    best = [order for order, dates in fits.items() if dates.count(None) == fewest]
    if answers.get("order") in best:
        return answers["order"]
    differing = [at for at in range(len(written)) if len({fits[order][at] for order in best}) > 1]
    if not differing:
        return best[0]
    clearest = max(differing, key=lambda at: len({fits[order][at] for order in best}))
    each, readings = written[clearest], {order: parts for order in best if (parts := fits[order][clearest])}
    if len(readings) < len(best):  # Each order fails somewhere, which is then named.
        return next(iter(readings))
    meanings = " or ".join(dict.fromkeys(map(_spelled, readings.values())))
    raise QuestionError(
        f"Row {each.row}: '{each.text}' could be {meanings}, and no other row tells. Choose the order.",
        "order",
        "Order of dates",
        {
            order: _ORDERS[order] if parts.day else _ORDERS[order].replace(", day", "")
            for order, parts in readings.items()
        },
    )


def _full_years(dated: Sequence[tuple[Written, Parts]], answers: Answers) -> dict[int, int]:
    """The year that each two-digit year stands for. They may run through the turn of a century."""
    years = sorted({parts.year for _, parts in dated if parts.short})
    if not years:
        return {}
    first = years[max(range(len(years)), key=lambda at: (years[at] - years[at - 1]) % 100)]
    after = {year: first + (year - first) % 100 for year in years}
    if answers.get("century") in ("1900", "2000"):
        return {year: int(answers["century"]) + offset for year, offset in after.items()}
    each = next(each for each, parts in dated if parts.short)
    ends = dict.fromkeys((first, max(after.values())))
    raise QuestionError(
        f"Row {each.row}: the year of '{each.text}' has two digits. Choose the century.",
        "century",
        "Years",
        {str(base): " to ".join(str(base + end) for end in ends) for base in (1900, 2000)},
    )


def _date(each: Written, parts: Parts | None, years: Mapping[int, int]) -> date:
    if parts is None:
        raise InputError(f"'{each.text[:40]}' is not a date." if each.text else "the date is blank.")
    year = years[parts.year] if parts.short and parts.possible else parts.year
    if parts.possible and not FIRST_YEAR <= year <= LAST_YEAR:
        raise InputError(f"'{each.text}' is not in the Gregorian years {FIRST_YEAR} to {LAST_YEAR}.")
    if parts.possible:
        with suppress(ValueError):
            return date(year, parts.month, parts.day or 1)
        raise InputError(f"'{each.text}' is 29 February, but {year} is not a leap year.")
    other = any(way.possible for way in each.ways.values())
    reason = (
        "has its day and month in another order than the other rows" if other else "is not in the calendar"
    )
    raise InputError(f"'{each.text}' {reason}.")


def _is_monthly(dates: Sequence[date], written: Sequence[Written], answers: Answers) -> bool:
    if len(set(dates)) > 1:
        days = {day.day for day in dates}
        apart = len({(day.year, day.month) for day in dates}) == len(set(dates))
        ends = all(day.day == calendar.monthrange(day.year, day.month)[1] for day in dates)
        return apart and (len(days) == 1 or ends or days <= {14, 15, 16})
    if answers.get("step") in ("day", "month") or len(dates) > 1:
        return answers.get("step") == "month"
    text = f"Row {written[0].row} has the only date. Choose whether its value holds for a day or a month."
    raise QuestionError(text, "step", "A value holds for", {"day": "A day", "month": "A month"})


def read_dates(
    written: Sequence[Written], answers: Answers, *, days: bool = False
) -> tuple[list[date], bool]:
    """The date of each row, and whether the rows are months. Raises `InputError` or `QuestionError`.

    With `days`, a single date is a day, and is not asked about.
    """
    order = _order(written, answers)
    chosen = [(each, each.ways.get(order)) for each in written]
    years = _full_years([(each, parts) for each, parts in chosen if parts and parts.possible], answers)
    dates, problems = [], []
    for each, parts in chosen:
        try:
            dates.append(_date(each, parts, years))
        except InputError as refusal:
            problems.append(error(None, f"Row {each.row}: {refusal}"))
    if problems:
        raise InputError(problems)
    months = [each for each, parts in chosen if parts and parts.day is None]
    monthly = len(months) == len(dates) or _is_monthly(dates, written, {"step": "day"} if days else answers)
    if months and not monthly:
        raise InputError(f"Row {months[0].row}: '{months[0].text}' is a month, but other rows are days.")
    return dates, monthly
