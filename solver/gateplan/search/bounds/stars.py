"""Transfers in the bound where the zones are many: Gilmore and Lawler's bound, over chains of transfers.

A star is a turn at its centre, and k turns that are on the ground at one moment as its leaves. The leaves need k
places, so their walks from the centre are at least those to its k nearest places: a cost of the centre's place alone.
A leaf need not share a transfer with the centre, since no chain of walks is shorter than the shortest way. Each
transfer's weight is shared out among the stars whose chains use it. Even, Naor, Rao and Schieber call such a bound a
spreading metric.
"""

import time

import numpy as np

from gateplan.search.instance.stays import covering
from gateplan.search.kernels.arrays import Day, Floats, Indices, Ints
from gateplan.search.kernels.stars import Graph, new_packing, new_tree, pack
from gateplan.search.tuning import STARS as TUNING

_ROUNDING = 1e-9


def star_costs(day: Day, apron_room: int, stop: Ints, seconds: float) -> Floats:
    """By kind, last the apron, and stay. In no plan within the apron's room do they add up to more than the walks."""
    links, (stays, parts) = day.links, covering(day.parts)
    part_of_end = (day.parts.parts_from[:-1, None] + np.diff(day.parts.parts_from)[:, None] * [0, 1] - [0, 1]).ravel()
    own_end = np.repeat(np.arange(len(part_of_end)), np.diff(links.links_from))
    is_from_arrival = own_end % 2 == 0
    pairs = part_of_end[np.column_stack((own_end, links.links[:, 0]))[is_from_arrival]]
    weight, table = links.weight[is_from_arrival], links.links[is_from_arrival, 1]

    reach = min(TUNING.reach * len(day.kind), TUNING.most_reach)
    may_wait = (day.apron_cost[stays] < np.inf) & np.isin(parts, pairs)
    seats = reach if np.any(day.priority[stays[may_wait]] == 0) else min(apron_room, reach)
    zones, zone_of_place = np.unique(links.zone[np.append(day.kind, np.full(seats, -1))], return_inverse=True)
    walks = links.walks[:, zones[:, None], zones]
    least = walks.min(axis=(1, 2))
    ways, toll = _as_distances((walks - least[:, None, None]).min(axis=0))
    nearest = np.sort(ways[:, zone_of_place], axis=1)[:, :reach]
    worth = np.cumsum(np.pad(nearest, ((0, 0), (1, reach - nearest.shape[1]))), axis=1)

    graph = _graph(pairs, weight, _moments(day), worth[zone_of_place[: len(day.kind)]].mean(axis=0), toll)
    stars, load = _packed(graph, stop, seconds)
    by_part = np.zeros((links.walks.shape[1], len(graph.moments)))
    by_part[zones] = worth @ stars.T - toll * load.sum() / len(stars)
    by_part += np.bincount(pairs[:, 0], weight * least[table], len(graph.moments))
    by_stay = np.zeros((len(by_part), len(day.priority)))
    np.add.at(by_stay.T, stays, by_part.T[parts])
    return by_stay[links.zone] * (1 - _ROUNDING)


def _as_distances(walks: Floats) -> tuple[Floats, float]:
    """Distances that no detour shortens, and a toll such that no walk is shorter than its distance less the toll.

    Where walks are rounded to whole minutes, a chain of free steps could cross a terminal. A toll of half a step
    prevents that, but each edge of a chain has to pay it back.
    """
    step = float(np.median(walks.min(axis=1, where=walks > 0, initial=walks.max())))
    offers = [(_shortest_ways(walks + toll), toll) for toll in (0.0, step / 2)]
    return max(offers, key=lambda offer: offer[0].mean() - TUNING.edges_per_chain * offer[1])


def _shortest_ways(walks: Floats) -> Floats:
    ways: Floats = walks * (1 - np.eye(len(walks)))
    for via in range(len(ways)):
        np.minimum(ways, ways[:, via, None] + ways[via], out=ways)
    return ways


def _moments(day: Day) -> Indices:
    """For each part, those of some moments at which it is on the ground, whichever stay covers it."""
    stays, parts = covering(day.parts)
    start, end = np.zeros(day.parts.parts_from[-1]), np.full(day.parts.parts_from[-1], np.inf)
    np.maximum.at(start, parts, day.times.arrival[stays])
    np.minimum.at(end, parts, day.times.departure[stays])
    arrivals = np.unique(start)
    on_ground = np.searchsorted(np.sort(start), arrivals, "right") - np.searchsorted(np.sort(end), arrivals, "right")
    period = arrivals // (np.median(day.times.departure - day.times.arrival) / TUNING.moments_per_stay)
    by_crowd = np.lexsort((-on_ground, period))
    busiest = arrivals[by_crowd[np.unique(period[by_crowd], return_index=True)[1]]]
    return np.searchsorted(busiest, np.column_stack((start, end))).astype(np.int32)


def _graph(pairs: Ints, weight: Floats, moments: Indices, worth: Floats, toll: float) -> Graph:
    is_edge = (pairs[:, 0] != pairs[:, 1]) & (weight > 0)
    edges, edge = np.unique(np.sort(pairs[is_edge], axis=1), axis=0, return_inverse=True)
    tails, heads = edges.ravel(), edges[:, ::-1].ravel()
    order = np.argsort(tails, kind="stable")
    arcs = np.column_stack((heads, np.arange(len(heads)) // 2))[order].astype(np.int64)
    arcs_from = np.searchsorted(tails[order], np.arange(len(moments) + 1))
    return Graph(arcs_from, arcs, np.bincount(edge.ravel(), weight[is_edge]).astype(float), moments, worth, toll)


def _packed(graph: Graph, stop: Ints, seconds: float) -> tuple[Floats, Floats]:
    """The stars by centre and number of leaves, and the load on each edge, which is at most its weight.

    A packing is scaled down to fit its fullest edge, so another one gets the room that this leaves on the others.
    """
    nodes, tree, until = len(graph.moments), new_tree(graph), time.perf_counter()
    stars, load = np.zeros((nodes, len(graph.worth))), np.zeros_like(graph.weight)
    for steps in TUNING.steps:
        until += seconds * steps / sum(TUNING.steps)
        room = np.maximum(graph.weight - load, _ROUNDING / 10 * graph.weight)
        rest = graph._replace(weight=room)
        packing = new_packing(rest, TUNING.growth)
        pack(rest, packing, tree, np.inf, stop)
        for _ in range(steps):
            if 0 < packing.promise.max() < np.inf and time.perf_counter() < until:
                pack(rest, packing, tree, TUNING.fall * packing.promise.max(), stop)
        overload = np.max(packing.load / room, initial=1)
        stars += packing.stars / overload
        load += packing.load / overload
    return stars, load
