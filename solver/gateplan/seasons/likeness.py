"""Tells when turns are alike but for their dates, so that the plan of some serves the others."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import fields, replace
from operator import attrgetter

from gateplan.model.request import Closure, Request, Turn
from gateplan.scoring.facilities.kinds import kinds_of
from gateplan.scoring.parts import parts_of
from gateplan.scoring.policies import policies_of
from gateplan.seasons.days import Days

_TOLD_OTHERWISE = ("id", "arrival", "departure", "scheduled_arrival", "scheduled_departure", "attributes")
_plain_fields = attrgetter(*(field.name for field in fields(Turn) if field.name not in _TOLD_OTHERWISE))


class Likeness:
    """Rules count by the turns that they select. So two days differ if a rule names only one of their dates."""

    def __init__(self, days: Days) -> None:
        import numpy as np

        self._days, request = days, days.request
        self._traits = np.array(list(map(hash, _traits(request, days.series))))
        number = {turn.id: index for index, turn in enumerate(request.turns)} if request.transfers else {}
        self._transfers = defaultdict(list)
        for one in request.transfers:
            if one.from_turn in number and one.to_turn in number:
                self._transfers[number[one.from_turn]].append((number[one.to_turn], one.passengers, one.kind))

    def key(self, turns: Sequence[int], airport: Request) -> Hashable:
        """`airport` has the gates and the facilities, with their closures."""
        days, chosen = self._days, list(turns)
        start, end = days.reach_of(turns)
        columns = self._traits[chosen], days.arrivals[chosen] - start, days.departures[chosen] - start
        lists = [gate.closures for gate in airport.gates] + [one.closures for one in airport.facilities]
        closures = [_closed(closures, start - days.margin, end) for closures in lists]
        return hash((*(column.tobytes() for column in columns), *closures, *self._transfers_among(turns)))

    def _transfers_among(self, turns: Sequence[int]) -> Iterator[Hashable]:
        place = {turn: index for index, turn in enumerate(turns)} if self._transfers else {}
        for turn, index in place.items():
            yield from ((index, place[to], *rest) for to, *rest in self._transfers.get(turn, ()) if to in place)


def key_of_airport(airport: Request) -> Hashable:
    """All but the turns and the closures."""
    gates = tuple(replace(gate, closures=()) for gate in airport.gates)
    facilities = tuple(replace(facility, closures=()) for facility in airport.facilities)
    return hash(repr(replace(airport, gates=gates, facilities=facilities, afresh=False)))


def _traits(request: Request, series: list[str]) -> Iterator[Hashable]:
    """Of each turn, all that planning reads but its times."""
    asked = sorted({key for gate in request.gates for key in gate.accepts})
    selections: list[Sequence[int]] = [
        flags for policy in policies_of(request).all for flags in policy.by_part.values()
    ]
    for kind in kinds_of(request):
        selections.append([kind.taking[turn.id] for turn in request.turns])
        selections.append([turn.id in kind.needing for turn in request.turns])
    selected = zip(*selections, strict=True) if selections else [()] * len(series)
    parts = parts_of(request)
    for turn, its_series, flags in zip(request.turns, series, selected, strict=True):
        cuts = tuple(part.end - turn.arrival for part in parts.get(turn.id, ()))
        is_past = request.now is not None and turn.arrival <= request.now
        moves_free = request.afresh and bool(turn.previous_gate)
        yield repr(_plain_fields(turn)), its_series, tuple(map(turn.value_of, asked)), flags, cuts, is_past, moves_free


def _closed(closures: Iterable[Closure], start: float, end: float) -> Hashable:
    periods = ((max(one.start.timestamp(), start), min(one.end.timestamp(), end)) for one in closures)
    return tuple((first - start, last - start) for first, last in periods if first < last)
