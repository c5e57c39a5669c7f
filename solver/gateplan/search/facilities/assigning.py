"""Gives each turn of a plan its facility of one kind.

That is the problem of stands again: a window is a turn, and a facility is as many gates as it takes turns at once.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta

from gateplan.model.request import Closure, Facility, Gate, Request, Rules, Turn, Weights
from gateplan.model.result import Result
from gateplan.scoring.facilities.kinds import Visit
from gateplan.scoring.facilities.ledger import Ledger
from gateplan.scoring.facilities.usage import Usage

_LONG_AGO = datetime.min.replace(tzinfo=UTC)
# A change within this time before the window costs three times as much as an earlier one.
_SOON = timedelta(hours=1)
# Changes count most. Then the larger flights are served, each by a facility that few other stands could use.
_WEIGHTS = Weights(
    preference=1, changes=2, bussing=0.02, walking=0.01, idle=0, oversize=0, occupancy=0, mismatch=0, remote=0
)


def assigned(usage: Usage, search: Callable[[Request], Result]) -> Ledger:
    """The search is needed only if turns compete. A turn without a stand gets what the others have left."""
    assigning = _Assigning(usage)
    wanted = assigning.previous
    ledger = assigning.filled(wanted)
    if any(ledger.given.get(turn) != facility for turn, facility in wanted.items()) or any(
        visit.turn.id not in ledger.given for visit in assigning.contestants
    ):
        request, facility_of = assigning.as_request()
        wanted = {one.turn: facility_of[one.gate] for one in search(request).assignments if one.gate}
        ledger = max(assigning.filled(wanted), ledger, key=assigning.merit)
    return ledger


class _Assigning:
    def __init__(self, usage: Usage) -> None:
        self._usage, self._kind, self._holds = usage, usage.kind, usage.holds.by_turn
        self._free_visits = [visit for visit in usage.visits if visit.turn.id not in self._holds]
        self._only_held = only_held = self._with_holds()
        self.contestants = [visit for visit in self._free_visits if visit.stand and any(only_held.free(visit))]
        self.previous: dict[str, str] = {}
        """By turn, its previous facility, if nothing but other contestants could keep it from that."""
        for visit in self.contestants:
            name = visit.turn.previous_facilities.get(self._kind.name) or ""
            is_suitable = self._kind.bit.get(name, 0) & self._kind.suitable(visit)
            if is_suitable and only_held.is_free(visit, self._kind.by_id[name]):
                self.previous[visit.turn.id] = name
        serving = map(self._kind.serving, usage.plan.request.gates)
        self._stands_served = Counter(facility.id for mask in serving for facility in self._kind.members(mask))

    def _with_holds(self) -> Ledger:
        ledger = Ledger(self._kind)
        for visit in self._usage.visits:
            if hold := self._holds.get(visit.turn.id):
                ledger.book(visit, hold.facility)
        return ledger

    def filled(self, wanted: dict[str, str]) -> Ledger:
        """Each turn at its wanted facility as far as there is room, and the others wherever there is."""
        ledger = self._with_holds()
        for visit in self.contestants:
            if (name := wanted.get(visit.turn.id)) and ledger.is_free(visit, self._kind.by_id[name]):
                ledger.book(visit, name)
        self._fill(ledger, [visit for visit in self._usage.visits if visit.stand])
        self._fill(ledger, [visit for visit in self._free_visits if not visit.stand])
        return ledger

    def _fill(self, ledger: Ledger, visits: list[Visit]) -> None:
        """Of like facilities, the one that has rested longest comes first. That leaves the most room for delays."""
        last_used = dict.fromkeys(self._kind.by_id, _LONG_AGO)
        for visit in visits:
            if visit.turn.id not in ledger.given:
                previous = visit.turn.previous_facilities.get(self._kind.name)
                suitable = self._kind.members(self._kind.suitable(visit))
                ranked = sorted(
                    (one.id != previous, self._stands_served[one.id], last_used[one.id], one.id) for one in suitable
                )
                if free := next((name for *_, name in ranked if ledger.is_free(visit, self._kind.by_id[name])), None):
                    ledger.book(visit, free)
            if name := ledger.given.get(visit.turn.id):
                last_used[name] = visit.end

    def merit(self, ledger: Ledger) -> tuple[int, int]:
        """A search that is cut short must not make things worse."""
        priority = self._usage.plan.policies.priority
        served = sum(priority[visit.turn.id] for visit in self.contestants if visit.turn.id in ledger.given)
        return served, sum(ledger.given.get(turn) == facility for turn, facility in self.previous.items())

    def as_request(self) -> tuple[Request, dict[str, str]]:
        """Also gives the facility of each of its gates."""
        kind = self._kind
        masks = sorted({kind.suitable(visit) for visit in self.contestants})
        class_of = {mask: str(number) for number, mask in enumerate(masks)}
        gates = {}
        for facility in kind.facilities:
            classes = tuple(class_of[mask] for mask in masks if mask & kind.bit[facility.id])
            gates[facility.id] = list(self._as_gates(facility, classes))
        turns = tuple(self._as_turn(visit, class_of[kind.suitable(visit)], gates) for visit in self.contestants)
        facility_of = {gate.id: name for name, its_gates in gates.items() for gate in its_gates}
        every_gate = tuple(gate for its_gates in gates.values() for gate in its_gates)
        return Request(turns=turns, gates=every_gate, rules=Rules(buffer_minutes=0), weights=_WEIGHTS), facility_of

    def _as_gates(self, facility: Facility, classes: tuple[str, ...]) -> Iterator[Gate]:
        """A turn that holds the facility closes one of them for its window."""
        closures = [list(facility.closures) for _ in range(facility.capacity)]
        taken_until = [_LONG_AGO] * facility.capacity
        for booking in self._only_held.bookings[facility.id].during(_LONG_AGO, datetime.max.replace(tzinfo=UTC)):
            copy = next((n for n, end in enumerate(taken_until) if end <= booking.start), None)
            copy = taken_until.index(min(taken_until)) if copy is None else copy
            closures[copy].append(Closure(booking.start, booking.end))
            taken_until[copy] = max(taken_until[copy], booking.end)
        for copy, its_closures in enumerate(closures):
            distance, accepts = self._stands_served[facility.id], {"class": classes}
            yield Gate(f"{facility.id} {copy}", distance=distance, accepts=accepts, closures=tuple(its_closures))

    def _as_turn(self, visit: Visit, its_class: str, gates: dict[str, list[Gate]]) -> Turn:
        plan, turn = self._usage.plan, visit.turn
        before = tuple(gate.id for gate in gates.get(self.previous.get(turn.id, ""), ()))
        now, frozen = plan.request.now, timedelta(minutes=plan.request.rules.freeze_minutes)
        is_soon = now is not None and visit.start <= now + max(_SOON, frozen)
        return Turn(
            turn.id,
            visit.start,
            visit.end,
            passengers=max(1, turn.passengers),
            attributes={"class": its_class},
            preferred_gates=before,
            previous_gate=before[0] if is_soon and len(before) == 1 else None,
            priority=plan.policies.priority[turn.id],
        )
