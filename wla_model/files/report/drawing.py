"""Draws figures, on any thread: there is no pyplot here, and no name is read as mathematics."""

import io
import threading
from collections.abc import Iterator, Sequence
from typing import Any, Literal

import matplotlib.figure
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.font_manager import FontProperties
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike

from wla_model.files.report.document import Figure
from wla_model.files.report.lettering import FAMILY, legible

WIDTH = 6.7
"""Of a figure, in inches."""

INK, MUTED, RULE, STRIPE = "#1c2430", "#5c6673", "#c9cfd7", "#f3f5f8"
BLUE, ORANGE, GREEN, PINK, RED, SKY = SERIES = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#d55e00",
    "#56b4e9",
)
TONES = {"good": ("#007f5c", "#e9f5f0"), "warning": ("#c24a00", "#fdf1e7")}
"""The edge and the ground of a paragraph's box."""

_STYLE: dict[str, Any] = {
    "text.parse_math": False,
    "font.family": "sans-serif",
    "font.sans-serif": [FAMILY, "Verdana"],
    "font.size": 8,
    "svg.fonttype": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 8),
    "axes.edgecolor": MUTED,
    "axes.titlesize": 8,
    "grid.color": "#e6e9ed",
    "legend.frameon": False,
    "lines.linewidth": 1.4,
}
_SETTINGS = threading.Lock()  # matplotlib has one set of them for all threads
_LABEL_POINTS = 6.5


def rendered(figure: Figure, kind: Literal["png", "svg"], dpi: int = 72) -> bytes:
    """A figure as the content of a file."""
    data = io.BytesIO()
    with _SETTINGS, matplotlib.style.context(["default", _STYLE | {"svg.hashsalt": figure.caption}]):
        sheet = matplotlib.figure.Figure((WIDTH, figure.height), layout="constrained")
        FigureCanvasAgg(sheet)
        figure.draw(sheet)
        sheet.savefig(data, format=kind, dpi=dpi if kind == "png" else 150)
    return data.getvalue()


def short(name: str, most: int = 24) -> str:
    """A user's name as a figure can show it."""
    text = legible(name)
    while len(text) > most:
        name = name[:-1]
        text = f"{legible(name)}…"
    return text


def legend(sheet: matplotlib.figure.Figure, columns: int = 4) -> None:
    """One legend under all the panels. Labels that start with an underscore are left out."""
    entries = {
        label: handle
        for axes in sheet.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        sheet.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)


def name_points(axes: Axes, points: Sequence[tuple[float, float, str]], avoid: ArrayLike) -> None:
    """Label points where a label covers no other, and none of the rows of x and y to `avoid`. Call it last.

    A label with no line to its point is nearer to it than to any other. One that finds no room is left out.
    """
    sheet = axes.get_figure(root=True)
    assert sheet is not None
    sheet.draw_without_rendering()
    renderer, font = sheet.canvas.get_renderer(), FontProperties(size=_LABEL_POINTS)  # type: ignore[attr-defined]
    scale, frame = sheet.dpi / 72, axes.get_window_extent().padded(-sheet.dpi / 30)
    spots = axes.transData.transform(np.reshape([point[:2] for point in points], (-1, 2)))
    obstacles = np.concatenate([spots, axes.transData.transform(np.reshape(avoid, (-1, 2)))])
    taken: list[Bbox] = []
    for (x, y, name), spot in zip(points, spots, strict=True):
        width = renderer.get_text_width_height_descent(name, font, ismath=False)[0] / scale
        for ring, up, right in _offsets(width):
            box = Bbox(spot + scale * np.array([(right, up), (right + width, up + 7)]))
            gaps = [np.hypot(*(box.get_points().mean(axis=0) - where).T).min() for where in (spots, spot)]
            way = np.linspace(spot, box.get_points().mean(axis=0), 20)[3:]
            crosses = any(other.count_contains(way) for other in taken)
            free = not (
                crosses or box.count_overlaps(taken) or box.padded(2.5 * scale).count_contains(obstacles)
            )
            if free and frame.count_contains(box.get_points()) == 2 and (ring or gaps[1] <= gaps[0]):
                taken.append(box.padded(1.5 * scale))
                line = {"arrowstyle": "-", "lw": 0.4, "color": MUTED, "shrinkA": 0} if ring else None
                label = axes.annotate(name, (x, y), (right, up), "data", "offset points", line, va="bottom")
                label.set(fontsize=_LABEL_POINTS, in_layout=False)
                break


def _offsets(width: float) -> Iterator[tuple[int, float, float]]:
    """Places for a label, ring after ring about its point: how far up and right its corner is, in points."""
    for ring in range(5):
        gap = 4 + 9 * ring
        for up in (gap, -gap - 7):
            yield from ((ring, up, right) for right in (-width / 2, 3, -width - 3))
        yield from ((ring, -3.5, right) for right in (gap + 2, -gap - 2 - width))
