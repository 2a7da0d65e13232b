"""What a search yields as it goes."""

from typing import NamedTuple

from wla_model.hydraulics.arrays import Floats


class Front(NamedTuple):
    """The feasible solutions that no other betters so far. The arrays are not changed afterwards."""

    progress: float
    message: str
    evaluations: int
    genes: Floats
    objectives: Floats  # to be minimized
