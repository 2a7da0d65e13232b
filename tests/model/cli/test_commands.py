import json
import subprocess
import sys

import pytest

from tests.support.rivers import CASES, placed, single, stepped_river
from wla_model import CostEquity, LeastCost, load_example, read_project, write_project
from wla_model.cli import main
from wla_model.files.examples import EXAMPLES


@pytest.fixture
def wla(capsys, tmp_path):
    """Runs a command on a project, and gives its status, its output (parsed, with --json) and what it said."""

    def run(command, project, *options):
        path = tmp_path / "river.wla"
        if isinstance(project, dict):
            path.write_text(json.dumps(project), encoding="utf-8")
        elif project is not None:
            write_project(path, project)
        status = main([command, str(path), *options])
        out, said = capsys.readouterr()
        return status, json.loads(out) if "--json" in options else out, said

    return run


@pytest.mark.parametrize("path", sorted(CASES.glob("*.json")), ids=lambda path: path.stem)
def test_the_reference_cases(wla, path):
    case = json.loads(path.read_text(encoding="utf-8"))
    for run in case["runs"]:
        status, result, _ = wla(run["command"][0], case["project"], *run["command"][1:], "--json")
        assert status == 0
        for place, (expected, tolerance) in run["expect"].items():
            value = result
            for key in place.split("/"):
                value = value[int(key) if isinstance(value, list) else key]
            assert value == pytest.approx(expected, abs=0.005 if key == "do" else tolerance), place


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_is_written_is_sound_and_runs_its_first_study(wla, capsys, tmp_path, name):
    assert main(["example", name, "-o", str(tmp_path / "river.wla")]) == 0
    assert "Wrote" in capsys.readouterr().out
    project = read_project(tmp_path / "river.wla").project
    assert project == load_example(name)
    assert "ssumed" in project.notes or "synthetic" in project.notes
    status, result, _ = wla("check", None, "--json")
    assert status == 0
    assert result["counts"]["outfalls"] == len(project.outfalls)
    assert result["length_m"] == sum(reach.length_m for reach in project.reaches)
    study = next(iter(project.studies))
    if study.kind == "seasonal":
        project = project.changed(timeline=project.timeline.changed(duration_days=60))
    elif study.method != "exact":
        study = study.changed(nsga2={"generations": 3}, amosa={"moves": 10})
    status, text, _ = wla("optimize", project.put(study), "--study", study.id)
    assert status == 0
    assert all(outfall in text for outfall in list(project.outfalls.ids)[-2:])
    assert "nan" not in text.split()


def test_simulate_gives_tables_with_units_and_the_same_in_json(wla):
    options = "--balance", "--causes", "Bridge"
    _, text, _ = wla("simulate", load_example("weir-island"), *options)
    _, data, _ = wla("simulate", None, *options, "--json")
    row = next(line for line in text.splitlines() if line.startswith("Bridge")).split()
    assert float(row[5]) == pytest.approx(data["checkpoints"]["Bridge"]["do"], abs=1e-3)
    assert all(
        word in text for word in ("m³/s", "mg/L", "kg/d", "Nitrification", "Deficit at Bridge", "is lowest")
    )
    assert sum(data["balance"]["nh4"].values()) == pytest.approx(0, abs=1e-9)
    assert [item["cause"] for item in data["causes"] if item["outfall"]] == [
        "Town works",
        "Cannery",
        "Village",
    ]


def test_simulate_in_time_on_a_day_and_under_a_scenario(wla):
    project = single(checkpoints=[placed("C", 50_000)], timeline={"duration_days": 2, "step_hours": 12})
    _, whole, _ = wla("simulate", project, "--in-time", "--json")
    _, day, _ = wla("simulate", None, "--after-days", "2", "--json")
    assert whole["days"] == [0, 0.5, 1, 1.5, 2]
    assert whole["series"]["C"]["do"][-1] == day["checkpoints"]["C"]["do"]
    assert "1.5" in wla("simulate", None, "--in-time")[1]
    _, low, _ = wla("simulate", load_example("single-reach"), "--scenario", "10 m³/s, 11 °C", "--json")
    assert (low["checkpoints"]["N1"]["flow_m3s"], low["checkpoints"]["N22"]["depth_m"]) == (10, 1.9)


def test_optimize_takes_a_method_and_a_seed_and_can_save_its_run(wla, tmp_path):
    project = stepped_river(1, studies=[CostEquity(id="fair", amosa={"moves": 5})])
    status, data, _ = wla("optimize", project, "--method", "amosa", "--seed", "9", "--save", "--json")
    saved = read_project(tmp_path / "river.wla")
    assert (status, saved.project, saved.runs[0].study.method, data["study"]["seed"]) == (
        0,
        project,
        "amosa",
        9,
    )
    assert data["solutions"][0]["removal"] == saved.runs[0].solutions[0].removal


