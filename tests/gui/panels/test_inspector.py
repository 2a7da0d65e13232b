import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget

from tests.gui.forms.hands import activate, choose, click, enter, pick, press, put_up, settle, write
from wla_gui.forms.group_rows import GroupRow
from wla_gui.panels.inspector import Inspector
from wla_model.project.constituents import Substance
from wla_model.project.elements import Weir, Withdrawal
from wla_model.project.problems import Ref
from wla_model.project.sources import Diffuse

MILL, DAIRY = Ref("outfalls", "Paper mill"), Ref("outfalls", "Dairy")
UPPER, SOURCE = Ref("reaches", "Upper creek"), Ref("nodes", "Source")
WEIR = Weir(id="Weir", reach="Lower creek", at_m=100, height_m=1)
INTAKE = Withdrawal(id="Intake", reach="Upper creek", at_m=1000, flow_m3s=1)


@pytest.fixture
def inspector(qtbot, document, live):
    return put_up(qtbot, Inspector(document, live), 340, 640)


def readings(inspector):
    model = inspector.readings.model
    columns = range(1, model.columnCount())
    return {
        model.index(row, 0).data(): {
            model.headerData(column, Qt.Orientation.Horizontal): float(model.index(row, column).data())
            for column in columns
        }
        for row in range(model.rowCount())
    }


def test_with_nothing_selected_it_edits_the_river(inspector, document):
    form = inspector.form
    document.set_system("us")
    enter(form.row("name").entry, "<b>A & B</b>")
    enter(form.row("conditions", "temperature_c").entry, "77")
    enter(form.row("standards", "do", "min").entry, "5")
    click(form.row("notes").editor)
    press("Ctrl+A")
    write("Low flow")
    press("Tab")
    project = document.project
    assert (project.conditions.temperature_c, project.standards["do"].min, project.notes) == (
        25,
        5,
        "Low flow",
    )
    assert inspector.title.text() == "<b>A & B</b>"


def test_a_constituent_is_added_to_every_source_and_taken_out_again(inspector, document):
    before = document.project
    click(inspector.constituents.adder)
    pick("Ammonium N")
    assert [source.quality["nh4"] for _, source in document.project.sources()] == [0] * 6
    notices = []
    document.notice.connect(notices.append)
    lines = {line.key: line for line in inspector.constituents.built_in}
    click(lines["no3"].remover)
    assert notices == ["Nitrate N is needed while ammonium is carried."]
    click(lines["nh4"].remover)
    assert document.project == before


def test_a_substance_is_defined_used_renamed_and_removed(inspector, document, live, qtbot):
    before = document.project
    click(inspector.constituents.adder)
    pick("A substance of your own")
    activate(inspector)
    write("Phenol")
    press("Tab")
    write("0.2")
    press("Return")
    assert list(document.project.substances) == [Substance(id="Phenol", decay_per_day=0.2)]
    document.select([MILL])
    click(inspector.form.row("quality").adder)
    pick("Phenol")
    activate(inspector)
    enter(inspector.form.row("quality", "Phenol").entry, "7450 µg/L")
    settle(qtbot, live)
    assert readings(inspector)["Phenol (mg/L)"] == pytest.approx({"Above": 0, "Below": 0.45}, abs=1e-3)
    click(inspector.to_river)
    line = inspector.constituents.substances[0]
    enter(line.body.row("id").entry, "Cresol")
    assert document.project.get(MILL).quality["Cresol"] == 7.45
    click(line.remover)
    assert document.project == before


