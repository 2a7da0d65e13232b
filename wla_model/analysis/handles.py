"""What can be set by hand at an outfall: a removal, a plant option, or an effluent."""

from dataclasses import dataclass

import numpy as np

from wla_model.allocation.decisions import Decision, Genes
from wla_model.allocation.solution import ByOutfall, Solution
from wla_model.project.elements import Outfall

_KEY_STEPS = 100  # presses of a key that take a continuous value through all that it could be


def _with(values: ByOutfall, outfall: str, new: dict[str, float]) -> ByOutfall:
    return values | {outfall: values.get(outfall, {}) | new}


@dataclass(frozen=True, eq=False)
class Handle:
    """A removal that may lie from `low` to `high`. A `step` of 0 is continuous."""

    outfall: Outfall
    key: str
    low: float
    high: float
    step: float = 0.0

    sets_effluent = False

    @property
    def scale(self) -> float:
        """The value of a full bar."""
        return 1.0

    def value(self, solution: Solution) -> float:
        """Where it stands in an allocation."""
        return solution.removal[self.outfall.id][self.key]

    def _allowed(self, value: float) -> float:
        """A continuous value is rounded to three digits of the scale, as no mouse is finer."""
        value = round(value, 3 - int(np.ceil(np.log10(self.scale))))
        return float(Genes(*np.array([[self.low], [self.high], [self.step]])).snap(np.array([value]))[0])

    def moved(self, solution: Solution, value: float) -> Solution:
        """The allocation with the allowed value that is nearest to this one."""
        name, share = self.outfall.id, self._allowed(value)
        changes = {"removal": _with(solution.removal, name, {self.key: share})}
        if self.key in solution.effluent.get(name, {}):
            left = (self.outfall.concentration(self.key) or 0.0) * (1 - share)
            changes["effluent"] = _with(solution.effluent, name, {self.key: left})
        return solution.model_copy(update=changes)

    def stepped(self, solution: Solution, steps: int) -> Solution:
        """The allocation so many steps up or down."""
        return self.moved(solution, self.value(solution) + steps * (self.step or self.scale / _KEY_STEPS))


@dataclass(frozen=True, eq=False)
class EffluentHandle(Handle):
    """A concentration. It takes the same value in every scenario."""

    sets_effluent = True

    @property
    def scale(self) -> float:
        return self.high or 1.0

    def value(self, solution: Solution) -> float:
        return solution.effluent[self.outfall.id][self.key]

    def moved(self, solution: Solution, value: float) -> Solution:
        name, new = self.outfall.id, {self.key: self._allowed(value)}
        by_scenario = {key: _with(own, name, new) for key, own in solution.by_scenario.items()}
        return solution.model_copy(
            update={"effluent": _with(solution.effluent, name, new), "by_scenario": by_scenario}
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class PlantHandle(Handle):
    """A removal that comes with a plant option, so that the outfall's other removals move with it."""

    decision: Decision

    def _taking(self, solution: Solution, option: int) -> Solution:
        name, decision = self.outfall.id, self.decision
        removal = dict(zip(decision.keys, decision.removals[:, option].tolist(), strict=True))
        plants = solution.plants | {name: decision.options[option]}
        return solution.model_copy(
            update={"removal": _with(solution.removal, name, removal), "plants": plants}
        )

    def _nearest(self, solution: Solution, value: float) -> int:
        """Of options that are as near, the one that is taken already."""
        decision = self.decision
        others = np.array(decision.options) != solution.plants.get(self.outfall.id, "")
        return int(np.lexsort((others, np.abs(decision.removals[decision.keys.index(self.key)] - value)))[0])

    def moved(self, solution: Solution, value: float) -> Solution:
        return self._taking(solution, self._nearest(solution, value))

    def stepped(self, solution: Solution, steps: int) -> Solution:
        option = self._nearest(solution, self.value(solution)) + steps
        return self._taking(solution, min(max(option, 0), len(self.decision.options) - 1))