@pytest.mark.parametrize(
    "study", [CostEquity(id="s", min_performance=1), LeastCost(id="s")], ids=lambda s: s.kind
)
def test_no_feasible_allocation_exits_3_with_the_best_reachable(wla, study):
    status, data, said = wla(
        "optimize", stepped_river(1, standards={"do": {"min": 8.6}}, studies=[study]), "--json"
    )
    assert (status, data["solutions"], data["closest"]["removal"]["D0"]) == (3, [], {"bod": 0.9})
    assert "best" in said


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda data: data["reaches"][0].update(length_m=-5), "Reach 'R1': length_m must be at least"),
        (lambda data: data["outfalls"][0].update(flow=1), "unknown key 'flow'"),
        (lambda data: data["outfalls"][0].update(at_m=1e6), "reach 'R1' is"),
        (lambda data: data["reaches"][0].update(to="sea"), "the node 'sea'"),
        (lambda data: data["nodes"][0].pop("inflow") and data.pop("outfalls"), "has no inflow"),
        (lambda data: data.update(withdrawals=[placed("T", 0, "R1", flow_m3s=999)]), "Withdrawal 'T'"),
        (lambda data: data.update(format=99), "has format 99"),
    ],
)
@pytest.mark.parametrize("command", ["check", "simulate"])
def test_bad_input_exits_2_and_names_the_place(wla, command, change, named):
    data = json.loads((CASES / "river-sag.json").read_text(encoding="utf-8"))["project"]
    change(data)
    status, result, said = wla(command, data, "--json")
    assert status == 2
    assert named in said
    assert any(named in item["message"] and item["severity"] == "error" for item in result["problems"])


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["optimize"], "Name a study. The project has 'cost-performance', 'cost-equity'"),
        (["optimize", "--study", "x"], "There is no study 'x'"),
        (["optimize", "--study", "cost-equity", "--method", "exact"], "method must be 'nsga2' or 'amosa'"),
        (["optimize", "--study", "cost-equity", "--seed", "-1"], "seed must be at least 0"),
        (["evaluate", "--study", "cost-equity", "--removal", "0.5,a,0.5,0.5"], "Dairy (bod) must be from"),
        (["evaluate", "--study", "cost-equity", "--removal", "0.5,nan,0.5,0.5"], "Dairy (bod) must be from"),
        (["simulate", "--after-days", "-1"], "above zero"),
        (["simulate", "--causes", "x"], "no checkpoint 'x'"),
        (["simulate", "--fast"], "unrecognized arguments"),
    ],
)
def test_bad_options_exit_2(wla, arguments, named):
    status, out, said = wla(arguments[0], load_example("mill-creek"), *arguments[1:])
    assert (status, out) == (2, "")
    assert named in said


def test_the_program_prints_only_json_needs_no_qt_and_survives_an_ascii_terminal(tmp_path):
    path = tmp_path / "река.wla"
    write_project(path, stepped_river(1, name="Река", studies=[LeastCost(id="дешёвый")]))
    code = "import sys; from wla_model.cli import main; sys.exit(main() or 'PySide6' in sys.modules)"
    narrow = "import sys; sys.stdout.reconfigure(encoding='ascii'); " + code
    done = subprocess.run(
        [sys.executable, "-c", code, "optimize", path, "--json"], capture_output=True, check=True
    )
    assert json.loads(done.stdout)["study"]["id"] == "дешёвый"
    done = subprocess.run([sys.executable, "-c", narrow, "simulate", path], capture_output=True, check=True)
    assert b"Checkpoint" in done.stdout
    assert b"m3/s" in done.stdout
    assert b"\\x" not in done.stdout


@pytest.mark.parametrize(("typed", "name"), [("2", "2"), ('"Pond, aerated"', "Pond, aerated")])
def test_evaluate_takes_any_name_of_a_plant(wla, typed, name):
    project = stepped_river(1, studies=[LeastCost(id="s")])
    plants = [{"name": "2", "removal": {"bod": 0.8}}, {"name": "Pond, aerated", "removal": {"bod": 0.5}}]
    project = project.put(project.outfalls["D1"].changed(plants=plants))
    status, data, _ = wla("evaluate", project, "--removal", f"0.5, {typed}, 0.6", "--json")
    assert (status, data["plants"], data["removal"]["D2"]) == (0, {"D1": name}, {"bod": 0.6})


def test_a_scenario_replaces_the_series_of_what_it_changes_and_no_other(wla):
    changes = {"conditions": {"temperature_c": 30}, "nodes": {"top": {"inflow": {"quality": {"tds": 7}}}}}
    project = single(
        checkpoints=[placed("C", 0)],
        conditions={"series": {"temperature_c": [[0, 10]]}},
        scenarios=[{"id": "hot", "probability": 1} | changes],
    )
    source = {"flow_m3s": 10, "quality": {"bod": 2}, "series": {"flow_m3s": [[0, 3]], "tds": [[0, 500]]}}
    project = project.put(project.nodes["top"].changed(inflow=source))
    found = wla("simulate", project, "--scenario", "hot", "--after-days", "1", "--json")[1]["checkpoints"][
        "C"
    ]
    assert [found[key] for key in ("flow_m3s", "tds", "do_saturation")] == pytest.approx(
        [3, 7, 7.559], abs=1e-3
    )
    assert "Node 'top': its tds has a series but no steady value" in wla("check", None)[1]
