import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.forms.hands import (
    CTRL,
    LEFT,
    SHIFT,
    choose,
    click,
    click_cell,
    paste,
    press,
    put_up,
    settle,
    type_cell,
    write,
)
from wla_gui.panels.kinds import KINDS
from wla_gui.panels.tables import ElementTables
from wla_model.project.channels import Measured
from wla_model.project.constituents import Substance
from wla_model.project.elements import Checkpoint, Weir, Withdrawal
from wla_model.project.model import NETWORK_KINDS
from wla_model.project.problems import Ref
from wla_model.project.sources import Diffuse, Inflow
from wla_model.project.updates import rename

MILL, DAIRY = Ref("outfalls", "Paper mill"), Ref("outfalls", "Dairy")


@pytest.fixture
def tables(qtbot, document, live):
    return put_up(qtbot, ElementTables(document, live), 900, 320)


def titles(tables):
    return [column.title for column in tables.sheet.model().columns]


def shown(tables, title):
    model = tables.sheet.model()
    return [model.index(row, titles(tables).index(title)).data() for row in range(model.rowCount())]


def flows(document):
    return [outfall.flow_m3s for outfall in document.project.outfalls]


def click_heading(tables, title):
    header = tables.sheet.horizontalHeader()
    left = header.sectionViewportPosition(titles(tables).index(title))
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(left + 15, 8))


def test_typing_in_a_cell_stores_it_and_moves_down(tables, document):
    type_cell(tables.sheet, 0, "Flow", "500 L/s")
    write("0.2")
    press("Return")
    assert (flows(document), document.undo_stack.count()) == ([0.5, 0.2, 0.6, 0.12], 2)


def test_typing_replaces_the_next_cell_although_new_results_came(tables, document, live, qtbot):
    click_cell(tables.sheet, 0, "Flow")
    write("0.9")
    press("Tab")
    settle(qtbot, live)
    write("111")
    press("Return")
    assert (flows(document)[0], document.project.get(MILL).quality["bod"]) == (0.9, 111)


def test_opening_and_leaving_a_cell_changes_nothing(tables, document):
    document.set_system("us")
    click_cell(tables.sheet, 0, "Name")
    press("F2", *["Tab"] * 30, "Return")
    assert shown(tables, "Flow")[0] == "10.271"
    assert not document.modified


@pytest.mark.parametrize(
    ("column", "reason"), [("Flow", "Flow must be a number from 0"), ("Reach", "There is no reach '-3'.")]
)
def test_a_refused_cell_is_given_back(tables, document, column, reason):
    type_cell(tables.sheet, 1, column, "-3")
    QApplication.processEvents()
    assert tables.message.text().startswith(f"Row 2 (Dairy), column '{column}': {reason}")
    assert QApplication.focusWidget().text() == "-3"
    press("Esc")
    assert (document.modified, tables.message.isVisible()) == (False, False)


def test_a_heading_sorts_and_rows_stay_put_while_edited(tables, document):
    document.select([MILL])
    click_heading(tables, "Flow")
    assert (shown(tables, "Flow"), tables.sheet.selected()) == (["0.1", "0.12", "0.45", "0.6"], [MILL])
    assert document.selection == (MILL,)
    type_cell(tables.sheet, 0, "Flow", "9")
    type_cell(tables.sheet, 0, "Name", "Zed")
    assert shown(tables, "Name") == ["Zed", "Cannery", "Paper mill", "Town works"]
    click_heading(tables, "Flow")
    assert shown(tables, "Flow") == ["9", "0.6", "0.45", "0.12"]
    click_heading(tables, "Flow")
    assert shown(tables, "Name") == list(document.project.outfalls.ids)


def test_names_sort_as_numbers_by_the_keyboard(tables, document, long_river):
    document.replace(long_river)
    choose(tables.chooser, "Reaches")
    click_cell(tables.sheet, 0, "Name")
    press("Alt+Up", "Alt+Up")
    assert shown(tables, "Name")[:2] == ["R299", "R298"]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("lower", ["Town works", "Cannery"]),
        ("creek MILL", ["Paper mill"]),
        ("flow > 0.3", ["Paper mill", "Town works"]),
        ("Flow <= 120 L/s", ["Dairy", "Cannery"]),
        ("BOD = 600", ["Cannery"]),
        ("reach = alder brook", ["Dairy"]),
        ("flow > x", []),
    ],
)
def test_filter(tables, text, names):
    click(tables.filter)
    write(text)
    assert (shown(tables, "Name"), tables.message.text()) == (names, f"{len(names)} of 4 outfalls")


