"""What the Front panel can show of some solutions, and what it shows until the user chooses."""

from wla_gui.plots.fronts.shades import CLASSES, CURVES, PLAIN, colour_choices
from wla_gui.plots.fronts.shown import Shown, has_one_solution

SCATTER, PARALLEL, CONVERGENCE, MONEY_LEFT, BARS, ALL = (
    "scatter",
    "parallel",
    "convergence",
    "money",
    "bars",
    "all",
)

_FIRST = {  # across, up and colour, by kind of study
    "multi_pollutant": ("cost", "wqi", CLASSES),
    "load_equity_standard": ("removal_difference", "do_standard", CURVES),
    "robust_epsilon": ("spread_g_s", "load_g_s", "expected_violation"),
    "robust": ("spread_g_s", "load_g_s", "expected_violation"),
}


def view_choices(shown: Shown, *, compared: bool, roomy: bool) -> dict[str, str]:
    """The labels of the views that have something to show, by key, with the usual one first."""
    lone, views = has_one_solution(shown.front), {}
    if not lone or (shown.several and len(shown.objectives) > 1):
        views[SCATTER] = "Scatter"
        if len(shown.objectives) > 2:
            views[PARALLEL] = "Parallel axes"
    if lone:
        views[BARS] = "Bars"
    if compared:
        views[MONEY_LEFT] = "Money left"
    if shown.front.history:
        views[CONVERGENCE] = "Convergence"
    if roomy and len(views) > 1:
        together = {ALL: "All views"}
        return together | views if PARALLEL in views or compared else views | together
    return views


def figure_choices(shown: Shown, chosen: dict[str, str]) -> dict[str, str]:
    """The keys for "across", "up" and "colour": those chosen where the solutions have them."""
    first, second, *_ = (*shown.columns, *shown.columns)
    across, up, colour = _FIRST.get(shown.front.study.kind, ("", "", PLAIN))
    if has_one_solution(shown.front) and not up:
        up = shown.objectives[0]
    if not shown.front.feasible and "largest_violation" in shown.columns:
        across, up = first, "largest_violation"
    options = {
        "across": (shown.columns.keys(), across, first),
        "up": (shown.columns.keys(), up, second),
        "colour": (colour_choices(shown).keys(), colour, PLAIN),
    }
    return {
        role: next(key for key in (chosen.get(role, ""), *usual) if key in offered)
        for role, (offered, *usual) in options.items()
    }
