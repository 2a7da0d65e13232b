"""A plain table of dates and flows, with a column or a run of rows for each gauge."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from wla_model.files.cells import Cells
from wla_model.files.gauges.series import UNKNOWN, FlowSeries, Moments, daily_of, days_of, split_time
from wla_model.files.headings import heading_key, unit_spelled
from wla_model.files.numbers import decimal_marks
from wla_model.files.questions import Answers
from wla_model.files.series_layout import Layout, lay_out
from wla_model.project.problems import InputError
from wla_model.project.wording import quoted

# Headings, as `heading_key` gives them.
_GAUGE = r"(site|station|gauge|gage|monitoringlocation)(no|nr|number|id|code|name)?"
_UNIT = r"units?(ofmeasure|name)?"
_FLOW = re.compile(r"(?i)flow|discharge|runoff|abfluss|d[eé]bit|caudal|(?<![a-z])q(?![a-z])")
_VALUE = re.compile(r"(?i)value|(daily )?mean|(mittel)?wert|original")
_EXTREME = re.compile(r"(?i)(?<![a-z])(min|max|peak)")
_OTHER = re.compile(r"(?i)stage|level|height|rain|precip|temp|\bmm\b")
_WANTED = {  # where rows are of several kinds: a heading, and its code for daily flows
    "param": "1",  # Water Survey of Canada
    "parameter(code|cd|name)?|variable|measure": "0*60",  # US Geological Survey, as is the next
    "stat(istic)?(id|cd)": "0*3",
}
_MOST_KINDS = 20
_STATED = re.compile(r"(?i)[(\[]([^()\[\]]+)[)\]]|\b(?:units?(?: of measure)?|einheit)\W+([^,;]+)")


def _flow_unit(text: str) -> str:
    """The symbol of the unit of flow that a text is, or ends in."""
    ends = [text, *(text[mark.end() :].strip(" )]") for mark in re.finditer(r"[(\[,]|\sin\s", text[:200]))]
    return next((unit.symbol for end in ends if (unit := unit_spelled(end, "flow"))), "")


def _column(layout: Layout, pattern: str) -> int | None:
    return next(
        (at for at, (name, _) in layout.columns.items() if re.fullmatch(pattern, heading_key(name))), None
    )


def _only_flows(layout: Layout) -> Layout:
    """Without the rows of levels and the like, nor the columns that tell them apart."""
    for heading, code in _WANTED.items():
        if (at := _column(layout, heading)) is None:
            continue
        texts = [line.text(at) for line in layout.lines]
        if len(kinds := set(texts)) > _MOST_KINDS:
            continue
        wanted = {kind for kind in kinds if re.fullmatch(rf"{code}([.,]0+)?", kind) or _FLOW.search(kind)}
        if not (kept := [place for place, text in enumerate(texts) if text in wanted]):
            raise InputError(
                f"No row is of daily flows: under '{layout.columns[at][0]}' they have {quoted(texts)}."
            )
        note = f"Passed over: rows of another '{layout.columns[at][0]}' ({len(texts) - len(kept):,}×)."
        layout = replace(
            layout,
            lines=[layout.lines[place] for place in kept],
            dates=[layout.dates[place] for place in kept],
            columns={other: named for other, named in layout.columns.items() if other != at},
            notes=layout.notes + (note,) * (len(kept) < len(texts)),
        )
    return layout


def _stated_unit(layout: Layout) -> str:
    """The one unit of flow that a column of units gives, or else the rows above the table."""
    if (at := _column(layout, _UNIT)) is not None:
        texts = {line.text(at) for line in layout.lines} - {""}
        if len(units := set(map(_flow_unit, texts))) > 1:
            raise InputError(f"The rows are in several units: {quoted(sorted(texts))}. Keep those of one.")
    else:
        titles = (" ".join(map(line.text, range(line.width)))[:300] for line in layout.titles[:200])
        units = {_flow_unit("".join(found)) for title in titles for found in _STATED.findall(title)} - {""}
    return units.pop() if len(units) == 1 else ""


def _moments(layout: Layout, answers: Answers) -> Moments:
    first = layout.lines[0]
    timed = next((at for at in layout.columns if re.match(r"\d\d?:\d\d", first.text(at))), None)
    times = (
        date.text if timed is None else f"{date.text} {line.text(timed)}"
        for date, line in zip(layout.dates, layout.lines, strict=True)
    )
    hours = np.array([split_time(text)[1] for text in times])
    return Moments(np.array([line.number for line in layout.lines]), days_of(layout.dates, answers), hours)


def _gauges(layout: Layout, site: int | None) -> dict[str, list[int]]:
    """The places of each gauge's rows."""
    places = defaultdict(list)
    for place, line in enumerate(layout.lines):
        places["" if site is None else line.text(site)].append(place)
    numbered = len(places) > len(layout.lines) / 2
    return {"": list(range(len(layout.lines)))} if numbered else places


def _may_be_flow(heading: str, unit: str) -> bool:
    if unit or _flow_unit(heading):
        return bool(_flow_unit(unit or heading))
    return bool(_FLOW.search(heading)) or not _OTHER.search(heading)


def _rank(heading: str, unit: str) -> int:
    if unit or _FLOW.search(heading):
        return 2 if _EXTREME.search(heading) else 0
    return 1 if _VALUE.fullmatch(heading) else UNKNOWN


def read_plain(cells: Cells, answers: Answers) -> list[FlowSeries]:
    """Every column that may hold flows. Raises `InputError`."""
    layout = _only_flows(lay_out(cells))
    moments, stated = _moments(layout, answers), _stated_unit(layout)
    site = next((at for name in (_GAUGE, "id") if (at := _column(layout, name)) is not None), None)
    skipped = site, _column(layout, "time|hour")
    units = {
        at: _flow_unit(unit or heading)
        for at, (heading, unit) in layout.columns.items()
        if at not in skipped and _may_be_flow(heading, unit)
    }
    columns = {at: [line.cell(at) for line in layout.lines] for at in units}
    marks, found = decimal_marks(columns, moments.rows.tolist(), cells.delimiter, answers), []
    for gauge, places in _gauges(layout, site).items():
        for at, column in columns.items():
            if read := daily_of(moments.of(places), [column[place] for place in places], marks[at]):
                heading, notes = layout.columns[at][0], (*read[1], *layout.notes)
                unit = units[at]
                if stated and not (unit or heading.endswith((")", "]")) or _OTHER.search(heading)):
                    unit, notes = (
                        stated,
                        (*notes, f"The heading names no unit, but the file names {stated} elsewhere."),
                    )
                rank = _rank(heading, units[at])
                found.append(FlowSeries(gauge, "", heading, heading, unit, rank, read[0], notes))
    if not found:
        raise InputError("There are dates, but no column of flows beside them.")
    return found
