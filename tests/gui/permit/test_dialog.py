import pytest
from PySide6.QtTest import QTest

from tests.gui.forms.hands import LEFT, activate, click, enter
from tests.support.window import wait_until
from wla_gui.permit.dialog import PermitDialog
from wla_model import LeastCost


def test_a_margin_is_typed_in_the_study_runs_again_and_the_limits_follow(user):
    user.click(user.cards()["Mill Creek"])
    user.document.edit("Add", lambda project: project.put(LeastCost(id="<b>")))
    user.menu("Analysis > Permit")
    dialog = user.window.findChild(PermitDialog)
    activate(dialog)
    assert wait_until(lambda: dialog.limits.rows)
    assert dialog.subject.picks.chooser.currentText() == "Current treatment"
    assert "misses its standard" in dialog.notes.notes[0].text

    enter(dialog.margins.row("margins", "growth").entry, "10")
    assert wait_until(lambda: "do not have the study's margins" in dialog.notes.notes[0].text)
    click(dialog.run_button)
    assert wait_until(lambda: dialog.notes.notes[0].kind == "good")
    assert wait_until(lambda: dialog.subject.label.text() == "Of the study '<b>'.")
    _, point, non_point, margin, reserve, total = dialog.loads.rows[0].cells
    assert (margin, reserve, total) == pytest.approx((0, point / 10, point * 1.1 + non_point))

    enter(dialog.form.row("permit", "cv").entry, "0")
    assert wait_until(lambda: dialog.limits.rows[0].cells[3] == dialog.limits.rows[0].cells[6])
    QTest.mouseClick(dialog.tabs, LEFT, pos=dialog.tabs.tabRect(1).center())
    assert dialog.limits.cells()[0][-1] == "At least (mg/L)"
