"""The main job from end to end, in the whole window."""

import numpy as np
import pytest

from tests.gui.plots.using import click_at, drawn
from tests.support.drawing import draw_river
from tests.support.window import wait_until
from wla_model.project.graph import main_stem
from wla_model.quality.river import River


def test_a_river_is_drawn_optimized_live_saved_and_reopened(start, tmp_path):
    user = start()
    window, document, studies = user.window, user.document, user.window.studies
    user.click(user.cards()["Draw a new river"])
    draw_river(window.editor)
    river = document.project
    assert (len(river.reaches), len(main_stem(river)), len(river.outfalls)) == (3, 2, 3)
    assert sorted(len(river.entering(name)) for name in river.nodes.ids) == [0, 0, 1, 2]
    assert wait_until(lambda: not window.live.busy)
    assert window.status.problems.text() == "No problems"
    front_plot, profile = user.panel("front").plot, user.panel("profile").plot
    today = drawn(profile)["Current treatment"].y

    seen = []  # what the plots held at each update of the running study

    def look():
        if studies.running and studies.front and front_plot.series:
            seen.append((studies.progress, len(front_plot.cells()), profile.series[0].y))

    studies.front_changed.connect(look)
    user.click(window.commands.tool_bar.widgetForAction(studies.run_action))
    assert wait_until(lambda: document.runs and not window.live.busy)
    assert user.sees("front")
    assert user.sees("profile")
    assert len({progress for progress, _, _ in seen if progress < 1}) >= 3
    assert len({points for _, points, _ in seen}) > 1
    assert any(not np.array_equal(sag, today) for _, _, sag in seen)
    [run] = document.runs
    assert run.complete
    cheapest, best = run.solutions[0], run.solutions[-1]
    assert cheapest.objectives["cost"] < best.objectives["cost"]
    assert cheapest.objectives["performance"] < best.objectives["performance"]

    def sag_of_the_best(user):
        plot, live = user.panel("front").plot, user.window.live
        assert wait_until(lambda: plot.series)
        click_at(plot, plot.pixel_of(len(run.solutions) - 1))
        assert wait_until(lambda: live.outcome.solution == best and not live.busy)
        curves = user.panel("profile").plot
        assert wait_until(lambda: curves.series[0].label == live.label)
        assert "No treatment" in drawn(curves)
        return curves.series[0].y

    _, expected = River(river).simulate(best.removal).profile("do", main_stem(river))
    assert sag_of_the_best(user) == pytest.approx(expected)
    user.press("Ctrl+S", tmp_path / "mine.wla")
    user.press("Ctrl+Q")
    assert not window.isVisible()

    again = start()
    again.click(again.cards()["mine.wla"])
    assert (again.document.project, again.document.runs) == (document.project, (run,))
    assert not again.window.studies.notes
    assert sag_of_the_best(again) == pytest.approx(expected)
    assert not again.window.isWindowModified()
