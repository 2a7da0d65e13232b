"""Splits the oxygen deficit at a place into its causes."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import NamedTuple

import numpy as np

from wla_model.hydraulics.arrays import Floats, Indices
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


def _clean(stage: Stage, treatment: Treatment, rows: Indices, columns: Indices | int) -> None:
    """Give some outfalls no BOD and saturated oxygen, each in its column."""
    medium = stage.medium
    for array in (treatment.kept["bod"], treatment.fixed["bod"], treatment.kept["do"]):
        array[rows, columns] = 0.0
    reaches = medium.flow.grid.layout.exchange_reach[stage.supplies.outfalls[rows]]
    treatment.fixed["do"][rows, columns] = medium.coefficients.reach_saturation[reaches]


def _steady_parts(stage: Stage, readout: Readout, treatment: Treatment, station: int) -> Floats:
    """Every outfall's part at once, from the place back up the river."""
    medium, outfalls, clean = stage.medium, stage.supplies.outfalls, treatment.repeated(1)
    _clean(stage, clean, np.arange(len(outfalls)), 0)
    transport, parts = medium.frozen(stage.advance(treatment, None, ["do"])), np.zeros(len(outfalls))
    for key, effect in transport.influence("do", "bod", *readout.source(medium, station)).items():
        change = (stage.entering(key, clean) - stage.entering(key, treatment))[:, 0]
        parts += (np.asarray(medium.flow.grid.spread.T @ effect) * change)[outfalls]
    return parts


def deficit_causes(
    stages: Callable[[], Iterable[Stage]], readout: Readout, treatment: Treatment, station: int
) -> list[Cause]:
    """The parts, which add up to saturation less the unclipped oxygen.

    An outfall's part is what would go if it had no BOD and were saturated. Background is what is then left:
    the BOD and the deficit of natural inflows, and distributed BOD. Oxygen-limited rates are held as they are.
    """
    outfalls = list(readout.stations.project.outfalls)
    labels = [(outfall.id, outfall.ref) for outfall in outfalls] + [(name, None) for name in _PROCESSES]
    first, *later = islice(stages(), 2)
    parts: list[float] = [] if later else _steady_parts(first, readout, treatment, station).tolist()
    where = np.array([station])
    for start in range(len(parts), len(labels), _AT_ONCE):
        chunk = np.arange(start, min(start + _AT_ONCE, len(labels)))
        columns = np.flatnonzero(chunk < len(outfalls))
        rows = chunk[columns]
        without = treatment.repeated(len(chunk) + 1)  # the last column changes nothing
        switches = {name: np.append(chunk != len(outfalls) + row, 1.0) for row, name in enumerate(_PROCESSES)}
        real = shadow = None
        for stage in stages():
            medium = stage.medium
            _clean(stage, without, rows, columns)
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
