"""Which choices to open while the rest of a plan stays as it is. Each way gives a distance for each place and stay."""

import numpy as np

from gateplan.search.kernels.arrays import UNUSED, Day, Flags, Floats, Ints

_HOUR = 3.6e9


def around_a_moment(day: Day, places: Ints, allowed: Flags, rng: np.random.Generator) -> Floats:
    """The turns on the ground near some arrival may go anywhere."""
    times, turn, moment = day.times, day.parts.turn, rng.choice(day.times.arrival)
    away = np.maximum(times.arrival - moment, moment - times.departure).clip(0) + _HOUR * rng.random(len(turn))
    by_turn = np.full(turn.max() + 1, np.inf)
    np.minimum.at(by_turn, turn, away)
    return np.broadcast_to(by_turn[turn], allowed.shape)


def among_some_places(day: Day, places: Ints, allowed: Flags, rng: np.random.Generator) -> Floats:
    """A few places, likelier those that admit the same stays as some stay's own, may share out their turns anew."""
    turn, used = day.parts.turn, np.flatnonzero(places != UNUSED)
    shared = np.count_nonzero(allowed & allowed[places[rng.choice(used)]], axis=1)
    rank, by_turn = np.argsort(np.argsort(rng.exponential(1 / (shared + 1e-3)))), np.zeros(turn.max() + 1)
    np.maximum.at(by_turn, turn[used], rank[places[used]])
    return np.maximum(rank[:, None], by_turn[turn])


WAYS = around_a_moment, among_some_places
