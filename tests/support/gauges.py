"""Synthetic records of flow, whose lowest flows are known."""

from datetime import date, timedelta

LOWS = (12.0, 7.0, 20.0, 9.0, 15.0, 5.0)


def days(lows=LOWS):
    """From 1 April 2000, 100 each day but in August and September, which have the year's low."""
    first = date(2000, 4, 1)
    dates = [first + timedelta(at) for at in range((date(2000 + len(lows), 5, 1) - first).days)]
    return [(day, lows[day.year - 2000] if day.month in (8, 9) else 100.0) for day in dates]


def rdb(rows=None, site="01234567", heading="111_00060_00003"):
    """A table as the US Geological Survey serves it, with the gauge's height before its flow."""
    lines = [
        f"#    USGS {site} TEST BROOK, NY",
        f"agency_cd\tsite_no\tdatetime\t110_00065_00003\t110_00065_00003_cd\t{heading}\t{heading}_cd",
        "5s\t15s\t20d\t14n\t10s\t14n\t10s",
        *(f"USGS\t{site}\t{day}\t1.5\tA\t{flow}\tA" for day, flow in rows or days()),
    ]
    return "\n".join([*lines, ""])


def table(heading="Date,Flow (cfs)", row="{0},{1}", rows=None):
    return "\n".join([heading, *(row.format(*one) for one in rows or days()), ""])
