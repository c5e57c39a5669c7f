"""Who has each facility of a kind, and what keeps one more turn from it."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from gateplan.model.request import Facility
from gateplan.model.result import Reason
from gateplan.model.times import period
from gateplan.scoring.facilities.kinds import Kind, Visit
from gateplan.scoring.parts import id_of
from gateplan.scoring.rules.periods import Booking, Bookings
from gateplan.scoring.wording import listed

_FACILITIES_NAMED = 5


class Ledger:
    """The visit that is asked about must not itself be booked."""

    def __init__(self, kind: Kind) -> None:
        self.kind = kind
        self.given: dict[str, str] = {}
        """By turn id, its facility."""
        self.bookings: dict[str, Bookings] = defaultdict(Bookings)

    def book(self, visit: Visit, facility: str) -> None:
        self.given[visit.turn.id] = facility
        self.bookings[facility].add(booking_of(visit))

    def cancel(self, visit: Visit) -> None:
        if facility := self.given.pop(visit.turn.id, None):
            self.bookings[facility].remove(booking_of(visit))

    def crowd(self, visit: Visit, facility: Facility) -> list[Booking]:
        """Those that fill it during the visit, if any do."""
        return self.bookings[facility.id].crowd(visit.start, visit.end, facility.capacity)

    def is_free(self, visit: Visit, facility: Facility) -> bool:
        return not (facility.closures_during(visit.start, visit.end) or self.crowd(visit, facility))

    def free(self, visit: Visit) -> Iterator[Facility]:
        """Those that could take it."""
        return (facility for facility in self.kind.members(self.kind.suitable(visit)) if self.is_free(visit, facility))

    def why_none(self, visit: Visit) -> Reason:
        kind, words = self.kind, self.kind.words
        if not kind.taking[visit.turn.id]:
            return Reason("not_accepted", f"No {words} takes it.")
        if not (suitable := kind.suitable(visit)):
            serving = f"No {words} that takes it serves" if kind.serving(visit.stand) else f"No {words} serves"
            stand = f"stand {visit.stand.id}" if visit.stand else "a turn without a stand"
            return Reason("stand_not_served", f"{serving} {stand}.")
        if free := next(self.free(visit), None):
            return Reason("facility_free", f"The plan gives it none, but {free.label} is free.")
        named = islice(kind.members(suitable), _FACILITIES_NAMED)
        states = [f"{facility.id} is {self._state(visit, facility)}" for facility in named]
        if more := suitable.bit_count() - len(states):
            states.append(f"and {more} more")
        subject = f"Every {words} that could take it is taken or closed {period(visit.start, visit.end)}"
        return Reason("facilities_occupied", f"{subject}: {'; '.join(states)}.")

    def _state(self, visit: Visit, facility: Facility) -> str:
        if closures := facility.closures_during(visit.start, visit.end):
            return f"closed {period(closures[0].start, closures[0].end)}"
        return f"taken by {listed([other.stay.id for other in self.crowd(visit, facility)])}"


def booking_of(visit: Visit) -> Booking:
    return Booking(visit.start, visit.end, None, None, visit.turn, id_of(visit.stand) or "")
