"""Reads a plan that anybody may have made. What cannot be taken as it stands is a violation."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from gateplan.model import limits
from gateplan.model.facts import as_planned
from gateplan.model.request import Gate, Request, Stay, Turn, merged
from gateplan.model.result import Violation
from gateplan.scoring.parts import Places, by_part, parts_of
from gateplan.scoring.plan import Plan
from gateplan.scoring.waits import allowed_waits, why_no_wait
from gateplan.scoring.wording import place
from gateplan.validation.plans import load_placements
from gateplan.validation.selection import towing_by_turn

# A table may give times to the minute only.
_ROUNDING = timedelta(minutes=1)


def read_plan(request: Request, assignments: object) -> tuple[Plan, list[Violation]]:
    """A turn that is missing, or at an unknown gate for any stay, is put on the apron."""
    reader = _Reader(as_planned(request))
    with limits.for_a_season(len(request.turns) > limits.MAX_TURNS):
        placements = load_placements(assignments, ZoneInfo(request.timezone))
    for placement in placements:
        reader.faults += reader.place(placement.turn, placement.gate, merged(placement.stays), placement.wait_minutes)
        if placement.facilities:
            reader.facilities.setdefault(placement.turn, placement.facilities)
    return reader.plan()


class _Reader:
    def __init__(self, request: Request) -> None:
        self._request = request
        self._turns = {turn.id: turn for turn in request.turns}
        self._gates: dict[str | None, Gate] = {gate.id: gate for gate in request.gates}
        self._placed: dict[str, Gate | None] = {}
        self._towed: dict[str, Places] = {}
        self._waits: dict[str, int] = {}
        self.facilities: dict[str, Mapping[str, str | None]] = {}
        self.faults: list[Violation] = []

    def plan(self) -> tuple[Plan, list[Violation]]:
        missing = [
            Violation("missing_turn", (turn,), (), f"The plan leaves out {turn}. For the apron, give it no gate.")
            for turn in self._turns
            if turn not in self._placed
        ]
        gates = list(map(self._placed.get, self._turns))
        return Plan(self._request, gates, self._towed, self._waits, self.facilities), self.faults + missing

    def place(self, turn: str, gate: str | None, stays: Sequence[Stay], wait: int) -> Iterator[Violation]:
        named = tuple(dict.fromkeys(filter(None, (gate, *(stay.gate for stay in stays)))))
        if turn not in self._turns:
            yield Violation("unknown_turn", (turn,), named, f"The request has no turn {turn}.")
        elif turn in self._placed:
            yield Violation("duplicate_turn", (turn,), named, f"{turn} stands in the plan more than once.")
        elif unknown := [name for name in named if name not in self._gates]:
            self._placed[turn] = None
            for name in unknown:
                yield Violation("unknown_gate", (turn,), (name,), f"{turn} is at an unknown gate, {name}.")
        else:
            self._placed[turn] = self._gates.get(stays[0].gate if stays else gate)
            if stays and stays[0].gate != gate:
                message = f"{turn} arrives {place(gate)}, but its first stay is {place(stays[0].gate)}, which counts."
                yield Violation("stays", (turn,), named, message)
            for message in self._tow(self._turns[turn], stays) if len(stays) > 1 else ():
                yield Violation("stays", (turn,), named, message)
            for message in self._wait(self._turns[turn], wait) if wait else ():
                yield Violation("wait", (turn,), named, message)

    def _wait(self, turn: Turn, minutes: int) -> Iterator[str]:
        has_gate = self._placed[turn.id] is not None
        if has_gate and minutes in allowed_waits(self._request).get(turn.id, ()):
            self._waits[turn.id] = minutes
        else:
            cause = why_no_wait(self._request, turn) if has_gate else "it has no gate to wait for"
            yield f"{turn.id} waits {minutes} min, but {cause}. It is scored without the wait."

    def _tow(self, turn: Turn, stays: Sequence[Stay]) -> Iterator[str]:
        if (parts := parts_of(self._request).get(turn.id)) is None:
            yield f"{turn.id} may not be towed: {why_whole(self._request, turn)}. It is scored where it arrives."
            return
        if None in (stays[0].gate, stays[-1].gate):
            self._placed[turn.id] = None
            yield f"{turn.id} arrives or departs on the apron, so all of it must be there. It is scored so."
            return
        of_part = by_part(stays, (parts[0].end, parts[1].end))
        arrival, parking, departure = (self._gates.get(stay.gate) for stay in of_part)
        self._towed[turn.id] = arrival, parking, departure
        for part, (before, after) in zip(parts, pairwise(of_part), strict=False):
            wrong = [moment for moment in (before.end, after.start) if abs(moment - part.end) >= _ROUNDING]
            if wrong and before is not after:
                yield (
                    f"{turn.id} is towed at {wrong[0].day} {wrong[0]:%b %H:%M}, but its {part.name} part ends at "
                    f"{part.end.day} {part.end:%b %H:%M}. It is scored as towed then."
                )


def why_whole(request: Request, turn: Turn) -> str:
    """Why a turn has no three parts."""
    if request.rules.towing is None:
        return "rules.towing is not set"
    if turn.pinned_gate:
        return "it is pinned"
    if turn.has_facts and not turn.last_stand:
        return "it is on no known stand"
    towing = towing_by_turn(request)[turn.id]
    if turn.seconds < 60 * towing.min_stay_minutes:
        return f"it stays less than {towing.min_stay_minutes:g} minutes"
    return "rules.towing.turns does not select it"
