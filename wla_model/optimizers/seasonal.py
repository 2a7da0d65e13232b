"""The front of a seasonal study, by the epsilon-constraint method: the least loss within each budget."""

from collections.abc import Generator, Iterator
from contextlib import closing
from typing import TypeVar

import numpy as np

from wla_model.allocation.quick_loss import QuickLoss
from wla_model.allocation.seasonal import Levels, SeasonalProblem
from wla_model.allocation.solution import FIGURES, Solution
from wla_model.optimizers.genetic import Best, evolve, narrowed, ranking
from wla_model.optimizers.pareto import non_dominated
from wla_model.optimizers.run import Clock, Run, Snapshot, Trace
from wla_model.project.methods import GaSettings
from wla_model.project.model import Project
from wla_model.project.studies import Seasonal

CONSTANT = "Constant removal"

_AXES = FIGURES["cost"], FIGURES["loss"]
_CONSTANT_SEARCH = GaSettings(population=30, generations=60)
_TRACE_ROWS = 300
_PREPARING = 0.15  # of the progress

T = TypeVar("T")


def run_seasonal(project: Project, study: Seasonal) -> Iterator[Snapshot]:
    """Yield a snapshot for each generation, and often while the river is simulated."""
    return _Work(project, study).snapshots()


class _Work:
    def __init__(self, project: Project, study: Seasonal) -> None:
        self._clock, self._study, self._problem = (
            Clock(project, study),
            study,
            SeasonalProblem(project, study),
        )
        self._settings: GaSettings = getattr(study, study.method)
        self._warnings = [problem.message for problem in self._problem.warnings]
        if not self._problem.daily.river.is_linear:
            self._warnings.append(
                "The search assumes linear kinetics. The figures are from the full simulation."
            )
        self._solutions: tuple[Solution, ...] = ()
        self._references: tuple[Solution, ...] = ()
        self._traces: tuple[Trace, ...] = ()
        self._simulated: dict[bytes, Solution] = {}
        self._in_hand: tuple[Levels, float, float] | None = (
            None  # the levels, cost and loss of the best so far
        )
        self._quick: QuickLoss | None = None
        self._span, self._name, self._random = (0.0, _PREPARING), "", np.random.default_rng(study.seed)
        self._progress = 0.0
        self._periods = self._problem.periods(study.policy)
        self._cheapest = np.tile(self._problem.cheapest, (len(self._periods), 1))

    def snapshots(self) -> Iterator[Snapshot]:
        """The cheapest and the least loss come first, and then budgets evenly between their costs."""
        quick = self._quick = yield from self._followed(
            QuickLoss.prepare(self._problem), "Working out the days", 0, 1
        )
        with closing(quick):
            self._matters = narrowed(self._periods, quick.matters)[:, None] >= 0
            cheapest, count = self._cheapest, self._study.budgets
            self._begin(0)
            least = yield from self._keep(quick, cheapest)
            dearest = self._tidied(np.full_like(cheapest, self._study.levels - 1))
            self._begin(1)
            top = yield from self._search(
                quick, float(quick.score(dearest[None]).cost[0]), [dearest, cheapest], cheapest
            )
            most = yield from self._keep(quick, top)
            best = cheapest
            for number, budget in enumerate(
                np.linspace(least, most, count if most > least else 0)[1:-1].tolist(), 2
            ):
                self._begin(number)
                # The constant removal is only to be beaten: as a start, it draws the search to its own ponds.
                known = np.array([best, self._tidied((yield from self._constant(quick, budget)))])
                best = yield from self._search(
                    quick, budget, [best, top], known[ranking(quick.score(known), budget)[0]]
                )
                yield from self._keep(quick, best)
        yield self._snapshot(1.0, "Done", complete=True)

    def _begin(self, number: int) -> None:
        """Go on to a point of the front. The first needs no search, and takes little time."""
        count = self._study.budgets
        start, end = _PREPARING + (1 - _PREPARING) * np.maximum([number - 0.7, number + 0.3], 0) / (
            count - 0.7
        )
        self._span, self._name = (float(start), min(float(end), 0.999)), f"Point {number + 1} of {count}: "
        self._random = np.random.default_rng([self._study.seed, number])

    def _tidied(self, levels: Levels) -> Levels:
        """The levels, with the cheapest in the months that no loss depends on."""
        return np.where(self._matters, levels, self._cheapest)

    def _constant(self, quick: QuickLoss, budget: float) -> Generator[Snapshot, None, Levels]:
        """The best constant removal that a search finds within a budget."""
        if budget <= quick.score(self._cheapest[None]).cost[0] * (1 + 1e-12):
            return self._cheapest
        evens = [
            self._cheapest,
            *(np.full_like(self._cheapest, level) for level in range(self._study.levels)),
        ]
        for found in evolve(
            quick, self._problem.periods("constant"), budget, _CONSTANT_SEARCH, None, evens, self._random
        ):
            yield self._snapshot(0.0, "the best constant removal")
            best = found.levels
        return best

    def _keep(self, quick: QuickLoss, best: Levels) -> Generator[Snapshot, None, float]:
        """Simulate in full a point, and the best constant removal that costs no more. Gives the point's cost."""
        solution = yield from self._in_full(quick, best, "simulating in full", 0.4, 0.7)
        self._solutions, self._in_hand = (*self._solutions, solution), None
        constant = yield from self._constant(quick, solution.objectives["cost"])
        reference = yield from self._in_full(quick, constant, "simulating the constant removal", 0.7, 1)
        if all(item.schedule != reference.schedule for item in self._references):
            kept = (*self._references, reference.changed(label=CONSTANT))
            self._references = tuple(sorted(kept, key=lambda item: item.objectives["cost"]))
        return solution.objectives["cost"]

    def _search(
        self, quick: QuickLoss, budget: float, starts: list[Levels], best: Levels
    ) -> Generator[Snapshot, None, Levels]:
        """The least loss within a budget, and no worse than `best`, which is within it."""
        starts, random = starts if self._settings.informed_start else [], self._random
        study, periods = self._study, self._periods
        if not self._matters.any():
            return best
        if self._settings.informed_start:
            periods = narrowed(periods, quick.matters)
        grows = study.sdga.step_months if study.method == "sdga" and study.policy == "free" else None
        before, rest = self._traces, (starts or [self._cheapest])[0]
        rows: tuple[tuple[int, int, float], ...] = ()
        seen = None
        for generation, found in enumerate(
            evolve(quick, periods, budget, self._settings, grows, starts, random), 1
        ):
            if found.progress * _TRACE_ROWS >= len(rows) or found.progress == 1:
                rows += ((generation, len(found.levels), float(f"{found.loss:.7g}")),)
                self._traces = (*before, Trace.model_construct(budget=budget, rows=rows))
                if seen != (found.cost, found.loss):
                    seen, best = (found.cost, found.loss), self._completed(quick, found, rest, best, budget)
            months = f", {len(found.levels)} months" if grows else ""
            yield self._snapshot(0.4 * found.progress, f"generation {generation}{months}")
        return best

    def _completed(self, quick: QuickLoss, found: Best, rest: Levels, best: Levels, budget: float) -> Levels:
        """The better of the best so far, and a chromosome with the months that it lacks taken from `rest`."""
        whole = self._tidied(np.vstack([found.levels, rest[len(found.levels) :]]))
        scored = quick.score(np.array([best, whole]))
        row = ranking(scored, budget)[0]
        self._in_hand = scored.levels[row], float(scored.cost[row]), float(scored.loss[row])
        return self._in_hand[0]

    def _in_full(
        self, quick: QuickLoss, levels: Levels, message: str, start: float, end: float
    ) -> Generator[Snapshot, None, Solution]:
        shares = self._problem.shares(levels)
        if (key := shares.tobytes()) not in self._simulated:
            values = yield from self._followed(self._problem.simulated(shares), message, start, end)
            seen = float(quick.score(levels[None]).loss[0])
            self._simulated[key] = self._problem.solution(shares, values, quick_loss=seen)
        return self._simulated[key]

    def _followed(
        self, steps: Generator[float, None, T], message: str, start: float, end: float
    ) -> Generator[Snapshot, None, T]:
        while True:
            try:
                share = next(steps)
            except StopIteration as done:
                return done.value
            yield self._snapshot(start + (end - start) * share, message)

    def _snapshot(self, share: float, message: str, *, complete: bool = False) -> Snapshot:
        done, references, traces, in_hand, quick = (
            self._solutions,
            self._references,
            self._traces,
            self._in_hand,
            self._quick,
        )
        evaluations = quick.evaluations if quick else 0
        rows = [(item.objectives["cost"], item.objectives["loss"]) for item in done] + (
            [in_hand[1:]] if in_hand else []
        )
        front = np.array(rows).reshape(-1, 2)
        kept = non_dominated(front)

        def solution(row: int) -> Solution:
            if kept[row] < len(done):
                return done[kept[row]]
            assert in_hand is not None
            assert quick is not None
            shares = self._problem.shares(in_hand[0])
            return self._problem.solution(shares, quick.values(shares), "Best so far", quick_loss=in_hand[2])

        def result() -> Run:
            unchecked = ["The best so far has not been simulated in full."] * (len(done) in kept)
            return self._clock.record(
                _AXES,
                map(solution, range(len(kept))),
                references=references,
                traces=traces,
                evaluations=evaluations,
                complete=complete,
                warnings=self._warnings + unchecked,
            )

        message = message if complete else self._name + message
        self._progress = progress = (
            1.0 if complete else max(self._progress, self._span[0] + share * (self._span[1] - self._span[0]))
        )
        return Snapshot(progress, message, evaluations, _AXES, front[kept], solution, result, traces=traces)
