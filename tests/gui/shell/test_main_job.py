"""The main job from end to end, in the whole window."""

from PySide6.QtCore import QPointF

from tests.support.drawing import draw_river
from tests.support.window import wait_until
from wla_model.files.project_file import read_project
from wla_model.project.graph import main_stem
from wla_model.quality.river import River


def test_a_river_is_drawn_optimized_live_saved_and_reopened(start, tmp_path):
    user = start()
    window, document, studies = user.window, user.document, user.window.studies
    user.click(user.cards()["Draw a new river"])
    draw_river(window.editor)
    drawn = document.project
    assert (len(drawn.reaches), len(main_stem(drawn)), len(drawn.outfalls)) == (3, 2, 3)
    assert sorted(len(drawn.entering(name)) for name in drawn.nodes.ids) == [0, 0, 1, 2]
    assert wait_until(lambda: not window.live.busy)
    assert window.status.problems.text() == "No problems"
