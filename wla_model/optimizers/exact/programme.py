"""A programme in HiGHS that grows between solves, and that can be stopped in the middle of one."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from wla_model.hydraulics.arrays import Floats, Indices
from wla_model.project.methods import ExactSettings
from wla_model.project.problems import InputError

Goal = Mapping[int, float]
"""Columns and their weights, to be minimized."""
Offer = Callable[[Floats], None]
"""Takes the best values so far, which may break rows that have not been added yet."""

_HEARTBEAT_S = 0.05
_STATUS = highspy.HighsModelStatus


class Answer(NamedTuple):
    """A solution. The duals, which only a linear programme has, are the goal's change for each unit of a bound."""

    values: Floats
    gap: float  # nothing is better by more than this share
    row_duals: Floats
    column_duals: Floats


Solving = Generator[None, None, Answer | None]
"""Yields while it works, and returns None if nothing is feasible."""


class Programme:
    """Each figure of a study is a column, so that an epsilon constraint is a bound and its dual a rate.

    After a solve, each of `separators` may add the rows that the solution breaks, and says whether it did.
    """

    def __init__(self, settings: ExactSettings) -> None:
        self.separators: list[Callable[[Floats], bool]] = []
        self.solves = 0
        self._settings, self._stop = settings, threading.Event()
        self._bounds: list[tuple[float, float]] = []
        self._whole: set[int] = set()
        self._highs: Any = highspy.Highs()
        self._highs.silent()
        options = {
            "threads": 1,
            "mip_rel_gap": settings.gap,
            "mip_abs_gap": 0.0,
            "mip_feasibility_tolerance": 1e-8,
            "primal_feasibility_tolerance": 1e-8,
            "dual_feasibility_tolerance": 1e-8,
        }
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
        stop = self._stop
        for event in (self._highs.cbSimplexInterrupt, self._highs.cbIpmInterrupt, self._highs.cbMipInterrupt):
            event.subscribe(lambda call: call.interrupt() if stop.is_set() else None)
        self._better = better = deque[Floats](maxlen=1)
        self._highs.cbMipImprovingSolution.subscribe(
            lambda call: better.append(np.array(call.data_out.mip_solution))
        )

    def columns(self, lower: ArrayLike, upper: ArrayLike, *, whole: bool = False) -> Indices:
        """Add a variable for each pair of bounds."""
        low, high = (np.array(side, dtype=float) for side in np.broadcast_arrays(np.atleast_1d(lower), upper))
        added = len(self._bounds) + np.arange(len(low))
        self._highs.addVars(len(low), low, high)
        self._bounds += zip(low.tolist(), high.tolist(), strict=True)
        if whole:
            self._set_whole(added, whole=True)
        return added

    def rows(self, columns: ArrayLike, weights: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Indices:
        """Add a constraint for each row of weights. The columns are the same for all, or given by row."""
        count, width = np.broadcast_shapes(np.shape(columns), np.shape(weights), (1, 1))
        index, values = np.empty((count, width), np.int32), np.empty((count, width))
        low, high = np.empty((2, count))
        index[:], values[:], low[:], high[:] = columns, weights, lower, upper
        first, starts = self._highs.getNumRow(), np.arange(count, dtype=np.int32) * width
        entries = index.ravel(), values.ravel()
        if self._highs.addRows(count, low, high, values.size, starts, *entries) == highspy.HighsStatus.kError:
            raise InputError(
                "The study holds a number that is too large for the solver. Check its loads and cost curves."
            )
        return np.arange(first, first + count)

    def define(self, columns: ArrayLike, weights: ArrayLike, constant: float = 0.0) -> int:
        """Add a variable that equals a constant plus a weighted sum."""
        column = int(self.columns(-np.inf, np.inf)[0])
        index, values = np.broadcast_arrays(np.ravel(columns), np.ravel(weights))
        self.rows(np.append(index, column), np.append(-values.astype(float), 1.0), constant, constant)
        return column

    def _set_whole(self, columns: Indices, *, whole: bool) -> None:
        kinds = np.full(len(columns), whole, dtype=np.uint8)
        self._highs.changeColsIntegrality(len(columns), columns.astype(np.int32), kinds)
        (self._whole.update if whole else self._whole.difference_update)(columns.tolist())

    @contextmanager
    def bounded(self, column: int, lower: float = -np.inf, upper: float = np.inf) -> Iterator[None]:
        """Narrow a variable's bounds for a while."""
        before = self._bounds[column]
        self._bounds[column] = max(lower, before[0]), min(upper, before[1])
        self._highs.changeColBounds(column, *self._bounds[column])
        try:
            yield
        finally:
            self._bounds[column] = before
            self._highs.changeColBounds(column, *before)

    def solve(self, goal: Goal, offer: Offer | None = None) -> Solving:
        """Minimize, until no separator adds a row. A solve in whole numbers passes what it finds to `offer`."""
        costs = np.zeros(len(self._bounds))
        costs[list(goal)] = list(goal.values())
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        while True:
            answer = yield from self._solve_once(offer)
            if answer is None or not sum(separate(answer.values) for separate in self.separators):
                return answer

    def solve_then(self, column: int, sign: float, tie_break: Goal) -> Solving:
        """Minimize `sign` x a variable, and among its optima the tie-break. The gap and duals are the first's."""
        first = yield from self.solve({column: sign})
        if first is None:
            return None
        best = first.values[column] + sign * (1e-9 if self._whole else 1e-12) * max(
            1.0, abs(first.values[column])
        )
        with self.bounded(column, *((-np.inf, best) if sign > 0 else (best, np.inf))):
            self._start_from(first)
            second = yield from self.solve(tie_break)
        return first._replace(values=second.values) if second else first

    def relaxed(self, goal: Goal, held: Mapping[int, float]) -> Solving:
        """The linear programme that is left when some whole variables are held at values, and the rest are free."""
        whole = np.array(sorted(self._whole), dtype=int)
        with ExitStack() as stack:
            for column, value in held.items():
                stack.enter_context(self.bounded(column, value, value))
            self._set_whole(whole, whole=False)
            stack.callback(self._set_whole, whole, whole=True)
            return (yield from self.solve(goal))

    def _start_from(self, answer: Answer) -> None:
        if self._whole:
            whole = np.array(sorted(self._whole), dtype=np.int32)
            self._highs.setSolution(len(whole), whole, np.round(answer.values[whole]))

    def _run(self, offer: Offer | None) -> Generator[None, None, Any]:
        highs = self._highs
        # A linear programme's clock runs on from one solve to the next.
        highs.setOptionValue(
            "time_limit", self._settings.time_limit_s + (0 if self._whole else highs.getRunTime())
        )
        worker = threading.Thread(target=highs.run, name="wla-highs", daemon=True)
        worker.start()
        try:
            busy = True
            while busy:
                worker.join(_HEARTBEAT_S)
                busy = worker.is_alive()
                if offer and self._better:
                    offer(self._better.pop())
                yield
        except BaseException:
            self._stop.set()
            highs.setOptionValue("time_limit", 0.0)  # its presolve asks no callback, but reads the clock
            worker.join()
            raise
        self.solves += 1
        return highs.getModelStatus()

    def _solve_once(self, offer: Offer | None) -> Solving:
        highs, known = self._highs, (_STATUS.kOptimal, _STATUS.kInfeasible, _STATUS.kTimeLimit)
        status = yield from self._run(offer)
        if status not in known:
            highs.clearSolver()  # a warm start can leave the simplex method undecided
            status = yield from self._run(offer)
        if status in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible):
            return None
        found, info = highs.getSolution(), highs.getInfo()
        if status == _STATUS.kTimeLimit and not (self._whole and info.primal_solution_status == 2):
            limit = self._settings.time_limit_s
            raise InputError(
                f"The solver found no allocation in {limit:g} s. Give it more seconds for each solve."
            )
        if status not in known:
            raise InputError(
                f"The solver gave up ({highs.modelStatusToString(status)}). Check for extreme flows, loads or weights."
            )
        gap, value = 0.0, info.objective_function_value
        if self._whole and value - info.mip_dual_bound > 1e-9:
            gap = min((value - info.mip_dual_bound) / max(abs(value), 1e-9), 1.0)
        return Answer(
            np.array(found.col_value), round(gap, 9), np.array(found.row_dual), np.array(found.col_dual)
        )
