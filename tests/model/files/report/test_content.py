import numpy as np
import pytest

from tests.support.rivers import placed, single, stepped_river
from tests.support.seasons import salty
from wla_model import InputError, LeastCost, Project, Seasonal, evaluate, load_example, optimize, simulate
from wla_model.analysis.calibration.fitting import calibrate
from wla_model.analysis.choice import choose
from wla_model.analysis.uncertainty.running import run_ensemble
from wla_model.analysis.uncertainty.sampling import with_typical
from wla_model.files.imported import Step, finished
from wla_model.files.report.document import Bullets, Figure, Paragraph, Table
from wla_model.files.report.drawing import rendered
from wla_model.files.report.facts import Subject
from wla_model.files.report.settings import Settings
from wla_model.files.report.writers import web_page
from wla_model.files.report.writing import report_steps, write_report


class Read:
    """A report's document, caught on its way to a writer."""

    def __init__(self, document, written):
        self.written, self.sections = written, {one.title: one.blocks for one in document.sections}

    def of(self, kind, title):
        return [block for block in self.sections[title] if isinstance(block, kind)]

    def text(self, title):
        lines = [one.text for one in self.of(Paragraph, title)] + [
            " ".join(one.items) for one in self.of(Bullets, title)
        ]
        return " ".join(lines).replace("\N{NO-BREAK SPACE}", " ")

    def table(self, title, caption):
        table = next(one for one in self.of(Table, title) if one.caption.startswith(caption))
        heads = [f"{head.label} {head.unit}".strip() for head in table.heads]
        return {row[0]: dict(zip(heads, row, strict=True)) for row in table.rows}

    def drawn(self, *titles):
        return "".join(
            rendered(figure, "svg").decode() for title in titles for figure in self.of(Figure, title)
        )


@pytest.fixture
def read(tmp_path, monkeypatch):
    documents = []

    def catch(document):
        documents.append(document)
        yield Step(1.0, result=b"")

    def read(project, *runs, which=None, **settings):
        subject = Subject(project, choose(runs, which), runs)
        written = finished(report_steps(subject, tmp_path / "report.html", Settings(**settings)))
        return Read(documents[-1], written)

    monkeypatch.setattr(web_page, "write", catch)
    return read


@pytest.fixture(scope="module")
def solved():
    project = stepped_river(1)
    return project, optimize(project, LeastCost(id="cheap", margins={"growth": 0.1}))


def test_the_summary_says_what_is_decided_and_the_record_how_to_repeat_it(read, solved):
    project, run = solved
    found, solution = read(project, run), run.solutions[0]
    lowest = simulate(project, solution.removal).values["do"].min()
    assert found.written.complies
    for said in (
        "at the allowed loads alone, the river meets every standard",
        f": {lowest:.4g} mg/L",
        "reserve for growth of 10% used as well, the river meets every standard",
        "no observations",
    ):
        assert said in found.text("Summary")
    rows = found.table("Allocation", "The allocation")
    assert rows["Total"]["Cost M$/yr"] == pytest.approx(solution.objectives["cost"])
    assert rows["D0"]["BOD removal %"] == pytest.approx(100 * solution.removal["D0"]["bod"])
    judged = found.table("Compliance", "Dissolved oxygen")
    assert 7 <= judged["Whole river, with margin and reserve used"]["Worst mg/L"] < lowest
    assert judged["Whole river, current treatment"]["Result"] == "Missed"
    assert found.table("Record", "The result")["Inputs' hash"]["Value"] == run.inputs_hash


def test_the_cost_of_today_is_given_only_if_it_lies_on_the_curves(read):
    project = load_example("willamette")
    project = project.changed(uncertainty={})
    run = optimize(project, "least-cost")
    assert "the current treatment costs 46.03 M$/yr" in read(project, run, sections=()).text("Summary")
    first = next(iter(project.outfalls))
    project = project.put(first.changed(removal={"bod": first.removal["bod"].changed(current=0.1)}))
    assert "treatment costs" not in read(project, run, sections=()).text("Summary")


def test_us_units_reach_tables_sentences_and_figures(read, solved):
    project, run = solved
    found, outfall = read(project, run, system="us"), project.outfalls["D0"]
    row = found.table("Permit limits", "Limits for five-day BOD")["D0"]
    assert row["Flow MGD"] == pytest.approx(outfall.flow_m3s * 22.8245, rel=1e-5)
    assert row["Allowed load lb/d"] == pytest.approx(8.345 * row["Flow MGD"] * row["Allowed mg/L"], rel=1e-4)
    assert "62.14 mi of river" in found.text("Summary")
    assert "Distance from top (mi)" in found.drawn("River profiles")


def test_a_stale_and_stopped_run_is_said_and_judged_on_the_river_of_today(read, solved):
    project, run = solved
    run = run.changed(complete=False, pins=[run.references[0].changed(label="Kept")])
    changed = project.put(remove=[project.outfalls["D1"].ref]).changed(standards={"do": {"min": 8.9}})
    found = read(changed, run)
    for said in ("The river has changed", "stopped before its end", "does not meet its standards"):
        assert said in found.text("Summary")
    assert "'Kept', of the study 'cheap' on an earlier state" in found.text("Pinned solutions")
    assert found.table("Pinned solutions", "The pinned")["Cost"]["Kept"] == run.pins[0].objectives["cost"]


