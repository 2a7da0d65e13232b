"""Whatever is pressed, dragged or chosen, in whatever order, nothing is raised and no NaN is shown."""

import random

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication

from tests.gui.plots.fronts.desk import drag, read_at, run_of
from tests.gui.plots.using import choose, click, click_at, from_menu, press
from wla_gui.plots.base import Plot

KEYS = (
    "Left",
    "Right",
    "Up",
    "Down",
    "Home",
    "End",
    "C",
    "R",
    "B",
    "T",
    "Del",
    "Esc",
    "+",
    "0",
    "Ctrl+C",
    "F11",
)
RUNS = {
    "five-reach": [("A", {}), ("C", {}), ("D", {}), ("trade-offs", {})],
    "six-reach": [("tributary-untreated", {}), ("tributary-treated", {"load_levels": 1})],
    "gheshlagh": [("multi-pollutant", {"method": "nsga2", "seed": seed}) for seed in (1, 2)],
    "mill-creek": [
        ("cost-performance", {}),
        ("cost-equity", {}),
        ("cost-performance", {"id": "exact", "method": "exact"}),
    ],
}


def act_at_random(one, chance):
    panel, document = one.panel, one.document
    plot = chance.choice([plot for plot in panel.findChildren(Plot) if plot.isVisible()])
    first, second = (QPointF(chance.uniform(0, plot.width()), chance.uniform(0, plot.height())) for _ in "12")
    box = chance.choice([box for box in (panel.view, panel.up, panel.across) if box.isVisible()])
    acts = [
        lambda: press(plot, *chance.sample(KEYS, 3)),
        lambda: click_at(plot, first),
        lambda: read_at(plot, first),
        lambda: drag(plot, first, second),
        lambda: choose(box, box.itemText(chance.randrange(box.count()))),
        lambda: choose(panel.view, chance.choice(one.views())),
        lambda: one.studies.show_run(chance.choice(document.runs)),
        lambda: one.studies.set_overlaid(chance.choice(document.runs), chance.random() < 0.7),
        lambda: document.set_system(chance.choice(("si", "us"))),
        lambda: panel.offer.isVisible() and click(panel.offer),
        lambda: panel.colour.isVisible() and from_menu(panel.colour, panel.up.currentText()),
    ]
    chance.choice(acts)()
    QApplication.processEvents()
    assert not any("nan" in text.lower().split() or ": –" in text for text, _ in plot.readout)


@pytest.mark.parametrize("example", RUNS)
def test_any_use_of_the_panel(desk, example):
    one = desk(example, *(run_of(example, name, **changes) for name, changes in RUNS[example]))
    chance = random.Random(1)
    for _ in range(50):
        act_at_random(one, chance)
