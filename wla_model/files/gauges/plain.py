"""A plain table of dates and flows, with a column or a run of rows for each gauge."""

import re
from collections import defaultdict

import numpy as np

from wla_model.files.cells import Cells
from wla_model.files.gauges.series import UNKNOWN, FlowSeries, Moments, daily_of, days_of, split_time
from wla_model.files.numbers import decimal_marks
from wla_model.files.questions import Answers
from wla_model.files.series_layout import lay_out
from wla_model.project.problems import InputError
from wla_model.project.units import unit_named

_GAUGE = re.compile(r"(?i)(site|station|gauge|gage)([\W_]*(no|nr|number|id|code|name))?\.?|id")
_FLOW = re.compile(r"(?i)flow|discharge|runoff|abfluss|d[eé]bit|caudal|(?<![a-z])q(?![a-z])")
_EXTREME = re.compile(r"(?i)(?<![a-z])(min|max|peak)")


def _unit(heading: str, named: str) -> str:
    """The unit that a heading ends in, or is."""
    spelled = re.sub(r"(?i).*cubic (f|m)\w* (per|/) sec.*", r"c\1s", heading)
    return named or (unit.symbol if (unit := unit_named(spelled, "flow")) else "")


def read_plain(cells: Cells, answers: Answers) -> list[FlowSeries]:
    """Every column that may hold flows. Raises `InputError`."""
    layout = lay_out(cells)
    rows = [line.number for line in layout.lines]
    timed = next((at for at, (name, _) in layout.columns.items() if name.lower() in ("time", "hour")), None)
    times = (
        date.text if timed is None else f"{date.text} {line.text(timed)}"
        for date, line in zip(layout.dates, layout.lines, strict=True)
    )
    hours = np.array([split_time(text)[1] for text in times])
    moments = Moments(np.array(rows), days_of(layout.dates, answers), hours)
    site = next((at for at, (name, _) in layout.columns.items() if _GAUGE.fullmatch(name)), None)
    places = defaultdict(list)
    for place, line in enumerate(layout.lines):
        places["" if site is None else line.text(site)].append(place)
    if len(places) > len(rows) / 2:  # The rows are merely numbered.
        places = defaultdict(list, {"": list(range(len(rows)))})
    units = {at: _unit(*named) for at, named in layout.columns.items() if at not in (site, timed)}
    columns = {
        at: [line.cell(at) for line in layout.lines]
        for at, unit in units.items()
        if not unit or unit_named(unit, "flow")
    }
    marks, found = decimal_marks(columns, rows, cells.delimiter, answers), []
    for gauge, own in places.items():
        for at, column in columns.items():
            heading = layout.columns[at][0]
            rank = int(bool(_EXTREME.search(heading))) if units[at] or _FLOW.search(heading) else UNKNOWN
            if read := daily_of(moments.of(own), [column[place] for place in own], marks[at]):
                notes = (*read[1], *layout.notes)
                found.append(FlowSeries(gauge, "", heading, heading, units[at], rank, read[0], notes))
    if not found:
        raise InputError("There are dates, but no column of flows beside them.")
    return found
