"""A worker's copies of the airports that it re-plans. With one, an update reads only the patches since the last."""

import gc
from typing import NamedTuple

from cachetools import LRUCache

from gateplan.live import Current, PublishedPlan, State
from gateplan.model import MAX_TURNS
from gateplan_service.store.airports.repository import Airports
from gateplan_service.store.airports.revisions import Revision

# A turn takes about 15 kB, with its legs.
_MOST_TURNS = 3 * MAX_TURNS
_TURNS_TO_A_SETUP = 100
_MOST_UNFROZEN_TURNS = 2_000


class _Copy(NamedTuple):
    revision: Revision
    current: Current


class Copies:
    def __init__(self, airports: Airports) -> None:
        self._airports = airports
        self._by_code: LRUCache[str, _Copy] = LRUCache(_MOST_TURNS, _size_of)
        self._unfrozen_turns = 0

    def current(self, code: str) -> Current:
        """As it is published."""
        copy = self._by_code.pop(code, None)  # One that fails to catch up is not kept.
        revision, patches = self._airports.patches_since(code, copy.revision) if copy else (None, None)
        if copy and revision and patches is not None:
            current = copy.current
            for patch in patches:
                current.take(patch)
            self._by_code[code] = _Copy(revision, current)
            self._freeze_after(sum(len(patch["state"]["members"]["turns"]) for patch in patches))
            return current
        revision, plan, state = self._airports.published(code)
        current = Current(State.from_dict(state), PublishedPlan.from_dict(plan))
        current.prepare()
        self.keep(code, revision, current)
        return current

    def keep(self, code: str, revision: Revision, current: Current) -> None:
        self._by_code[code] = _Copy(revision, current)
        self._freeze_after(len(current.state.turns) if current.is_large else 0)

    def revision(self, code: str) -> Revision:
        return self._by_code[code].revision

    def _freeze_after(self, new_turns: int) -> None:
        """Or every full collection would walk through the copies for a second, while updates wait."""
        self._unfrozen_turns += new_turns
        if self._unfrozen_turns > _MOST_UNFROZEN_TURNS:
            gc.collect()
            gc.freeze()
            self._unfrozen_turns = 0


def _size_of(copy: _Copy) -> int:
    return _TURNS_TO_A_SETUP + len(copy.current.state.turns)
