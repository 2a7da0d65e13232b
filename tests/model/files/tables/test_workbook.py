from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.tables import SAMPLES, river
from wla_model.files.examples import EXAMPLES, load_example
from wla_model.files.importing import import_files
from wla_model.files.project_file import read_project
from wla_model.files.tables.export import write_tables, write_template
from wla_model.project.constituents import Substance
from wla_model.project.elements import Checkpoint
from wla_model.project.model import Project
from wla_model.project.observations import Observation
from wla_model.project.problems import InputError
from wla_model.project.sources import Bounds, Removal

NOT_TABLES = {"studies", "backdrop", "calibration", "uncertainty"}


def every_field():
    return read_project(Path(__file__).parents[1] / "format-1.wla").project


def tables(project):
    return {name: value for name, value in project if name not in NOT_TABLES}


def back(project, folder):
    write_tables(folder / "river.xlsx", project)
    return import_files([folder / "river.xlsx"])


@pytest.mark.parametrize("name", [*EXAMPLES, "every field"])
def test_the_tables_import_back_unchanged(name, tmp_path):
    project = load_example(name) if name in EXAMPLES else every_field()
    imported = back(project, tmp_path)
    assert tables(imported.project) == tables(project)
    assert imported.assumed == imported.left_out == ()


def test_us_tables_leave_their_project_as_it_is(tmp_path):
    project = every_field()
    write_tables(path := tmp_path / "river.xlsx", project, "us")
    assert openpyxl.load_workbook(path)["Outfalls"]["E1"].value == "Flow (MGD)"
    assert import_files([path], project).project == project


def test_awkward_names_long_notes_and_long_lines_come_back(tmp_path):
    names = ["=1+1", "007", "a", "A", " a  b ", "Total", "# 1", "'x", "none", "n/a", "µ–½", "e\u0301", '="x"']
    project = river().put(*(Checkpoint(id=name, reach="Upper creek", at_m=0.1 + 0.2) for name in names))
    quality = {"Flow": 1.0, "COD": 2.0, "cod": 3.0, "Cr (VI)": 4.0}
    mill = project.outfalls["Paper mill"].changed(quality=quality, removal={"COD": Removal(step=0.01)})
    line = project.reaches["Upper creek"].changed(bends=[(at / 3, at / 7) for at in range(1200)])
    seen = Observation(id="Seen", reach="Upper creek", at_m=0.0, below={"bod5": 1.234}, quality={"do": 7.0})
    project = project.put(*(Substance(id=key) for key in quality if key != "cod"), mill, line, seen)
    project = project.changed(notes="A line.\n  Another.\n" * 3000, standards={"nh4": Bounds()}, cost_unit="")
    assert tables(back(project, tmp_path).project) == tables(project)
    cells = openpyxl.load_workbook(tmp_path / "river.xlsx")["Checkpoints"]["A"]
    assert {cell.data_type for cell in cells} == {"s"}


@settings(max_examples=3, deadline=None, derandomize=True)
@given(st.lists(st.floats(1e-9, 1), min_size=4, max_size=4))
def test_every_digit_comes_back(tmp_path_factory, values):
    at, flow, bod, removal = values
    mill = river().outfalls["Paper mill"]
    mill = mill.changed(
        at_m=at * 3e4, flow_m3s=flow, quality={"bod": bod}, removal={"bod": {"current": removal}}
    )
    assert back(river().put(mill), tmp_path_factory.mktemp("book")).project.outfalls["Paper mill"] == mill


def test_a_filled_template_makes_a_river_and_an_empty_one_says_so(tmp_path):
    write_template(path := tmp_path / "template.xlsx", "us")
    with pytest.raises(InputError, match="no rows to import"):
        import_files([path])
    book = openpyxl.load_workbook(path)
    rows = {
        "Outfalls": {"Name": "Mill", "Distance from mouth (mi)": 4, "Flow (MGD)": 2},
        "Reaches": {
            "Name": "R",
            "From": "A",
            "To": "B",
            "Length (mi)": 10,
            "Mean depth (ft)": 5,
            "Flow area (ft²)": 90,
        },
        "Nodes": {"Name": "A", "Inflow: Flow (cfs)": 100},
    }
    for title, row in rows.items():
        book[title].append([row.pop(cell.value, None) for cell in book[title][1]])
        assert not row
    book.save(path)
    project = import_files([path]).project
    assert project.outfalls["Mill"].at_m == pytest.approx(6 * 1609.344)
    assert project.nodes["A"].inflow.flow_m3s == pytest.approx(2.83168466)
    assert project.reaches["R"].channel.depth_m == 1.524


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return [path]


def test_sheets_are_read_in_the_order_of_need_and_others_are_named(tmp_path):
    cells = {kind: [line.split(",") for line in SAMPLES[kind].splitlines()] for kind in SAMPLES}
    path = workbook(tmp_path / "a.xlsx", One=cells["outfalls"], Two=cells["reaches"], Cover=[["By", "me"]])
    imported = import_files(path)
    assert imported.project.outfalls == river().outfalls
    assert "Cover: The whole sheet, which is not one of the tables." in imported.left_out


def test_cells_shown_as_percentages_are_not_taken_for_a_hundredth_of_that(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Costs=[["Outfall", "Removal (%)", "Cost"], ["Paper mill", 0.35, 2]])
    with pytest.raises(InputError, match=r"Row 1, column B.*Costs\.unit\.B=VALUE: '%' or 'fraction'"):
        import_files(path, river())
    project = import_files(path, river(), {"Costs.unit.B": "fraction"}).project
    assert project.outfalls["Paper mill"].removal["bod"].cost == ((0.35, 2),)


@pytest.mark.parametrize("cell", ["#DIV/0!", "=C2*2"])
def test_an_error_or_a_formula_with_no_result_is_not_taken_for_a_blank(cell, tmp_path):
    path = workbook(tmp_path / "a.xlsx", Outfalls=[["Name", "TSS (mg/L)", "COD"], ["Paper mill", cell, 3]])
    with pytest.raises(InputError, match="Row 2, column B"):
        import_files(path, river())


def test_only_a_workbook_is_written(tmp_path):
    with pytest.raises(InputError, match=r"must end in \.xlsx"):
        write_tables(tmp_path / "river.csv", Project())