def test_fill_down_takes_the_exact_value_and_only_the_rows_in_sight(tables, document):
    document.set_system("us")
    click(tables.filter)
    write("creek")
    click_cell(tables.sheet, 0, "Flow")
    click_cell(tables.sheet, 2, "Flow", SHIFT)
    press("Ctrl+D")
    assert (flows(document), document.undo_stack.count()) == ([0.45, 0.1, 0.45, 0.45], 1)


def test_the_selection_is_shared(tables, document):
    click_cell(tables.sheet, 0, "Flow")
    click_cell(tables.sheet, 1, "Reach", CTRL)
    assert document.selection == (MILL, DAIRY)
    document.select([Ref("nodes", "Fork")])
    assert (tables.chooser.currentText(), tables.sheet.selected()) == ("Nodes (4)", [Ref("nodes", "Fork")])


def test_a_block_is_copied_and_pasted_as_one_step(tables, document):
    click_cell(tables.sheet, 0, "Position")
    click_cell(tables.sheet, 1, "Flow", SHIFT)
    press("Ctrl+C")
    assert QApplication.clipboard().text() == "6\t0.45\n7\t0.1\n"
    click_cell(tables.sheet, 2, "Position")
    press("Ctrl+V")
    assert [(item.at_m, item.flow_m3s) for item in document.project.outfalls][2:] == [(6e3, 0.45), (7e3, 0.1)]
    assert document.undo_stack.count() == 1


def test_one_cell_fills_a_column(tables, document):
    click_cell(tables.sheet, 1, "Flow")
    press("Ctrl+Space")
    paste("0.2\r\n")
    assert flows(document) == [0.2] * 4


@pytest.mark.parametrize(
    ("column", "text", "message"),
    [
        ("Position", "1\t0.3\n2\tx\n", "Pasted row 2 (Dairy), column 'Flow': 'x' is not a number."),
        ("Position", "1\t0.3\n99\t1\n", "Pasted row 2 (Dairy), column 'Position': Position is too far"),
        (
            "Flow",
            "1\t5\n1\t-5\n",
            "Pasted row 2 (Dairy), column 'Quality: BOD': BOD must be at least 0 mg/L.",
        ),
        ("Flow", "1\n1,500\n", "Pasted row 2 (Dairy), column 'Flow': '1,500' could mean 1500 or 1.500."),
        ("Flow", "1\n\n1\n", "Pasted row 2 (Dairy), column 'Flow': Flow must be a number"),
        ("Flow", "1\n" * 5, "Pasted row 5 would be a new outfall, which needs: Reach, Position."),
        ("Flow", "1\t" * 30, "Pasted row 1 runs past the last column."),
        ("Reach", "Lower creek\nNile\n", "Pasted row 2 (Dairy), column 'Reach': There is no reach 'Nile'."),
        ("Name", "A\nA\n", "Pasted row 2 (Dairy), column 'Name': Another outfall is already called 'A'."),
        ("Name", "Name\tFlow\n", "The clipboard holds headings, but no rows under them."),
        ("Name", "\tPlant\tPermit\nName\tFlow\tBOD\nDairy\t1\t2\n", "headings must be in one row."),
        ("Name", "Name\tFlow\nDairy\t1\nDairy\t2\n", "Pasted rows 2 and 3 are both for 'Dairy'."),
        ("Name", "Name\tFlow (ft)\nDairy\t1\n", "Pasted row 2 (Dairy), column 'Flow': 'ft' is not a unit"),
        ("Name", "Name\tFive-day BOD\nDairy\t1\n", "column 'Quality: Five-day BOD'"),
        ("BOD treatment: Current", "40\t99\t95\n", "its least removal (99%) above its most (95%)."),
        ("Name", "", "The clipboard holds no text to paste."),
    ],
)
def test_a_bad_paste_names_its_cell_and_changes_nothing(tables, document, column, text, message):
    before = document.project
    click_cell(tables.sheet, 0, column)
    paste(text)
    assert message in tables.message.text()
    assert tables.message.text().endswith("Nothing was changed.")
    assert (document.project is before, tables.message.isVisible()) == (True, True)


