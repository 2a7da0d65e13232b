import pytest

from wla_model.project.channels import Measured
from wla_model.project.elements import Node, Reach
from wla_model.project.model import Project
from wla_model.project.sources import Inflow


@pytest.fixture
def revealed(document):
    """Each request to zoom."""
    requests = []
    document.reveal_requested.connect(lambda refs: requests.append(list(refs)))
    return requests


@pytest.fixture(scope="session")
def long_river():
    """A line of 300 reaches."""
    channel = Measured(depth_m=1, area_m2=10)
    nodes = [Node(id=f"N{n}", x=100.0 * n, inflow=None if n else Inflow(flow_m3s=5)) for n in range(301)]
    reaches = [
        Reach(id=f"R{n}", from_node=f"N{n}", to_node=f"N{n + 1}", length_m=100, channel=channel)
        for n in range(300)
    ]
    return Project().put(*nodes, *reaches)
