"""Draws figures, on any thread: there is no pyplot here, and no name is read as mathematics."""

import io
import threading
from collections.abc import Iterable, Sequence
from typing import Any, Literal

import matplotlib.figure
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.font_manager import FontProperties
from matplotlib.transforms import Bbox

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


def name_points(
    axes: Axes, points: Iterable[tuple[float, float, str]], avoid: Sequence[Sequence[float]] = ()
) -> None:
    """Label points where a label covers no other, and none of the points to `avoid`. Call it last."""
    sheet = axes.get_figure(root=True)
    assert sheet is not None
    sheet.draw_without_rendering()
    renderer, font = sheet.canvas.get_renderer(), FontProperties(size=_LABEL_POINTS)  # type: ignore[attr-defined]
    scale, frame = sheet.dpi / 72, axes.get_window_extent()
    taken = [Bbox([spot, spot]).padded(2.5 * scale) for spot in map(axes.transData.transform, avoid)]
    for x, y, name in points:
        left, bottom = axes.transData.transform((x, y))
        width = renderer.get_text_width_height_descent(name, font, ismath=False)[0] / scale
        sides = (4, -width / 2, -width - 4)
        for right, up in (
            (side, up) for ups in ((4, -11), (13, -20), (22, -29)) for up in ups for side in sides
        ):
            box = Bbox.from_bounds(left + right * scale, bottom + up * scale, width * scale, 7 * scale)
            if frame.contains(*box.p0) and frame.contains(*box.p1) and not box.count_overlaps(taken):
                taken.append(box.padded(scale))
                axes.annotate(
                    name,
                    (x, y),
                    (right, up),
                    textcoords="offset points",
                    va="bottom",
                    fontsize=_LABEL_POINTS,
                    in_layout=False,
                    bbox={"fc": "white", "ec": "none", "alpha": 0.7, "pad": 0.3},
                    arrowprops=None if up in (4, -11) else {"arrowstyle": "-", "lw": 0.4, "color": MUTED},
                )
                break