def test_results_follow_the_selection_the_edits_and_the_units(inspector, document, live, qtbot):
    document.select([MILL])
    assert readings(inspector)["Flow (m³/s)"] == {"Above": 7, "Below": 7.45}
    enter(inspector.form.row("flow_m3s").entry, "1")
    settle(qtbot, live)
    document.select([UPPER])
    assert readings(inspector)["Flow (m³/s)"] == {"Lowest": 7, "Highest": 8}
    document.select([Ref("nodes", "Fork")])
    assert readings(inspector)["Flow (m³/s)"] == {"Here": 10.6}
    document.select([Ref("checkpoints", "C6")])
    document.set_system("us")
    assert readings(inspector)["Flow (cfs)"]["Here"] == pytest.approx(11.32 / 0.3048**3, rel=1e-3)
    oxygen = live.shown.checkpoints["C6"]["do"]
    assert readings(inspector)["Dissolved oxygen (mg/L)"]["Here"] == pytest.approx(oxygen, rel=1e-3)
    assert "Below the standard of 6.5 mg/L" in inspector.readings.model.index(0, 1).data(
        Qt.ItemDataRole.ToolTipRole
    )
    click(inspector.readings.heading.button)
    assert not inspector.readings.sheet.isVisible()


def test_a_problem_shows_with_its_remedy_in_place_of_results(inspector, document, live, qtbot):
    document.select([SOURCE])
    enter(inspector.form.row("bed_m").entry, "1")
    document.select([UPPER])
    settle(qtbot, live)
    assert inspector.trouble.message.text().startswith("Its bed rises")
    assert inspector.readings.note.text() == "None until the river's errors are mended."
    click(inspector.trouble.button)
    settle(qtbot, live)
    assert (inspector.trouble.isVisible(), inspector.readings.sheet.isVisible()) == (False, True)


def test_of_several_kinds_one_is_edited_at_a_time(inspector, document, revealed):
    document.select([MILL, UPPER, DAIRY])
    assert inspector.title.text() == "3 elements"
    choose(inspector.kinds, "Edit the 2 outfalls")
    enter(inspector.form.row("quality", "bod").entry, "100")
    assert [outfall.quality["bod"] for outfall in document.project.outfalls] == [100, 100, 260, 600]
    click(inspector.zoomer)
    click(inspector.deleter)
    assert revealed == [[MILL, DAIRY]]
    assert (len(document.project.outfalls), inspector.title.text()) == (2, "Upper creek")


def test_the_field_in_hand_is_explained(inspector, document):
    document.select([MILL])
    document.set_system("us")
    click(inspector.form.row("reach").entry)
    press("Tab")
    assert inspector.help.isVisible()
    assert inspector.help.text().startswith(
        "From the reach's upstream end. From 0 to 6213.71 mi. Also takes km"
    )


def test_weirs_and_withdrawals(inspector, document, live, qtbot):
    document.edit("", lambda project: project.put(WEIR, INTAKE), [WEIR.ref])
    enter(inspector.form.row("height_m").entry, "150 cm")
    document.select([INTAKE.ref])
    enter(inspector.form.row("flow_m3s").entry, "2")
    settle(qtbot, live)
    assert document.project.get(WEIR.ref).height_m == 1.5
    assert readings(inspector)["Flow (m³/s)"] == {"Above": 7, "Below": 5}


@pytest.mark.parametrize("ref", [None, MILL, UPPER, SOURCE, WEIR.ref, INTAKE.ref])
def test_everything_fits_340_pixels_when_unfolded(inspector, document, ref):
    long_name = Substance(id="A substance with a very long name " * 3)
    diffuse = Diffuse(flow_m3s=1, quality={long_name.id: 1, "coliform": 5})
    reach = document.project.get(UPPER).changed(diffuse=diffuse, standards={long_name.id: {"max": 1}})
    document.edit("", lambda project: project.put(WEIR, INTAKE, long_name, reach), [ref] if ref else [])
    document.set_system("us")
    while folded := [
        row for row in inspector.findChildren(GroupRow) if row.isVisible() and row.item.is_open is False
    ]:
        click(folded[0].header)
    QApplication.processEvents()
    page, room = inspector.scroller.widget(), inspector.scroller.viewport().width()
    assert (inspector.width(), page.width()) == (340, room)
    for row in inspector.form.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
        assert not row.isVisible() or row.minimumSizeHint().width() <= row.width()
