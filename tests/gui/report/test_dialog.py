import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest

from tests.gui.forms.hands import activate, choose, click
from tests.support.rivers import stepped_river
from tests.support.window import wait_until
from wla_gui.report.dialog import ReportDialog
from wla_model import LeastCost, optimize, write_project
from wla_model.analysis.uncertainty.sampling import with_typical


@pytest.fixture
def dialog(user, tmp_path):
    project = stepped_river(1).put(LeastCost(id="<b>"))
    write_project(tmp_path / "creek.wla", project, [optimize(project)])
    user.menu("File > Open", tmp_path / "creek.wla")
    user.menu("Analysis > Report")
    dialog = user.window.findChild(ReportDialog)
    activate(dialog)
    assert wait_until(dialog.subject.label.text)
    return dialog


def leave_out(dialog, *keys):
    for key in keys:
        QTest.keyClick(dialog.sections[key], Qt.Key.Key_Space)


def test_one_click_writes_the_solution_on_show_and_no_file_is_replaced_unasked(
    user, dialog, tmp_path, monkeypatch
):
    assert "Pick a solution" in dialog.subject.label.text()
    assert not dialog.sections["allocation"].isEnabled()
    choose(dialog.subject.picks.chooser, "Least cost")
    assert wait_until(lambda: dialog.subject.label.text() == "Of the study '<b>'.")
    leave_out(dialog, "map", "profiles")
    QTest.keyClicks(dialog.author, "Office")
    click(dialog.run.start)
    assert wait_until(dialog.open_button.isVisible)
    pdf = PdfReader(tmp_path / "creek report.pdf")
    titles = [entry.title.split(maxsplit=1)[1] for entry in pdf.outline]
    assert (pdf.metadata.author, "Allocation" in titles, "Map" in titles) == ("Office", True, False)
    assert dialog.target().name == "creek report 2.pdf"
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    click(dialog.open_button)
    assert [url.fileName() for url in opened] == ["creek report.pdf"]
    assert "No program could open" in dialog.message.text()

    leave_out(dialog, "allocation")
    user.click(dialog.place_button, tmp_path / "plan.html")
    assert dialog.format.currentData() == "html"
    user.click(dialog.run.start)
    assert wait_until(lambda: dialog.message.text() == "Wrote 'plan.html'.")
    user.click(dialog.run.start, "Cancel")
    assert user.said == ["'plan.html' exists. Replace it?"]
    assert not dialog.run.stop.isVisible()


def test_a_report_can_be_stopped_and_a_refusal_is_shown(user, dialog, tmp_path):
    def endless(project):
        project = with_typical(project)
        return project.changed(uncertainty=project.uncertainty.changed(samples=100_000))

    user.document.edit("Sample", endless)
    assert wait_until(dialog.sections["uncertainty"].isChecked)
    click(dialog.run.start)
    click(dialog.run.stop)
    assert wait_until(lambda: dialog.message.text() == "Stopped. Nothing was written.")
    user.document.edit(
        "Dry", lambda project: project.put(project.nodes["top"].changed(inflow=None)).changed(outfalls=[])
    )
    click(dialog.run.start)
    assert wait_until(lambda: dialog.message.text().startswith("Nothing was written."))
    assert [path.name for path in tmp_path.iterdir()] == ["creek.wla"]


def test_a_trial_is_reported_as_set_by_hand(user, dialog, tmp_path):
    trying = user.window.studies.trying
    assert wait_until(lambda: trying.prepare() or trying.trials)
    trying.move(next(iter(trying.trials.handles.values())), 0.9)
    assert wait_until(lambda: dialog.subject.label.text() == "Set by hand.")
    leave_out(dialog, "map", "profiles", "allocation")
    click(dialog.run.start)
    assert wait_until(dialog.open_button.isVisible)
    assert "set by hand" in " ".join(PdfReader(tmp_path / "creek report.pdf").pages[0].extract_text().split())
