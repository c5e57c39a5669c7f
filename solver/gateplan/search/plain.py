"""`wmsde-plain`: the paper's method alone. A vector names a gate for each turn, and a decoder repairs it."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from gateplan.model.request import Request
from gateplan.search.candidate import Candidate, rank
from gateplan.search.instance.instance import Instance
from gateplan.search.kernels.arrays import UNUSED, Floats, Ints
from gateplan.search.kernels.building import decode_keys, grant
from gateplan.search.kernels.sequences import Sequences, new_sequences, score
from gateplan.search.kernels.trials import all_options, new_trial
from gateplan.search.state import State
from gateplan.wmsde.evolution import PAPER, Evolution

POPULATION = 250
GENERATIONS = 200


class KeyDecoder:
    """Reads vectors of one key in 0..1 for each turn. Any minimiser can plan gates through it."""

    def __init__(self, source: Request | Instance) -> None:
        self._instance = source if isinstance(source, Instance) else Instance(source)
        stays, day = self._instance.stays, self._instance.day
        self.dimension = len(stays.turns)
        self.previous = np.full(self.dimension, UNUSED)
        """Each turn's previous gate, if it was not towed."""
        self.previous[stays.turn[stays.is_plain]] = self._instance.previous[stays.is_plain]
        free = np.flatnonzero(stays.is_plain & ~np.isin(stays.turn, stays.turn[day.fallback != UNUSED]))
        # In order of arrival, but those with a previous gate first, so that the previous plan can be expressed.
        self._order = free[np.argsort(self._instance.previous[free] < 0, kind="stable")]

    def values(self, keys: Floats, stop: Ints | None = None) -> Floats:
        """A number to minimise for each row; infinite for those that were not reached before the stop."""
        day, scores = self._instance.day, np.full((len(keys), 2), [np.inf, 0])
        for row, built in enumerate(self._decoded(keys)):
            scores[row] = score(day, built)
            if stop is not None and stop[0]:
                break
        return rank(day, *scores.T)

    def candidate(self, keys: Floats) -> Candidate:
        return Candidate.of(self._instance.day, next(self._decoded(keys[None])))

    def _decoded(self, keys: Floats) -> Iterator[Sequences]:
        day = self._instance.day
        built, trial, options = new_sequences(day), new_trial(1), all_options(day)
        for wishes in (np.where(day.times.pinned, day.fallback, UNUSED), day.fallback):
            grant(day, built, wishes)
        for row in np.ascontiguousarray(keys, float):
            decode_keys(day, built, trial, options, self._order, row)
            yield built

    def assignments(self, keys: Floats) -> list[dict[str, str | None]]:
        plan = self._instance.plan(self.candidate(keys).gate_of)
        return [{"turn": turn.id, "gate": gate.id if gate else None} for turn, gate in plan.placements]


def first_plan(instance: Instance) -> Candidate:
    decoder = KeyDecoder(instance)
    return decoder.candidate(_previous_keys(instance, decoder.previous))


def search(instance: Instance, state: State) -> None:
    decoder, rng = KeyDecoder(instance), np.random.default_rng(state.settings.seed)

    def evaluate(keys: Floats) -> Floats:
        by_island = np.array_split(keys, PAPER.islands)
        values = np.concatenate(
            list(state.threads.in_parallel(partial(decoder.values, stop=state.stop_flag), by_island))
        )
        state.record(decoder.candidate(keys[values.argmin()]).by("evolution"))
        return values

    population, bounds = rng.random((POPULATION, decoder.dimension)), np.zeros(decoder.dimension)
    population[0] = np.where(decoder.previous < 0, population[0], _previous_keys(instance, decoder.previous))
    evolution = Evolution(population, evaluate(population), bounds, bounds + 1, rng, PAPER)
    for _ in state.generations(GENERATIONS):
        evolution.tell(evaluate(evolution.ask()))


def _previous_keys(instance: Instance, previous: Ints) -> Floats:
    """Keys that name each turn's previous gate. The others are spread over the gates."""
    gates = len(instance.day.kind)
    keys: Floats = (np.where(previous < 0, np.arange(len(previous)) % gates, previous) + 0.5) / gates
    return keys
