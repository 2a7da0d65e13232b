import csv

import pytest

from tests.gui.deciding.conftest import creek_run
from tests.gui.plots.using import choose, click, drawn, enter, listed, press
from tests.support.window import wait_until
from wla_gui.shell.tools import open_analysis
from wla_model.project.updates import set_value


def names(dialog):
    assert wait_until(lambda: dialog.figures.rows and not dialog.work.busy)
    return dialog.figures.cells()[0][1:]


def rename(pins, name):
    press(pins, "F2")
    enter(pins.focusWidget(), name)


def test_pinning_keeps_the_pick_and_can_be_undone(bench, document):
    bench.with_run()
    studies, bar = bench.studies, bench.results.pick_bar
    row = studies.picked
    click(bar.pin)
    assert (studies.picked, bar.pin.isChecked(), studies.front.pins[0].label) == (row, True, "Compromise")
    assert "Pinned" in drawn(bench.plot)
    choose(bar.chooser, "Pin: Compromise")
    assert studies.solution is document.runs[0].pins[0]
    click(bar.pin)
    assert (studies.picked, document.runs[0].pins) == (row, ())
    document.undo_stack.undo()
    assert bar.pin.isChecked()


def test_pins_are_compared_renamed_and_applied(user, tmp_path):
    user.click(user.cards()["Mill Creek"])
    document, studies, run = user.document, user.window.studies, creek_run()
    document.set_runs("Run", [run])
    dialog = open_analysis(user.window, "compare")
    assert dialog.empty.isVisible()
    studies.pick(0)
    click(dialog.pin_button)
    studies.pick(len(run.solutions) - 1)
    studies.pinning.action.trigger()
    assert names(dialog) == ["Current treatment", "Least cost", "Best performance"]
    best = run.solutions[-1]
    assert listed(dialog.figures)["Performance"][-1] == pytest.approx(best.objectives["performance"])
    assert [row.cells[-1] for row in dialog.outfalls.rows[2:4]] == pytest.approx(
        [100 * best.removal["Dairy"]["bod"], best.costs["Dairy"]]
    )
    rename(dialog.list, "least COST")
    assert wait_until(lambda: dialog.message.text() == "Another pin is named 'least COST'.", 5)
    assert dialog.list.currentItem().text(0) == "Best performance"
    rename(dialog.list, "=1+1")
    assert wait_until(lambda: dialog.list.pin.name == "=1+1", 5)
    assert names(dialog)[-1] == "'=1+1"
    assert drawn(dialog.plot)["=1+1"].y.min() > drawn(dialog.plot)["Current treatment"].y.min()
    user.do(lambda: press(dialog.figures, "Ctrl+Shift+E"), tmp_path / "pins")
    with (tmp_path / "pins.csv").open(encoding="utf-8-sig", newline="") as stream:
        assert list(csv.reader(stream)) == dialog.figures.cells()
    click(dialog.apply_button)
    assert document.project.outfalls["Dairy"].removal["bod"].current == best.removal["Dairy"]["bod"]
    document.edit(
        "Flow", lambda project: set_value(project, project.outfalls["Dairy"].ref, ("flow_m3s",), 0.3)
    )
    assert wait_until(lambda: dialog.notes.notes)
    assert dialog.notes.notes[0].text == "Found before the river changed: Least cost and =1+1."
    press(dialog.list, "Del")
    assert names(dialog) == ["Current treatment", "Least cost"]