def test_a_pin_that_was_set_by_hand_is_not_passed_off_as_found(read, solved):
    project, run = solved
    mine = evaluate(project, run.study, [0.9, 0.2, 0.9]).changed(label="Mine")
    run = run.changed(pins=[mine, run.solutions[0].changed(label="Found")])
    assert "was set by hand" in read(project, run, which="Mine", sections=()).text("Summary")
    found = read(project, run, which="Found", sections=("front",))
    assert "'Found' of the study 'cheap'" in found.text("Summary")
    assert found.of(Table, "Trade-offs")[0].bold == {0}


def test_a_miss_between_checkpoints_is_not_hidden(read):
    found = read(single(checkpoints=[placed("A", 0)], standards={"do": {"min": 7}}), sections=("compliance",))
    assert found.written[:2] == (("summary", "compliance", "record"), False)
    assert "at every checkpoint, but not along its whole length" in found.text("Summary")


def test_a_bare_river_has_no_verdict_and_its_defaults_and_estimates_are_named(read):
    project = single()
    top = project.nodes["top"]
    found = read(project.put(top.changed(inflow=top.inflow.changed(estimated=True))))
    assert found.written.complies is None
    assert found.table("Assumptions", "Rates")["BOD decay"]["Source"] == "Default"
    assert "The inflow at top." in found.text("Assumptions")
    assert "estimates" in found.text("Summary")


@pytest.mark.parametrize(
    ("example", "study"),
    [
        ("mill-creek", "cost-equity"),
        ("gheshlagh", "multi-pollutant"),
        ("six-reach", "tributary-untreated"),
        ("delta", "largest-load"),
        ("single-reach", "A"),
        ("five-reach", "surplus"),
    ],
)
def test_each_kind_of_study_is_reported(read, example, study):
    project = load_example(example)
    study = project.studies[study]
    if study.method == "nsga2":
        study = study.changed(nsga2={"population": 20, "generations": 2})
    run = optimize(project, study)
    found = read(project, run)
    solution = choose([run]).solution
    assert found.table("Allocation", "The allocation").keys() >= {*solution.removal, *solution.effluent}
    assert found.table("Record", "The study")["Kind"]["Value"] == study.title
    if example in ("gheshlagh", "single-reach"):  # three objectives, and bands over scenarios
        assert "This allocation" in found.drawn("Trade-offs" if len(run.solutions) > 1 else "River profiles")
    tables = [table for title in found.sections for table in found.of(Table, title)]
    assert all(len(row) == len(one.heads) and "–" not in row for one in tables for row in one.texts())


def test_a_seasonal_solution_is_judged_day_by_day_as_its_study_did(read):
    project = salty()
    search = {"generations": 3, "population": 10}
    run = optimize(project, Seasonal(id="s", budgets=3, sdga=search, margins={"growth": 0.1}))
    found, measures = read(project, run), choose([run]).solution.measures
    rows = found.table("Compliance", "Dissolved solids")
    row = rows["Checkpoints, with margin and reserve used"]
    assert rows["Checkpoints"]["Worst mg/L"] < row["Worst mg/L"]
    assert row["Days met %"] == pytest.approx(100 * measures["reliability"])
    assert max(-row["Margin mg/L"], 0) == pytest.approx(measures["largest_violation"])
    assert len(found.table("Allocation", "The whole schedule")) == 3
    assert "Share (%)" in found.drawn("Allocation", "Compliance")
    longer = project.changed(timeline=project.timeline.changed(duration_days=200))
    assert "Only the steady state is judged" in read(longer, run).text("Summary")


def test_the_fit_and_the_chances_are_those_of_their_analyses(read):
    project = with_typical(calibrate(load_example("mill-creek")))
    project = project.changed(
        uncertainty=project.uncertainty.changed(samples=20), standards={"do": {"min": 2}}
    )
    found, rate = read(project), project.calibration.fit.rates[0]
    assert "rates were fitted" in found.text("Summary")
    assert found.table("Calibration", "The fitted")[f"{rate.label} (1/d)"]["Fitted"] == rate.value
    ensemble = run_ensemble(project, workers=1)
    assert f"({ensemble.overall.everywhere.met} of 20 samples" in found.text("Summary")
    medians = [
        row["50th percentile mg/L"] for row in found.table("Uncertainty", "Dissolved oxygen at each").values()
    ]
    assert np.allclose(medians, ensemble.bands["do"][2, list(ensemble.given.stations.checkpoints.values())])
    assert "held out" in found.drawn("Calibration")
    assert "5th to 95th percentile" in found.drawn("Uncertainty")


def test_a_report_that_is_stopped_or_refused_leaves_the_old_file(tmp_path):
    path = tmp_path / "report.html"
    path.write_text("old", encoding="utf-8")
    for step in report_steps(Subject(single()), path, Settings(sections=())):
        if step.result is None:
            assert path.read_text(encoding="utf-8") == "old"
    new = path.read_bytes()
    with pytest.raises(InputError):
        write_report(path, Project())
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (new, [path])
    write_report(str(path), single(), title="Plan B", units="us")
    assert all(text in path.read_text(encoding="utf-8") for text in ("Plan B", "cfs"))
