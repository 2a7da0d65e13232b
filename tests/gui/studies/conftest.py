import pytest

from tests.gui.plots.using import show
from tests.gui.studies.bench import Bench


@pytest.fixture
def bench(qtbot, document, live):
    return show(qtbot, Bench(qtbot, document, live), (1800, 600))


@pytest.fixture
def done(bench):
    bench.run()
    return bench
