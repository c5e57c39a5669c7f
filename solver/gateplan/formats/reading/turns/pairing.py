"""Finds each arrival's departure: by the input's links or ids, then as a through flight, then by registration."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from itertools import pairwise

from gateplan.formats.reading.cells import squash
from gateplan.formats.reading.movements import WAYS, Movement, Visit, Way

_DAY_SECONDS = 86_400


def pair(visits: list[Visit], now: datetime | None) -> list[Visit]:
    """Each rule pairs what those before it left alone."""
    if any(len(visit) == 1 for visit in visits):
        visits = with_pairs(visits, _by_links(visits))
        for rule in (_by_id, _by_through_flight, _by_registration):
            visits = with_pairs(visits, rule(visits, now))
    return visits


def with_pairs(visits: list[Visit], pairs: Iterable[Visit]) -> list[Visit]:
    """A pair takes its arrival's place in the list."""
    if not (by_arrival := {visit[0]: visit for visit in pairs}):
        return visits
    joined = {departure for _, departure in by_arrival.values()}
    return [by_arrival.get(visit[0], visit) for visit in visits if visit[0] not in joined]


def lone_way(visit: Visit) -> Way | None:
    """That of a movement which has no partner, and no fault in its times."""
    first = visit[0]
    return first.way if len(visit) == 1 and first.time and first.faults.keys().isdisjoint(WAYS) else None


def _by_links(visits: Sequence[Visit]) -> Iterator[Visit]:
    stated = sorted(_stated_links([visit[0] for visit in visits if len(visit) == 1]), key=lambda link: -link[0])
    taken: set[Movement] = set()
    for arrival, departure in dict.fromkeys(visit for _, visit in stated):
        if arrival in taken or departure in taken:
            continue
        if len({squash(arrival.registration), squash(departure.registration)} - {""}) > 1:
            arrival.warn(
                f"the link to {departure.name} is ignored, as "
                f"that is flown by {departure.registration}, not {arrival.registration}."
            )
        else:
            taken |= {arrival, departure}
            yield arrival, departure


def _stated_links(movements: Sequence[Movement]) -> Iterator[tuple[int, Visit]]:
    known = {(movement.way, movement.leg): movement for movement in movements if movement.leg}
    for movement in movements:
        arrives = movement.way == "arrival"
        for link in movement.links:
            if other := known.get(("departure" if arrives else "arrival", link.leg)):
                visit = (movement, other) if arrives else (other, movement)
                if not _is_out_and_back(*visit):
                    yield link.order, visit


def _is_out_and_back(arrival: Movement, departure: Movement) -> bool:
    """On a shuttle, the leg before an arrival leaves from here just as the leg after it does. They meet elsewhere."""
    return departure.other_airport == arrival.other_airport and departure.rank < arrival.rank


def _by_id(visits: Sequence[Visit], now: datetime | None) -> Iterator[Visit]:
    """Both legs may carry the id of their turn."""
    return filter(_may_be_one_aircraft, _next_to_each_other(visits, now, lambda visit: len(visit) == 1 and visit[0].id))


def _by_through_flight(visits: Sequence[Visit], now: datetime | None) -> Iterator[Visit]:
    """With both registrations known, those decide."""
    for arrival, departure in _next_to_each_other(
        visits, now, lambda visit: len(visit) == 1 and visit[0].through_flight
    ):
        is_that_day = arrival.leg or departure.rank - arrival.rank < _DAY_SECONDS
        if is_that_day and not (arrival.registration and departure.registration):
            yield arrival, departure


def _may_be_one_aircraft(visit: Visit) -> bool:
    return len({squash(movement.registration) for movement in visit} - {""}) < 2


def _by_registration(visits: Sequence[Visit], now: datetime | None) -> Iterator[Visit]:
    return _next_to_each_other(visits, now, lambda visit: squash(visit[0].registration or visit[-1].registration))


def _next_to_each_other(
    visits: Sequence[Visit], now: datetime | None, key: Callable[[Visit], object]
) -> Iterator[Visit]:
    """Among visits with the same key, a departure joins the arrival just before it."""
    groups = defaultdict(list)
    for visit in visits:
        if (name := key(visit)) and (visit[0].time or visit[-1].time):
            groups[name].append(visit)
    for rotation in (group for group in groups.values() if len(group) > 1):
        rotation.sort(key=_in_order_of_time)
        _carry_over_midnight(rotation)
        if now:
            _wait_for_late_arrivals(rotation, now)
        yield from (one + other for one, other in pairwise(rotation) if (lone_way(one), lone_way(other)) == WAYS)


def _in_order_of_time(visit: Visit) -> tuple[object, ...]:
    """At the same time, a lone arrival comes just before a lone departure. Then names decide, and not the rows."""
    first = visit[0] if visit[0].time else visit[-1]
    return first.time, first.way, -len(visit), first.name


def _wait_for_late_arrivals(rotation: list[Visit], now: datetime) -> None:
    """An aircraft that came after it was due to leave, and has not left, is there for that departure."""
    for index in range(len(rotation) - 1):
        departure, arrival = rotation[index][0], rotation[index + 1][0]
        is_there = "actual" in arrival.times and arrival.times["actual"] <= now and "actual" not in departure.times
        if (
            is_there
            and arrival.rank < departure.rank
            and (lone_way(rotation[index + 1]), lone_way(rotation[index])) == WAYS
        ):
            rotation[index : index + 2] = rotation[index + 1], rotation[index]


def _carry_over_midnight(rotation: list[Visit]) -> None:
    """Without dates, an aircraft's first departure belongs to its last arrival if the table lists it below that."""
    first, last = rotation[0][0], rotation[-1][0]
    is_listed_below = first.position[0] == last.position[0] and first.position > last.position
    if first.time and first.next_day and is_listed_below and (lone_way(rotation[-1]), lone_way(rotation[0])) == WAYS:
        first.times = {timing: first.next_day + (time - first.time) for timing, time in first.times.items()}
        first.time = first.next_day
        rotation.append(rotation.pop(0))
        first.warn("the departure is before its arrival, so it is taken to be the next day.")
