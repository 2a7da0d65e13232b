"""Tables as people save them give what clean ones do, or a message."""

import csv
import io
import re
import unicodedata

import pytest

from tests.support.tables import SAMPLES, river
from wla_model.files.cells import MAX_BYTES
from wla_model.project.model import Project


def resaved(text, delimiter=",", cell=str, heading=str):
    head, *rows = csv.reader(io.StringIO(text))
    csv.writer(out := io.StringIO(), delimiter=delimiter).writerows(
        [map(heading, head), *(map(cell, row) for row in rows)]
    )
    return out.getvalue()


def decimal_comma(cell):
    return cell.replace(".", ",") if re.fullmatch(r"<?[\d.]+", cell) else cell


def shouted(heading):
    return f" {heading} " if "$" in heading else f" {heading.upper()} "


@pytest.mark.parametrize("kind", SAMPLES)
def test_each_kind_is_known_by_its_headings_in_any_form(kind, read):
    text, answers = SAMPLES[kind], {"outfall": "Town works"}
    into = {"reaches": Project(), "outfalls": river("reaches"), "checkpoints": river("reaches")}.get(kind)
    into = {"nodes": Project(), "scenario_nodes": river("reaches", "scenarios")}.get(kind, into) or river()
    clean = read(text, into, **answers).project
    assert clean != into
    head, _, rest = resaved(text, "\t", heading=shouted).partition("\n")
    forms = {
        "cp1252": resaved(text, ";", decimal_comma),
        "utf-16": unicodedata.normalize(
            "NFD", f"Survey of the river\n\n{head}\n\t\t\n{rest}\n\nChecked by us\n"
        ),
    }
    for encoding, form in forms.items():
        assert read(form, into, encoding, **answers).project == clean


@pytest.mark.parametrize(
    "text",
    [
        "id,flow_m3s,bod5\nPaper mill,0.5,30",
        "Discharger;Flow, L/s;CBOD5 [mg O2/l]\nPAPER  MILL;500;30",
        "Name,Flow,BOD (5-day)\n,(m³/d),mg/L\nPaper mill,43200,30",
        "Name,Flow,BOD5\nPaper mill,500 L/s,30\nTotal,500 L/s,",
        "Name,Design flow in m3/s,BOD5 (lb/d),BOD5 (mg/L),Remarks\nPaper mill,0.5,2857,30,new",
    ],
)
def test_units_stand_in_headings_under_them_or_in_cells(text, read):
    imported = read(text)
    mill = imported.project.outfalls["Paper mill"]
    assert (mill.flow_m3s, mill.quality["bod5"], mill.at_m) == (0.5, 30, 6500)
    assert imported.read == ("data: 1 outfall: 1 updated by name ('Paper mill').",)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Name,Flow\nPaper mill,3", r"Row 1, column B \('Flow'\): the heading names no unit.*data.unit.B="),
        ("Name,Flow (m)\nPaper mill,3", "Row 1, column B.*'m' is not a known unit of Flow"),
        ("Name,Flow (cfs)\n,MGD\nPaper mill,3", "'cfs or MGD' is not a known unit"),
        ("Name,Nitrate (mg/L as NO3)\nPaper mill,3", "Row 1, column B.*not a known unit"),
        ("Name,DO\nPaper mill,85", "85 is too much for mg/L"),
        (
            "Name;Flow (cfs)\nPaper mill;1,500",
            "Row 2: '1,500' could have decimals or thousands.*data.decimal=",
        ),
        ("Name,Flow (cfs)\nPaper mill,1,5", "Row 2 has more cells than row 1"),
        ("Name,Flow (cfs)\nPaper mill,<3", "Row 2, column B.*only a bound"),
        ("Name,Flow (cfs)\nPaper mill,-999", "Row 2, column B.*-999 is below 0 cfs"),
        ("Name,Flow (cfs)\nPaper mill,3-5", "Row 2, column B.*not a number"),
        ("Name,Flow (cfs)\nPaper mill,3\n\npaper mill,4", "Row 4, column A.*in row 2 too"),
        ("Name,Flow (cfs),Q (MGD)\nPaper mill,3,4", "Row 1, column C.*column B.*Leave one out"),
        ("Outfall,Reach,At (km),Flow (cfs)\nNew,Nile,3,4", "Row 2, column B.*there is no reach 'Nile'"),
        ("Outfall,Reach,At (km),Flow (cfs)\nNew,Lower creek,21,4", "Row 2, column C.*only 20000 m long"),
        ("Outfall,Reach,At (km),Flow (cfs)\nNew,Lower creek,2,", "Row 2, column D.*Flow is missing"),
        ("Colour,Shape\nred,3", "not those of any table.*data.kind="),
        ("x" * (MAX_BYTES + 1), "too large"),
    ],
    ids=lambda text: text[:40],
)
def test_what_is_in_doubt_is_named(text, message, refusal):
    assert re.search(message, refusal(text))


def test_answers_say_what_the_headings_do_not(read):
    answers = {
        "data_column_A": "Name",
        "column_B": "Distance from mouth (km)",
        "column_C": "Flow",
        "unit_C": "L/s",
    }
    for head in ("Nom;PK;Débit\n", ""):
        project = read(f"{head}Prise;1,5;250", kind="withdrawals", **answers).project
        assert (project.withdrawals["Prise"].at_m, project.withdrawals["Prise"].flow_m3s) == (18500, 0.25)


def test_other_alphabets_are_guessed_or_chosen(read):
    text = "Checkpoint,River km\nНижний мост через реку,3\nВодозабор города,4"
    assert "Водозабор города" in read(text, encoding="cp1251").project.checkpoints
    guessed = read("Checkpoint,River km\nŁódź,3", encoding="cp1250")
    assert any("Western European" in line for line in guessed.assumed)
    assert (
        "Łódź"
        in read("Checkpoint,River km\nŁódź,3", None, "cp1250", data_encoding="cp1250").project.checkpoints
    )


def test_a_blank_cell_keeps_a_value_and_none_empties_it(read):
    imported = read("Name,Ultimate BOD,DO,NH4\nPaper mill,400,,none")
    old = river().outfalls["Paper mill"].quality
    assert imported.project.outfalls["Paper mill"].quality == {"bod": 400, "do": old["do"], "coliform": 12500}
    assert any("blank cell leaves" in line for line in imported.assumed)
