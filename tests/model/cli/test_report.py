import json

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from tests.support.rivers import single, stepped_river
from wla_model import LeastCost, write_project
from wla_model.cli import main

BRIEF = [f"--without={key}" for key in ("map", "profiles", "allocation")]


@pytest.fixture
def report(tmp_path, capsys):
    def report(project, name, *options):
        write_project(tmp_path / "river.wla", project)
        status = main(["report", str(tmp_path / "river.wla"), "-o", str(tmp_path / name), "--json", *options])
        return status, json.loads(capsys.readouterr().out)

    return report


def test_with_no_saved_run_the_first_study_is_run_and_the_report_says_so(report, tmp_path):
    project = stepped_river(1).put(LeastCost(id="first"), LeastCost(id="second"))
    status, data = report(
        project, "r.PDF", "--title", "=Plan <b>", "--author", "Office", "--units", "us", *BRIEF
    )
    assert (status, data["study"], data["run_now"], data["complies"]) == (0, "first", True, True)
    pdf = PdfReader(tmp_path / "r.PDF")
    text = " ".join(pdf.pages[0].extract_text().split())
    assert (pdf.metadata.title, pdf.metadata.author, pdf.pages[0].mediabox.width) == (
        "=Plan <b>",
        "Office",
        612,
    )
    assert "was run for this report" in text
    assert data["inputs_hash"] in text


def test_the_current_treatment_is_reported_on_request_or_if_the_study_cannot_run(report, tmp_path):
    _, data = report(stepped_river(1).put(LeastCost(id="s")), "r.xlsx", "--solution", "current", *BRIEF)
    assert (data["study"], data["run_now"], data["complies"]) == (None, False, False)
    assert load_workbook(tmp_path / "r.xlsx").sheetnames[:2] == ["Summary", "Inputs"]
    status, data = report(single().put(LeastCost(id="s")), "r.htm", *BRIEF)
    assert (status, data["solution"]) == (0, "Current treatment")
    assert "first study could not be run" in (tmp_path / "r.htm").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        ("r.docx", [], "must end in .pdf"),
        ("river.wla", [], "must end in .pdf"),
        ("none/r.pdf", [], "folder does not exist"),
        ("r.pdf", ["--study", "x"], "no study 'x'"),
        ("r.pdf", ["--solution", "7"], "no solution '7'"),
        ("r.pdf", ["--title", "x" * 201], "200 letters"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(report, tmp_path, name, options, said):
    status, data = report(single(), name, *options)
    assert (status, said in data["error"]) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["river.wla"]
