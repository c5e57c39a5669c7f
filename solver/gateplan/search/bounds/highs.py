"""A small front to HiGHS for the search's integer programs."""

import math
import pickle
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from selectors import EVENT_READ, DefaultSelector
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gateplan.search.bounds import highs_process
from gateplan.search.kernels.arrays import Floats, Ints
from gateplan.search.machine import python_child
from gateplan.search.tuning import HIGHS

_POLL_SECONDS = 0.02
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    # These cost more time than they save here.
    "presolve": "off",
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
}
PROVING = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}
"""Where the good plans are known already, so that HiGHS spends its time on the bound."""


@dataclass(frozen=True)
class Answer:
    values: Floats | None
    """The best solution found, if any."""
    bound: float
    """No solution costs less: infinite if there is none, and minus infinity if nothing was proven."""
    prices: Floats | None = None
    """Of the rows, where only the linear relaxation was solved."""


_NOTHING = Answer(None, -math.inf)


class Program:
    """Minimises over variables between 0 and an upper limit. Variables and rows are added in blocks."""

    def __init__(self) -> None:
        self._variables: list[Floats] = []
        self._rows: list[Floats] = []
        self._entries: list[Floats] = []
        self.variable_count = self.row_count = 0
        self.offset = 0.0

    def add_variables(self, cost: Floats | Ints, upper: ArrayLike = 1, *, integer: bool = True) -> Ints:
        self._variables.append(np.array(np.broadcast_arrays(cost, upper, integer), float))
        self.variable_count += len(cost)
        return np.arange(self.variable_count - len(cost), self.variable_count)

    def add_rows(self, count: int, lower: ArrayLike, upper: ArrayLike) -> Ints:
        self._rows.append(np.array([np.broadcast_to(lower, count), np.broadcast_to(upper, count)], float))
        self.row_count += count
        return np.arange(self.row_count - count, self.row_count)

    def add_entries(self, rows: ArrayLike, variables: Ints, value: ArrayLike = 1) -> None:
        self._entries.append(np.array(np.broadcast_arrays(rows, variables, value), float))

    def solve(self, should_stop: Callable[[], bool], seconds: float, **options: Any) -> Answer:
        """HiGHS can ignore an interrupt and its own time limit for many seconds, so long work goes to a child process.

        An unfinished try here is thrown away, so the answer does not depend on where it was found.
        """
        model, options, started = self._model(), _OPTIONS | options, time.perf_counter()
        if should_stop():
            return _NOTHING
        if model[2] <= HIGHS.most_entries_here:
            limit = max(min(seconds, HIGHS.seconds_here), 0.001)
            values, bound, prices, is_unfinished = highs_process.run(model, options | {"time_limit": limit})
            if not is_unfinished or should_stop() or limit >= seconds:
                return Answer(values, bound, prices)
        limit = max(seconds - (time.perf_counter() - started) - HIGHS.seconds_to_answer, 0.001)
        return _in_child((model, options | {"time_limit": limit}), should_stop)

    def _model(self) -> tuple[Any, ...]:
        cost, upper, integer = np.hstack(self._variables)
        row_lower, row_upper = np.hstack(self._rows)
        rows, variables, values = np.hstack(self._entries)
        # HiGHS refuses two entries in one place, as a stay has whose ways in and out load neighbouring rows.
        places, place = np.unique(variables.astype(np.int64) * len(row_lower) + rows.astype(int), return_inverse=True)
        values, (variables, rows) = np.bincount(place, values), np.divmod(places, len(row_lower))
        starts = np.searchsorted(variables, np.arange(len(cost)))
        return (
            len(cost), len(row_lower), len(values), 1, 1, self.offset,
            cost, np.zeros(len(cost)), upper, row_lower, row_upper,
            starts.astype(np.int32), rows.astype(np.int32), values, integer.astype(np.int32),
        )  # fmt: skip


def _in_child(job: object, should_stop: Callable[[], bool]) -> Answer:
    """A child that the system ends, as for lack of memory, has proven nothing."""
    with (
        suppress(BrokenPipeError, EOFError, pickle.UnpicklingError),
        python_child([highs_process.__file__], {}) as child,
        DefaultSelector() as answers,
    ):
        assert child.stdin and child.stdout
        pickle.dump(job, child.stdin)
        child.stdin.flush()
        answers.register(child.stdout, EVENT_READ)
        while not should_stop():
            if answers.select(_POLL_SECONDS):
                return Answer(*pickle.load(child.stdout)[:3])
    return _NOTHING
