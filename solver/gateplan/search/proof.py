"""The track of the bounds, which works beside that of the plans so that no plan waits long for it."""

from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import suppress

from gateplan.search.market import Market
from gateplan.search.state import State, Stopped
from gateplan.search.tuning import PROOF as TUNING


class Proof:
    def __init__(self, work: Iterator[Market], state: State) -> None:
        self._work, self._state = work, state
        self._piece: Future[Market] | None = None
        self._market: Market | None = None

    @property
    def market(self) -> Market | None:
        """The latest prices. None until the first are in."""
        if self._piece and self._piece.done():
            self._market = self._piece.result()
        return self._market

    def go_on(self) -> None:
        """Starts the next piece of work, unless the last one is still under way.

        It gets a head start. A piece that ends within that is never disturbed, so such a run can be repeated.
        """
        state = self._state
        if self._piece and state.is_cost_proven:  # No plan can gain, but by the count.
            state.threads.stop_sharing()
            wait([self._piece])
        if self._piece:
            if not self._piece.done():
                return
            self._market = self._piece.result()
        self._piece = state.threads.for_the_proof(self._work.__next__)
        wait([self._piece], self._head_start())
        state.threads.share_until(self._piece)
        state.record()

    def close(self) -> None:
        """An error of the proof's must not get lost."""
        self._state.stop("cancelled")
        if self._piece:
            with suppress(Stopped):
                self._piece.result()

    def _head_start(self) -> float:
        state, (least, most) = self._state, TUNING.head_start
        seconds = state.share_of_limit(TUNING.share_of_limit)
        return seconds if state.is_repeatable else min(max(seconds, least), most)
