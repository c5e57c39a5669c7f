"""Finds each arrival's departure: by the input's links, then as a through flight, then by registration."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from gateplan.formats.reading.cells import squash
from gateplan.formats.reading.movements import WAYS, Movement, Visit, Way


def pair(visits: list[Visit]) -> list[Visit]:
    """Each rule pairs what those before it left alone."""
    if any(len(visit) == 1 for visit in visits):
        for rule in (_by_links, _by_through_flight, _by_registration, _by_overdue_departure):
            visits = with_pairs(visits, rule(visits))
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


def _by_through_flight(visits: Sequence[Visit]) -> Iterator[Visit]:
    """With both registrations known, those decide."""
    flights = defaultdict(list)
    for movement in (visit[0] for visit in visits if len(visit) == 1 and visit[0].through_flight):
        flights[movement.through_flight].append(movement)
    for legs in flights.values():
        legs.sort(key=lambda leg: (leg.rank, leg.way))
        if tuple(leg.way for leg in legs) == WAYS and not all(leg.registration for leg in legs):
            yield tuple(legs)


def _by_registration(visits: Sequence[Visit]) -> Iterator[Visit]:
    """A departure joins the same aircraft's arrival just before it."""
    by_aircraft = defaultdict(list)
    for visit in visits:
        registration = squash(visit[0].registration or visit[-1].registration)
        if registration and (visit[0].time or visit[-1].time):
            by_aircraft[registration].append(visit)
    for rotation in by_aircraft.values():
        rotation.sort(key=_in_order_of_time)
        _carry_over_midnight(rotation)
        yield from (one + other for one, other in pairwise(rotation) if (lone_way(one), lone_way(other)) == WAYS)


def _by_overdue_departure(visits: Sequence[Visit]) -> Iterator[Visit]:
    """An aircraft that came on block after it was due to leave has yet to make its next scheduled departure."""
    by_aircraft = defaultdict(list)
    for movement in (visit[0] for visit in visits if lone_way(visit) and "scheduled" in visit[0].times):
        by_aircraft[squash(movement.registration)].append(movement)
    for rotation in (rotation for registration, rotation in by_aircraft.items() if registration):
        for one, other in pairwise(sorted(rotation, key=lambda movement: movement.rank)):
            is_overdue = "actual" in one.times and other.is_tracked and "actual" not in other.times
            if (one.way, other.way) == WAYS and is_overdue:
                yield one, other


def _in_order_of_time(visit: Visit) -> tuple[object, ...]:
    """At the same time, a lone arrival comes just before a lone departure. Then names decide, and not the rows."""
    first = visit[0] if visit[0].time else visit[-1]
    return first.time, first.way, -len(visit), first.name


def _carry_over_midnight(rotation: list[Visit]) -> None:
    """Without dates, an aircraft's first departure belongs to its last arrival if the table lists it below that."""
    first, last = rotation[0][0], rotation[-1][0]
    is_listed_below = first.position[0] == last.position[0] and first.position > last.position
    if first.time and first.next_day and is_listed_below and (lone_way(rotation[-1]), lone_way(rotation[0])) == WAYS:
        first.times = {timing: first.next_day + (time - first.time) for timing, time in first.times.items()}
        first.time = first.next_day
        rotation.append(rotation.pop(0))
        first.warn("the departure is before its arrival, so it is taken to be the next day.")
