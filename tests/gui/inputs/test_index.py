import numpy as np
import pytest

from tests.gui.forms.hands import choose, click, click_cell, enter, press, settle
from tests.gui.inputs.reading import cell, opened
from wla_model.files.examples import load_example
from wla_model.project.index import CAVEAT, Falling, LeftOut, QualityIndex, Threshold


@pytest.fixture
def editor(document, dialogs, live, qtbot):
    document.replace(load_example("gheshlagh"))
    settle(qtbot, live)
    return opened(dialogs.edit_index())


def pick(editor, key):
    click_cell(editor.list, editor.constituents.keys.index(key), 0)


def drawn(editor, label):
    return next(series for series in editor.plot.series if series.label.startswith(label))


def test_the_curve_is_redrawn_and_the_river_follows(document, live, editor, qtbot):
    assert editor.caveat.isVisible()
    assert editor.caveat.label.text() == CAVEAT
    before = live.outcome.today.values
    pick(editor, "bod")
    assert drawn(editor, "Today").x[[0, -1]] == pytest.approx(
        np.array([before["bod"].min(), before["bod"].max()]) / 1.46
    )
    enter(editor.rows["scale"].entry, "40000 ug/L")
    assert document.project.index.curves == {"bod": Falling(scale=40, m=3)}
    for label, expected in (("Curve", 1 / 8), ("Default", 1 / 27)):
        assert np.interp(40, drawn(editor, label).x, drawn(editor, label).y) == pytest.approx(
            expected, rel=1e-3
        )
    settle(qtbot, live)
    assert live.outcome.today.values["wqi"].mean() > before["wqi"].mean()
    press("Ctrl+Z")
    assert editor.rows["scale"].entry.text() == "20"
    assert document.project.index.curves == {}


def test_oxygen_is_a_share_of_saturation(document, editor):
    pick(editor, "do")
    assert (editor.rows["scale"].entry.text(), editor.rows["scale"].unit.text()) == ("100", "%")
    enter(editor.rows["r"].entry, "2")
    assert "from 0 to 1" in editor.rows["r"].error.text()
    assert document.undo_stack.count() == 0


def test_a_shape_keeps_its_constants_while_others_are_tried(document, editor):
    pick(editor, "po4")
    enter(editor.rows["m"].entry, "2")
    choose(editor.shape, "Falls at")
    assert document.project.index.curves["po4"] == Threshold(scale=0.67)
    choose(editor.shape, "Left out")
    assert document.project.index.curves["po4"] == LeftOut()
    assert "not part of the index" in editor.plot.message
    choose(editor.shape, "Falls steadily")
    assert document.project.index.curves["po4"] == Falling(scale=0.67, m=2)
    click(editor.reset_button)
    assert document.project.index.curves == {}


def test_one_that_has_no_default_joins_and_all_goes_back(document, editor):
    pick(editor, "cod")
    choose(editor.shape, "Best at")
    assert cell(editor.list, editor.constituents.keys.index("cod"), "Curve") == "Best at one value *"
    enter(editor.whole["exponent"].entry, "0.8")
    enter(editor.whole["bod_ratio"].entry, "2")
    assert (document.project.index.exponent, document.project.index.bod_ratio) == (0.8, 2)
    click(editor.reset_all_button)
    assert document.project.index == QualityIndex()


def test_with_everything_left_out_it_says_so(dialogs, live, qtbot):
    editor = opened(dialogs.edit_index())
    for key in ("bod", "do"):
        pick(editor, key)
        choose(editor.shape, "Left out")
    settle(qtbot, live)
    assert "has no index" in editor.today.text()
