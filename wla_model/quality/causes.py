"""Splits the oxygen deficit at a place into its causes."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from wla_model.project.problems import Ref
from wla_model.quality.kinetics import NITRIFICATION, PHOTOSYNTHESIS, SEDIMENT
from wla_model.quality.readout import Readout
from wla_model.quality.stage import Stage
from wla_model.quality.supplies import Treatment

BACKGROUND = "Background"

_PROCESSES = (SEDIMENT, NITRIFICATION, PHOTOSYNTHESIS)
_AT_ONCE = 64


class Cause(NamedTuple):
    """A part of the deficit. `ref` names the outfall, if it is one. A negative part adds oxygen."""

    label: str
    ref: Ref | None
    mg_l: float


def deficit_causes(
    stages: Callable[[], Iterable[Stage]], readout: Readout, treatment: Treatment, station: int
) -> list[Cause]:
    """The parts, which add up to saturation less the unclipped oxygen.

    An outfall's part is what would go if it had no BOD and were saturated. Background is what is then left:
    the BOD and the deficit of natural inflows, and distributed BOD. Oxygen-limited rates are held as they are.
    """
    outfalls = list(readout.stations.project.outfalls)
    labels = [(outfall.id, outfall.ref) for outfall in outfalls] + [(name, None) for name in _PROCESSES]
    parts: list[float] = []
    where = np.array([station])
    for start in range(0, len(labels), _AT_ONCE):
        chunk = np.arange(start, min(start + _AT_ONCE, len(labels)))
        columns = np.flatnonzero(chunk < len(outfalls))
        rows = chunk[columns]
        without = treatment.repeated(len(chunk) + 1)  # the last column changes nothing
        switches = {name: np.append(chunk != len(outfalls) + row, 1.0) for row, name in enumerate(_PROCESSES)}
        for array in (without.kept["bod"], without.fixed["bod"], without.kept["do"]):
            array[rows, columns] = 0.0
        real = shadow = None
        for stage in stages():
            medium = stage.medium
            reaches = medium.flow.grid.layout.exchange_reach[stage.supplies.outfalls[rows]]
            without.fixed["do"][rows, columns] = medium.coefficients.reach_saturation[reaches]
            real = stage.advance(treatment, real, ["do"])
            shadow = stage.shadow(real, without, shadow, switches)
        assert real is not None
        assert shadow is not None
        oxygen = readout.read(medium, shadow, "do", where)[0]
        parts += (oxygen[:-1] - oxygen[-1]).tolist()
        deficit = readout.saturation(medium)[station] - readout.read(medium, real, "do", where)[0, 0]
    causes = [Cause(label, ref, part) for (label, ref), part in zip(labels, parts, strict=True)]
    causes = [cause for cause in causes if abs(cause.mg_l) > 1e-9]
    return [*causes, Cause(BACKGROUND, None, float(deficit) - sum(cause.mg_l for cause in causes))]
