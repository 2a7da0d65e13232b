import copy
import doctest
from pathlib import Path

import numpy as np
import pytest

import wla_model
from tests.support.rivers import stepped_river

PAGE = Path(__file__).parents[2] / "docs" / "python.md"


def test_every_name_that_is_offered_exists_and_is_documented():
    page = PAGE.read_text(encoding="utf-8")
    for name in wla_model.__all__:
        assert getattr(wla_model, name).__doc__
        assert f"`{name}" in page, name


@pytest.mark.parametrize(("name", "least"), [("python.md", 20), ("architecture.md", 8)])
def test_the_manuals_examples_run(name, least, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = PAGE.with_name(name).read_text(encoding="utf-8").replace("```", "")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, name, None, 0))
    assert result.attempted >= least
    assert not result.failed


def test_whole_numbers_may_have_a_point_or_come_from_numpy():
    for seed in (3.0, np.int64(3)):
        assert repr(wla_model.CostEquity(id="s", seed=seed).seed) == "3"
    for seed in (3.5, True, "3", float("inf"), float("nan"), -1.0):
        with pytest.raises(wla_model.InputError, match="seed must be"):
            wla_model.CostEquity(id="s").changed(seed=seed)
    assert stepped_river(1, rates={"reaeration": np.int64(2)}).rate("reaeration") == 2


def test_a_study_starts_by_its_name_and_its_refusal_can_come_back_from_another_process():
    project = stepped_river(1, standards={"do": {"min": 8.9}}, studies=[wla_model.LeastCost(id="s")])
    with pytest.raises(wla_model.InfeasibleError) as refusal:
        list(wla_model.start(project, "s"))
    again = copy.deepcopy(refusal.value)  # by the same protocol as multiprocessing
    assert (str(again), again.closest) == (str(refusal.value), refusal.value.closest)


@pytest.mark.parametrize(
    ("removal", "message"), [(0.5, "must go by constituent"), ({"do": 0.5}, "cannot remove dissolved oxygen")]
)
def test_a_removal_of_the_wrong_shape_names_the_outfall(removal, message):
    with pytest.raises(wla_model.InputError, match=f"Outfall 'D0': .*{message}"):
        wla_model.simulate(stepped_river(1), {"D0": removal})
