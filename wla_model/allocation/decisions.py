"""What a study may choose at each outfall, and what that costs."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from wla_model.hydraulics.arrays import Floats
from wla_model.project.elements import Outfall
from wla_model.project.model import Project
from wla_model.project.problems import InputError, Problem, error, warning
from wla_model.project.sources import Removal
from wla_model.quality.response import Lever


class Genes(NamedTuple):
    """The range of each decision. A `step` of 0 is continuous; otherwise `upper` is one of its levels."""

    lower: Floats
    upper: Floats
    step: Floats

    def snap(self, rows: Floats) -> Floats:
        """The nearest allowed values."""
        step = np.where(self.step > 0, self.step, 1.0)
        levels = np.round(self.lower + np.round((rows - self.lower) / step) * step, 12)
        return np.clip(np.where(self.step > 0, levels, rows), self.lower, self.upper)


@dataclass(frozen=True, eq=False)
class Decision:
    """One gene. Its cost and each of its removals are piecewise linear between `knots`.

    On a cost curve the gene is the removal itself. With plant options it is the number of the option.
    """

    outfall: str
    keys: tuple[str, ...]
    step: float
    knots: Floats
    costs: Floats
    removals: Floats  # a row for each key
    options: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        """Such as "Mill (bod)"."""
        return f"{self.outfall} ({'plant' if self.options else self.keys[0]})"


def top_level(removal: Removal) -> float:
    """The most that a study may ask for, on the steps if there are any."""
    if not removal.step:
        return removal.upper
    return min(
        round(removal.min + int((removal.upper - removal.min) / removal.step + 1e-9) * removal.step, 12), 1.0
    )


def has(outfall: Outfall, key: str) -> bool:
    """Whether an outfall discharges a constituent at all."""
    return bool(
        outfall.concentration(key) or outfall.series.keys() & ({key, "bod5"} if key == "bod" else {key})
    )


def on_curve(outfall: Outfall, key: str, removal: Removal) -> Decision | Problem:
    """The decision on one cost curve, or why there is none."""
    low, high = removal.min, top_level(removal)
    if not has(outfall, key):
        return warning(outfall.ref, f"it discharges no {key}, so its treatment of that is left out.")
    if not removal.cost:
        return warning(outfall.ref, f"it has no cost curve for {key}, so it keeps its current removal.")
    removals, costs = np.array(removal.cost).T
    if removals[0] > low + 1e-9 or removals[-1] < high - 1e-9:
        return error(
            outfall.ref,
            f"its cost curve for {key} runs from {removals[0]:.0%} to {removals[-1]:.0%}, but a study may choose "
            f"from {low:.0%} to {high:.0%}. Extend the curve, or narrow the range.",
        )
    knots = np.unique(np.clip([low, *removals, high], low, high))
    return Decision(
        outfall.id, (key,), removal.step or 0.0, knots, np.interp(knots, removals, costs), knots[None]
    )


def _among_plants(project: Project, outfall: Outfall) -> Decision:
    """The options go from the weakest to the strongest, so that neighbours are alike."""
    plants = sorted(outfall.plants, key=lambda plant: sum(plant.removal.values()))
    named = set(outfall.removal).union(*(plant.removal for plant in plants))
    keys = tuple(key for key in project.constituents() if key in named and has(outfall, key))
    yearly = [item.yearly(project.economics.recovery) for item in plants]
    removals = np.array([[plant.removal.get(key, 0.0) for plant in plants] for key in keys]).reshape(
        -1, len(plants)
    )
    names = tuple(plant.name for plant in plants)
    return Decision(outfall.id, keys, 1.0, np.arange(float(len(plants))), np.array(yearly), removals, names)


def _found(project: Project, keys: Collection[str]) -> Iterator[Decision | Problem]:
    for outfall in project.outfalls:
        if outfall.plants:
            yield _among_plants(project, outfall)
        else:
            yield from (on_curve(outfall, key, item) for key, item in outfall.removal.items() if key in keys)


class Decisions:
    """All that a study may choose for some constituents. Raises `InputError` if there is nothing."""

    def __init__(self, project: Project, keys: Collection[str]) -> None:
        found = list(_found(project, keys))
        self.items = [item for item in found if isinstance(item, Decision)]
        self.warnings = [item for item in found if isinstance(item, Problem)]
        if errors := [problem for problem in self.warnings if problem.severity == "error"]:
            raise InputError(errors)
        self.levers = [Lever(item.outfall, key) for item in self.items for key in item.keys]
        if not self.levers:
            names = " or ".join(key for key in project.constituents() if key in keys and key != "do")
            text = f"There is nothing to choose. Give an outfall a treatment of {names} with a cost curve."
            raise InputError([error(None, text), *self.warnings])
        self.genes = Genes(*np.array([(item.knots[0], item.knots[-1], item.step) for item in self.items]).T)
        self._gene = np.repeat(np.arange(len(self.items)), [len(item.keys) for item in self.items])
        rows = [(item, row) for item in self.items for row in item.removals]
        self._menus = [(lever, row) for lever, (item, row) in enumerate(rows) if item.options]
        # All cost curves end to end, each in a stretch of its own, so that one interpolation serves them all.
        self._offsets = np.cumsum([0.0, *(self.genes.upper[:-1] + 1)])
        self._knots = np.concatenate(
            [item.knots + at for item, at in zip(self.items, self._offsets, strict=True)]
        )
        self._costs = np.concatenate([item.costs for item in self.items])

    def settings(self, genes: Floats) -> Floats:
        """The removal at each lever, for rows of genes."""
        settings = genes[:, self._gene]
        for lever, removals in self._menus:
            settings[:, lever] = removals[settings[:, lever].astype(int)]
        return settings

    def costs(self, genes: Floats) -> Floats:
        """The cost of each decision, for rows of genes."""
        return np.interp(genes + self._offsets, self._knots, self._costs)

    def at_least(self, share: float) -> Floats:
        """The genes with which all remove a share as nearly as they can, and no less if they can."""
        lower, upper, step = self.genes
        genes = self.genes.snap(np.clip(share, lower, upper) + step * (0.5 - 1e-6))
        for column, item in enumerate(self.items):
            if item.options:
                short = np.maximum(share - item.removals, 0.0).sum(axis=0)
                genes[column] = np.lexsort((item.costs, short))[0]
        return genes

    def described(self, genes: Floats) -> dict[str, Any]:
        """The fields of a `Solution` that say what one row of genes does and costs."""
        removal: dict[str, dict[str, float]] = {}
        for lever, value in zip(self.levers, self.settings(genes[None])[0].tolist(), strict=True):
            removal.setdefault(lever.outfall, {})[lever.key] = round(value, 15)
        costs: dict[str, float] = {}
        for item, cost in zip(self.items, self.costs(genes[None])[0].tolist(), strict=True):
            costs[item.outfall] = float(f"{costs.get(item.outfall, 0.0) + cost:.12g}")
        pairs = zip(self.items, genes, strict=True)
        plants = {item.outfall: item.options[int(gene)] for item, gene in pairs if item.options}
        return {"removal": removal, "costs": costs, "plants": plants}

    def parse(self, given: Collection[float | str]) -> Floats:
        """The genes for a removal or a plant's name at each decision. A removal need not be on a step."""
        if len(given) != len(self.items):
            labels = ", ".join(item.label for item in self.items[:30])
            raise InputError(
                f"{len(given)} removals were given, but the study has {len(self.items)}: {labels}."
            )
        genes = []
        for item, value in zip(self.items, given, strict=True):
            if item.options and value in item.options:
                genes.append(float(item.options.index(str(value))))
                continue
            if item.options:
                raise InputError(f"{item.label} must be one of {', '.join(item.options)}, not {value!r}.")
            try:
                share = float(value)
            except (TypeError, ValueError):
                share = np.nan
            if not item.knots[0] - 1e-9 <= share <= item.knots[-1] + 1e-9:
                text = f"must be from {item.knots[0]:g} to {item.knots[-1]:g}, not {value}"
                raise InputError(f"The removal at {item.label} {text}.")
            genes.append(min(max(share, item.knots[0]), item.knots[-1]))
        return np.array(genes, dtype=float)
