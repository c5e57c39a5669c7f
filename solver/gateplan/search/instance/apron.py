"""From the search's apron count to the figures that a result gives."""

import numpy as np

from gateplan.search.kernels.arrays import APRON, Flags, Ints


class ApronFigures:
    """Each is a pair: the number of turns on the apron, and the sum of their priorities."""

    def __init__(self, priority: Ints, has_no_gate: Flags) -> None:
        self._priority = priority
        self._unavoidable = int(has_no_gate.sum()), int(priority[has_no_gate].sum())
        self._most_by_turns = np.cumsum([self._unavoidable[1], *np.sort(priority[~has_no_gate])[::-1]])

    def of(self, gate_of: Ints) -> tuple[int, int]:
        on_apron = self._priority[gate_of == APRON]
        return len(on_apron), int(on_apron.sum())

    def bounds(self, count_bound: int | None) -> tuple[int, int] | tuple[None, None]:
        """Only the sum is proven. It takes at least as many turns as would make it up with the highest priorities."""
        if count_bound is None:
            return None, None
        turns, priority = self._unavoidable
        return turns + int(np.searchsorted(self._most_by_turns, count_bound)), max(count_bound, priority)
