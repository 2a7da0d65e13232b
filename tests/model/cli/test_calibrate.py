import pytest

from tests.model.cli import test_commands
from tests.support.rivers import single
from tests.support.surveys import PLAIN_TRUTH, plain, sample
from wla_model import read_project
from wla_model.analysis.calibration.surveys import is_current

wla = test_commands.wla


def test_it_fits_and_writes_only_when_asked(wla, tmp_path):
    status, text, _ = wla("calibrate", plain())
    assert (status, read_project(tmp_path / "river.wla").project) == (0, plain())
    assert "BOD decay (1/d) 0.2 0.45" in " ".join(text.split())
    status, data, _ = wla("calibrate", None, "--json", "-o", str(tmp_path / "fitted.wla"))
    assert {one["rate"]: one["value"] for one in data["rates"]} == pytest.approx(PLAIN_TRUTH, rel=1e-3)
    assert [one["simulated"] for one in data["pairs"]] == pytest.approx(
        [one["observed"] for one in data["pairs"]], abs=0.01
    )
    assert is_current(read_project(tmp_path / "fitted.wla").project)


def test_options_choose_the_rates_and_the_surveys(wla):
    project = plain().put(sample("late", "May", "R", 5e4, {"bod": 3.0}))
    _, data, _ = wla("calibrate", project, "--rate", "bod_decay_per_day", "--hold-out", "May", "--json")
    assert [one["rate"] for one in data["rates"]] == ["bod_decay_per_day"]
    assert {(one["survey"], one["held_out"]) for one in data["after"]} == {("June", False), ("May", True)}
    _, standing, _ = wla("calibrate", None, "--no-fit", "--hold-out", "May", "--json")
    assert standing["statistics"] == data["before"]


@pytest.mark.parametrize(
    ("project", "options", "said"),
    [
        (single(), (), "no observations"),
        (plain(), ("--rate", "speed"), "no rate 'speed'"),
        (plain(), ("--hold-out", "May"), "no survey 'May'"),
        (plain(), ("--no-fit", "-o", "fitted.wla"), "nothing to write"),
    ],
)
def test_bad_input_is_refused(wla, project, options, said):
    status, _, message = wla("calibrate", project, *options)
    assert status == 2
    assert said in message
