"""`wmsde-plain`: the paper's method alone. A vector names a gate for each turn, and a decoder repairs it."""

from functools import partial

import numpy as np

from gateplan.model.request import Request
from gateplan.search.candidate import Candidate, rank
from gateplan.search.instance.instance import Instance
from gateplan.search.kernels.arrays import APRON, Floats, Ints
from gateplan.search.kernels.sequences import decode_keys, new_sequences, score_keys
from gateplan.search.state import State
from gateplan.wmsde.evolution import PAPER, Evolution

POPULATION = 250
GENERATIONS = 200


class KeyDecoder:
    """Reads vectors of one key in 0..1 for each turn. Any minimiser can plan gates through it."""

    def __init__(self, source: Request | Instance) -> None:
        self._instance = source if isinstance(source, Instance) else Instance(source)
        self.dimension = len(self._instance.previous)
        # In order of arrival, but those with a previous gate first, so that the previous plan can be expressed.
        self._order = np.argsort(self._instance.previous == APRON, kind="stable")

    def values(self, keys: Floats, stop: Ints | None = None) -> Floats:
        """A number to minimise for each row; infinite for those that were not reached before the stop."""
        day, scores = self._instance.day, np.full((len(keys), 2), [np.inf, 0])
        stop = np.zeros(1, np.int64) if stop is None else stop
        score_keys(day, new_sequences(day), self._order, np.ascontiguousarray(keys, float), scores, stop)
        return rank(day, *scores.T)

    def candidate(self, keys: Floats) -> Candidate:
        built = new_sequences(self._instance.day)
        decode_keys(self._instance.day, built, self._order, np.ascontiguousarray(keys, float))
        return Candidate.of(self._instance.day, built)

    def assignments(self, keys: Floats) -> list[dict[str, str | None]]:
        plan = self._instance.plan(self.candidate(keys).gate_of)
        return [{"turn": turn.id, "gate": gate.id if gate else None} for turn, gate in plan.placements]


def first_plan(instance: Instance) -> Candidate:
    return KeyDecoder(instance).candidate(_previous_keys(instance))


def search(instance: Instance, state: State) -> None:
    decoder, rng = KeyDecoder(instance), np.random.default_rng(state.settings.seed)

    def evaluate(keys: Floats) -> Floats:
        by_island = np.array_split(keys, PAPER.islands)
        values = np.concatenate(list(state.in_parallel(partial(decoder.values, stop=state.stop_flag), by_island)))
        state.record(decoder.candidate(keys[values.argmin()]))
        return values

    population, bounds = rng.random((POPULATION, decoder.dimension)), np.zeros(decoder.dimension)
    population[0] = np.where(instance.previous == APRON, population[0], _previous_keys(instance))
    evolution = Evolution(population, evaluate(population), bounds, bounds + 1, rng, PAPER)
    for _ in state.generations(GENERATIONS):
        evolution.tell(evaluate(evolution.ask()))


def _previous_keys(instance: Instance) -> Floats:
    """Keys that name each turn's previous gate. The others are spread over the gates."""
    gates = len(instance.day.kind)
    keys: Floats = (
        np.where(instance.previous == APRON, np.arange(len(instance.previous)) % gates, instance.previous) + 0.5
    ) / gates
    return keys
