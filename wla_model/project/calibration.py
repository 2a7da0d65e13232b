"""Which rates are fitted to the observations, and how."""

from collections.abc import Mapping
from typing import Self

from wla_model.project.fields import Record
from wla_model.project.problems import Ref


class Calibration(Record):
    """Which rates are fitted to the observations, and how."""

    def following(self, moves: Mapping[Ref, str | None]) -> Self:
        """These settings after elements were renamed, or removed where the new name is None."""
        return self