def test_a_rows_cells_are_checked_together(tables, document):
    click_cell(tables.sheet, 1, "BOD treatment: Least")
    paste("96\t98\n")
    click_cell(tables.sheet, 1, "Reach")
    paste("Lower creek\t50\n")
    dairy = document.project.get(DAIRY)
    assert (dairy.removal["bod"].min, dairy.removal["bod"].max, dairy.at_m) == (0.96, 0.98, 50_000)


def test_headings_bring_their_units_match_by_name_and_add_rows(tables, document):
    click_cell(tables.sheet, 0, "Name")
    paste(
        "Permits 2020\n\nFlow (L/s)\tname\tReach\tat_m\tAmmonium N\n"
        "250\tDairy\tAlder brook\t7000\t12\n80\tNew plant\tLower creek\t1500\t\n"
    )
    outfalls = document.project.outfalls
    assert flows(document) == [0.45, 0.25, 0.6, 0.12, 0.08]
    assert (outfalls["New plant"].at_m, outfalls["New plant"].quality) == (1500, {})
    assert shown(tables, "Quality: Ammonium N") == ["0", "12", "0", "0", "0"]
    assert (document.selection, document.undo_stack.count()) == ((outfalls["New plant"].ref,), 1)


@pytest.mark.parametrize(
    "text",
    [
        "\ufeffName\tFlow （L/s）\r\nCafé\t250\r\n\r\n",
        "Name\tFlow\n\t[L/s]\nCafe\u0301\t250\n",
        'name;flow_m3s\n" CAFÉ ";0,25\n',
        "Name,Flow\nCafé,0.25 cms",
    ],
)
def test_a_block_is_read_however_it_was_written(tables, document, text):
    document.edit("", lambda project: rename(project, DAIRY, "Café"))
    document.set_system("us")
    click_cell(tables.sheet, 0, "Name")
    paste(text)
    assert (flows(document), shown(tables, "Name")[1]) == ([0.45, 0.25, 0.6, 0.12], "Café")


def test_a_column_of_remarks_is_left_out_and_said_to_be(tables, document):
    click_cell(tables.sheet, 0, "Name")
    paste("Name\tFlow\tRemarks\nDairy\t1\tto check\n")
    assert flows(document)[1] == 1
    assert tables.message.text() == "Left out, since this table has no such column: 'Remarks'."


def test_a_name_that_is_also_a_heading_is_a_name(tables, document):
    choose(tables.chooser, "Nodes")
    click_cell(tables.sheet, 0, "Name")
    paste("North\t18\nSouth\t19\n")
    assert [(node.id, node.bed_m) for node in document.project.nodes][:2] == [("North", 18), ("South", 19)]


@pytest.mark.parametrize(("system", "locale"), [("si", "C"), ("us", "de_DE")])
def test_every_table_goes_to_a_spreadsheet_and_builds_the_river_again(tables, document, system, locale):
    QLocale.setDefault(QLocale(locale))
    diffuse = Diffuse(flow_m3s=-0.1, quality={"Cr (VI)": 2, "bod5": 1})
    reach = document.project.reaches["Alder brook"].changed(
        channel=Measured(depth_m=1, area_m2=9),
        diffuse=diffuse,
        rates={"reaeration": "churchill", "dispersion": 12.5},
        standards={"do": {"min": 4}},
    )
    extras = (
        Substance(id="Cr (VI)", decay_per_day=0.1),
        Weir(id="007", reach="Lower creek", at_m=100, height_m=1),
        Withdrawal(id='=1+1 "x"', reach="Upper creek", at_m=1000, flow_m3s=1),
    )
    whole = document.project.put(reach, *extras).changed(calibration={})
    whole = whole.put(*(item.changed(bends=()) for item in whole.reaches))
    document.replace(whole)
    document.set_system(system)
    click(tables.all_columns)
    copies = {}
    for kind in ("substances", *NETWORK_KINDS):
        choose(tables.chooser, kind.capitalize())
        click_cell(tables.sheet, 0, "Name")
        press("Ctrl+Shift+C", "Ctrl+V")
        copies[kind] = QApplication.clipboard().text()
    assert not document.modified
    assert "\n'007\t" in copies["weirs"]
    assert "'=1+1" in copies["withdrawals"]
    document.replace(whole.put(remove=[item.ref for kind in KINDS for item in whole.table(kind)]))
    for kind, text in copies.items():
        choose(tables.chooser, kind.capitalize())
        tables.sheet.setFocus()
        paste(text)
        assert tables.message.text() == ""
    assert dict(numbers(document.project.model_dump())) == dict(numbers(whole.model_dump()))


