"""Costs between the places of two stays: conflicts on taxilanes, and transfers' walks.

They are counted as stays come and go, each against those that are there already.
"""

from typing import NamedTuple

import numpy as np

from gateplan.compiler import inlined, subroutine
from gateplan.search.kernels.arrays import APRON, Day, Indices
from gateplan.search.kernels.basics import int64, unsigned
from gateplan.search.kernels.references import by_reference


@by_reference
class Ties(NamedTuple):
    route: Indices  # (2n,) by movement; 0 unless its stay is at a gate
    conflicts: Indices  # (turns,) on lanes
    zone: Indices  # (2 · turns,) by end


def new_ties(day: Day) -> Ties:
    turns = len(day.parts.parts_from) - 1
    return Ties(*(np.zeros(length, np.int32) for length in (len(day.lanes.movements), turns, 2 * turns)))


@inlined
def has_ties(day: Day) -> bool:
    return len(day.lanes.of_stay) + len(day.links.links_from) > 0


@subroutine
def tie(day: Day, ties: Ties, kind: int, stay: int, sign: int) -> float:
    """The stay comes to the kind, or to the apron; with a sign of -1 it leaves. Returns what its being there costs."""
    return retie(day, ties, kind, stay, sign) + (_walks(day, ties, kind, stay) if len(day.links.links_from) else 0.0)


@subroutine
def retie(day: Day, ties: Ties, kind: int, stay: int, sign: int) -> float:
    """The same without adding up the walks, for taking a change back."""
    for side in range(2 if len(day.links.links_from) else 0):
        if _has_end(day, stay, side):
            ties.zone[2 * day.parts.turn[stay] + side] = day.links.zone[kind] * (sign > 0)
    turns = _taxi(day, ties, kind, stay, sign) if len(day.lanes.of_stay) and kind != APRON else 0
    return turns * day.lanes.price if turns else 0.0


@inlined
def cost_of_tying(day: Day, ties: Ties, kind: int, stay: int) -> float:
    cost = _walks(day, ties, kind, stay) if len(day.links.links_from) else 0.0
    if kind != APRON and crossing(day, ties, kind, stay) >= 0:
        cost += retie(day, ties, kind, stay, int64(1))
        retie(day, ties, kind, stay, int64(-1))
    return cost


@inlined
def most_saved(day: Day, ties: Ties, stay: int, kind: int, new_kind: int) -> float:
    """On its ties, if the stay is among those that change places between two kinds. It rules out most swaps quickly."""
    links, turn = day.links, day.parts.turn[stay]
    saved, old, new = np.inf if ties.conflicts[turn] else 0.0, links.zone[kind], links.zone[new_kind]
    if len(links.links_from) and old != new:
        first, end = 2 * turn + 1 - _has_end(day, stay, 0), 2 * turn + 1 + _has_end(day, stay, 1)
        for link in range(links.links_from[first], links.links_from[end]):
            table, there = unsigned(links.links[unsigned(link), 1]), ties.zone[unsigned(links.links[unsigned(link), 0])]
            now, then = (
                links.walks[table, unsigned(old), unsigned(there)],
                links.walks[table, unsigned(new), unsigned(there)],
            )
            # An end in one of the two zones may move too, and then the walk costs nothing at best.
            saved += links.weight[unsigned(link)] * (now - then * ((there != old) & (there != new)))
    return saved


@inlined
def crossing(day: Day, ties: Ties, kind: int, stay: int) -> int:
    """A stay of another turn that this one would meet on a lane, or -1."""
    lanes = day.lanes
    for side in range(2 if len(lanes.of_stay) else 0):
        cross, near = lanes.cross[unsigned(lanes.route[kind, side])], lanes.movements[lanes.of_stay[stay, side]]
        for other in range(near[0], near[1]):
            if cross[unsigned(ties.route[unsigned(other)])]:
                met = lanes.movements[other, 2]
                if day.parts.turn[met] != day.parts.turn[stay]:
                    return int(met)
    return -1


@inlined
def _taxi(day: Day, ties: Ties, kind: int, stay: int, sign: int) -> int:
    """Returns how many turns have a conflict only with this stay there."""
    lanes, conflicts, turn, turns = day.lanes, ties.conflicts, day.parts.turn[stay], 0
    for side in range(2):
        movement, route = lanes.of_stay[stay, side], lanes.route[kind, side]
        cross, ties.route[movement] = lanes.cross[unsigned(route)], route * (sign > 0)
        for other in range(lanes.movements[movement, 0], lanes.movements[movement, 1]):
            if cross[unsigned(ties.route[unsigned(other)])]:
                met = day.parts.turn[lanes.movements[other, 2]]
                for either in (turn, met):
                    if met != turn:
                        turns += conflicts[either] == (sign < 0)
                        conflicts[either] += sign
    return turns


@inlined
def _has_end(day: Day, stay: int, side: int) -> bool:
    return bool(day.parts.span[stay, side] == day.parts.parts_from[day.parts.turn[stay] + side])


@inlined
def _walks(day: Day, ties: Ties, kind: int, stay: int) -> float:
    """Those between the stay's two ends are counted at its arrival."""
    links, zone, cost = day.links, day.links.zone[kind], 0.0
    arrival, has_both = 2 * day.parts.turn[stay], _has_end(day, stay, 0) and _has_end(day, stay, 1)
    for end in range(arrival + 1 - _has_end(day, stay, 0), arrival + 1 + _has_end(day, stay, 1)):
        for link in range(links.links_from[end], links.links_from[end + 1]):
            other, table = links.links[unsigned(link), 0], links.links[unsigned(link), 1]
            there = zone * (end == arrival) if has_both and other == end ^ 1 else ties.zone[unsigned(other)]
            cost += links.weight[unsigned(link)] * links.walks[unsigned(table), unsigned(zone), unsigned(there)]
    return cost


@inlined
def cost_of_ties(day: Day, ties: Ties) -> float:
    links, cost = day.links, 0.0
    for conflicts in ties.conflicts[: len(ties.conflicts) if day.lanes.price < np.inf else 0]:
        cost += day.lanes.price * (conflicts > 0)
    for end in range(0, len(links.links_from) - 1, 2):
        for link in range(links.links_from[end], links.links_from[end + 1]):
            other, table = links.links[link, 0], links.links[link, 1]
            cost += links.weight[link] * links.walks[table, ties.zone[end], ties.zone[other]]
    return cost
