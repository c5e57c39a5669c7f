"""Conflicts between gates, as side rows."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

import numpy as np

from gateplan.search.instance.side_rows import Resource, Use, at_any_moment
from gateplan.search.instance.turns import MICROSECOND, Turns
from gateplan.search.kernels.arrays import Amounts
from gateplan.search.tuning import SIZE

Member = tuple[int, int]
"""A gate, and the size from which a turn there counts."""
Pair = tuple[Member, Member]
_LARGEST_AMOUNT = 127


def conflicts(turns: Turns) -> Iterator[Resource]:
    """A clique is a set of gates that can hold only one turn at a time between them.

    Past the limit on rows, a gate's k remaining conflicts become one star: it counts k, each neighbour 1, of at most k.
    Pins are left out, since other turns are banned near them.
    """
    windows = at_any_moment(turns.arrival, turns.departure + turns.rules.buffer / MICROSECOND)

    @cache
    def amounts(from_size: int, amount: int) -> Amounts:
        return np.where((turns.size >= from_size) & ~turns.pinned, amount, 0).astype(np.int8)

    def uses(members: list[Member], amount: int = 1) -> list[Use]:
        return [Use(gate, windows, amounts(size, amount)) for gate, size in members]

    cliques, stars = _cover(_pairs(turns), SIZE.most_clique_rows // int(windows.max()))
    yield from (Resource(uses(clique), 1) for clique in cliques)
    for centre, neighbours in stars.items():
        for first in range(0, len(neighbours), _LARGEST_AMOUNT):
            rays = list(neighbours.items())[first : first + _LARGEST_AMOUNT]
            yield Resource(uses([centre], len(rays)) + uses(rays), len(rays))


def _pairs(turns: Turns) -> list[Pair]:
    sides = (zip(conflict.gates, conflict.from_sizes, strict=True) for conflict in turns.rules.conflicts)
    members = ([(turns.gate_number[gate], int(size)) for gate, size in pair] for pair in sides)
    return sorted({(min(pair), max(pair)) for pair in members})


def _cover(pairs: list[Pair], most_cliques: int) -> tuple[list[list[Member]], dict[Member, dict[int, int]]]:
    """Cliques, each grown as large as it will go, since that gives a tighter bound, and stars for the pairs left."""
    thresholds: dict[int, dict[int, list[tuple[int, int]]]] = defaultdict(lambda: defaultdict(list))
    for pair in pairs:
        for (gate, size), (neighbour, its_size) in (pair, pair[::-1]):
            thresholds[gate][neighbour].append((size, its_size))

    def blocked_from(member: Member, other: int) -> int | None:
        return min((there for here, there in thresholds[member[0]].get(other, ()) if here <= member[1]), default=None)

    cliques: list[list[Member]] = []
    stars: dict[Member, dict[int, int]] = defaultdict(dict)
    covered: set[Pair] = set()
    for one, other in (pair for pair in pairs if pair not in covered):
        if len(cliques) == most_cliques:
            stars[one].setdefault(*other)  # The least size comes first.
            continue
        clique = [one, other]
        for third in sorted(thresholds[one[0]].keys() & thresholds[other[0]].keys()):
            if all(blocked_from(member, third) is not None for member in clique):
                clique.append((third, max(blocked_from(member, third) or 0 for member in clique)))
        covered.update((member, another) for member in clique for another in clique)
        cliques.append(clique)
    return cliques, stars
