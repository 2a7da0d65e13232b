"""Where each constituent comes from, and where it goes."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from wla_model.hydraulics.arrays import Floats
from wla_model.quality.results import Balance
from wla_model.quality.stage import Stage
from wla_model.quality.supplies import Treatment
from wla_model.quality.transport import State

WATER = "water"

_GAINS = {"nodes": "Headwaters and tributaries", "outfalls": "Outfalls", "reaches": "Diffuse inflow"}
_LOSSES = {"withdrawals": "Withdrawals", "reaches": "Diffuse loss"}


def balances(stage: Stage, treatment: Treatment, before: State | None, state: State) -> dict[str, Balance]:
    """The balance of water and of each constituent over a stage, for one allocation."""
    flow, transport = stage.medium.flow, stage.medium.frozen(state)
    ones, links = np.ones(flow.grid.vertices), np.arange(len(flow.discharge))
    found = {WATER: _exchanged(stage, np.maximum(flow.exchanges, 0.0), ones)}
    mean: dict[str, Floats] = {}  # concentration in each link, wherever it is lost at all
    for key, reactions in transport.kinetics.items():
        terms = _exchanged(stage, stage.entering(key, treatment)[:, 0], state.values[key][:, 0])
        made = dict(reactions.sources) | {
            name: rate * mean[of] for name, (of, rate) in reactions.yields.items()
        }
        entering, leaving = state.loads(key, links)[:, :, 0]
        lost = entering - leaving + sum(made.values())
        mean[key] = np.divide(lost, reactions.loss, out=np.zeros(len(links)), where=reactions.loss > 0)
        for name, values in made.items():
            terms[name] += float(values.sum())
        for name, loss in reactions.losses.items():
            terms[name] -= float(loss @ mean[key])
        if before is not None and key in transport.storage:
            terms["From storage"] = float(
                transport.storage[key] @ (before.values[key] - state.values[key])[:, 0]
            )
        found[key] = terms
    keys = (WATER, *stage.medium.keys)
    return {key: Balance(key, {name: value for name, value in found[key].items() if value}) for key in keys}


def _exchanged(stage: Stage, entering: Floats, concentration: Floats) -> defaultdict[str, float]:
    flow = stage.medium.flow
    taken = np.minimum(flow.exchanges, 0.0) * (flow.grid.spread.T @ concentration)
    terms: defaultdict[str, float] = defaultdict(float)
    for names, loads in ((_GAINS, entering), (_LOSSES, taken)):
        for kind, name in names.items():
            terms[name] = float(loads[flow.grid.layout.exchanges_of(kind)].sum())
    terms["Outlets"] = -float(flow.outflow @ concentration)
    return terms


class MeanBalance:
    """Averages the balances of equal steps."""

    def __init__(self) -> None:
        self._sums: defaultdict[str, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))
        self._count = 0

    def add(self, step: Mapping[str, Balance]) -> None:
        """Count one more step."""
        self._count += 1
        for key, balance in step.items():
            sums = self._sums[key]
            for name, value in balance.terms.items():
                sums[name] += value

    def result(self) -> dict[str, Balance]:
        """The mean so far."""
        return {
            key: Balance(key, {name: value / self._count for name, value in sums.items()})
            for key, sums in self._sums.items()
        }
