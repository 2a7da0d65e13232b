import pytest

from tests.gui.plots.fronts.desk import Desk


@pytest.fixture
def desk(qtbot):
    """Opens the Front panel on an example, with kept runs."""
    desks = []

    def open_desk(example, *runs):
        desks.append(Desk(qtbot, example, runs))
        return desks[-1]

    yield open_desk
    for one in desks:
        one.document.deleteLater()