def numbers(data, path=()):
    """Every value of nested data, by its path, to ten digits."""
    if isinstance(data, dict | list | tuple):
        for key, inner in data.items() if isinstance(data, dict) else enumerate(data):
            yield from numbers(inner, (*path, key))
    else:
        yield path, float(f"{data:.10g}") if isinstance(data, float) else data


def test_an_inflow_comes_and_goes_with_its_cells(tables, document):
    choose(tables.chooser, "Nodes")
    click_cell(tables.sheet, 2, "Inflow: BOD")
    paste("3")
    assert "'Inflow: Flow' needs a value." in tables.message.text()
    click_cell(tables.sheet, 2, "Inflow: Flow")
    paste("2\t3\n")
    assert document.project.nodes["Fork"].inflow == Inflow(flow_m3s=2, quality={"bod": 3})
    click_cell(tables.sheet, 2, "Inflow: BOD", SHIFT)
    press("Del")
    assert document.project.nodes["Fork"].inflow is None


def test_reaches_change_kind_length_and_direction(tables, document):
    choose(tables.chooser, "Reaches")
    type_cell(tables.sheet, 0, "Channel: Kind", "measured")
    type_cell(tables.sheet, 0, "Channel: Mean depth", "2")
    click_cell(tables.sheet, 0, "From")
    paste("Fork\tSource\t15\n")
    reach = document.project.reaches["Upper creek"]
    assert (reach.channel.depth_m, reach.from_node, reach.to_node) == (2, "Fork", "Source")
    assert document.project.get(MILL).at_m == 3000
    click_cell(tables.sheet, 1, "Channel: Mean depth")
    paste("2")
    assert "A channel of the kind 'Uniform flow' has no such field." in tables.message.text()


def test_checkpoints_show_live_results_that_cannot_be_edited(tables, document, live, qtbot):
    choose(tables.chooser, "Checkpoints")
    type_cell(tables.sheet, 0, "Position", "1")
    settle(qtbot, live)
    assert shown(tables, "Result: Flow")[:2] == ["7", "7.45"]
    oxygen = [values["do"] for values in live.shown.checkpoints.values()]
    assert list(map(float, shown(tables, "Result: Dissolved oxygen"))) == pytest.approx(oxygen, rel=1e-3)
    column = titles(tables).index("Result: Dissolved oxygen")
    marked = [
        bool(tables.sheet.model().index(row, column).data(Qt.ItemDataRole.ToolTipRole)) for row in range(8)
    ]
    assert marked == [value < 6.5 for value in oxygen]
    click_cell(tables.sheet, 0, column)
    paste("9")
    assert tables.message.text().startswith("These are results")


def test_rows_are_added_and_deleted(tables, document):
    document.select([DAIRY])
    choose(tables.chooser, "Checkpoints")
    click(tables.buttons[4])
    assert document.project.get(document.selection[0]) == Checkpoint(id="C9", reach="Alder brook", at_m=10500)
    click_cell(tables.sheet, 6, "Name", SHIFT)
    press("Ctrl+Del")
    assert shown(tables, "Name") == list(document.project.checkpoints.ids) == [f"C{n}" for n in range(1, 7)]


def test_a_hidden_table_catches_up(tables, document):
    choose(tables.chooser, "Nodes")
    document.edit("", lambda project: rename(project, DAIRY, "Farm").put(remove=[MILL]))
    choose(tables.chooser, "Outfalls")
    assert shown(tables, "Name") == ["Farm", "Town works", "Cannery"]
