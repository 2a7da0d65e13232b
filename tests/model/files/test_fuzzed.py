from tests.support.fuzz import fuzz, read
from tests.support.sample_files import write_samples
from wla_model import load_example


def test_damaged_files_are_read_or_refused_and_nothing_else(tmp_path):
    for sample in write_samples(tmp_path / "sound"):
        read(sample, load_example("mill-creek"))
    outcomes, faults = fuzz(tmp_path / "damaged", seed=1, rounds=10)
    assert faults == []
    assert {outcome for _, outcome in outcomes} == {"read", "refused"}
