"""Which inputs are uncertain, and how they are sampled."""

from collections.abc import Mapping
from typing import Self

from wla_model.project.fields import Record
from wla_model.project.problems import Ref


class Uncertainty(Record):
    """Which inputs are uncertain, and how they are sampled."""

    def following(self, moves: Mapping[Ref, str | None]) -> Self:
        """These settings after elements were renamed, or removed where the new name is None."""
        return self
