"""The frequency plot of a low flow, as a file."""

import io
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from wla_model.analysis.low_flow import PERIODS
from wla_model.files.gauges.design import Design
from wla_model.files.text import write_atomically
from wla_model.project.problems import InputError
from wla_model.project.units import format_number


def write_plot(path: Path, design: Design) -> None:
    """The yearly minima and the fitted curve, in the format that the name ends in. Raises `InputError`."""
    if (kind := path.suffix.lower().removeprefix(".")) not in ("png", "svg", "pdf"):
        raise InputError(f"'{path.name}' must end in .png, .svg or .pdf.")
    statistic, figure = design.statistic, Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.add_subplot(xscale="log", xlabel="Return period (years)")
    axes.set_xticks(PERIODS, map(str, PERIODS))
    axes.xaxis.set_minor_formatter(NullFormatter())
    periods, flows = design.minima.curve(statistic.years)
    axes.plot(design.minima.periods, design.minima.flows, "o", markersize=4, label="Each year's lowest")
    axes.plot(periods, flows, label="Log-Pearson III")
    axes.plot(statistic.years, design.flow, "kD", label=f"{statistic}: {format_number(design.flow)} m³/s")
    axes.set(xlim=(0.95, 1.1 * periods[-1]), ylim=(0, None), ylabel=f"{statistic.days}-day flow (m³/s)")
    axes.set_title(f"Low flow at {design.source}\n{design.lows.season}", fontsize=10, parse_math=False)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(data := io.BytesIO(), format=kind, dpi=150)
    write_atomically(path, data.getvalue())
