"""A history's flights: what really happens to each, and what the planner knows of that at a given moment."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

from gateplan.delays.history import WAYS, History
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import Request, Rules, Tow, Turn
from gateplan.validation.requests import load_request

ARRIVAL_NOTICE = timedelta(minutes=60)
DEPARTURE_NOTICE = timedelta(minutes=15)
"""So long before it, each true time becomes known."""
MOST_DAYS = 31
_STAY_AFTER_A_WAIT = timedelta(minutes=30)
_MINUTE = timedelta(minutes=1)


@dataclass
class Flight:
    turn: Turn
    """Its timetable, its last plan, and the facts so far."""
    lands: datetime
    leaves: datetime
    """A wait may put this off."""
    is_given_up: bool = False
    """It found no stand, and was handled on the apron."""

    @classmethod
    def of(cls, past: Turn, rules: Rules) -> "Flight":
        """Where an actual time is missing, it keeps to its timetable as far as it can."""
        turn = _as_timetable(past)
        lands = past.actual_arrival or turn.arrival
        turned_round = lands + min(rules.min_turn(turn.size), turn.departure - turn.arrival)
        leaves = past.actual_departure or max(turn.departure, turned_round)
        return cls(turn, min(lands, leaves - _MINUTE), leaves)

    @property
    def is_coming(self) -> bool:
        return not (self.turn.has_arrived or self.is_given_up)

    @property
    def is_on_block(self) -> bool:
        return self.turn.state == "on_block"

    @property
    def is_active(self) -> bool:
        return self.is_coming or self.is_on_block

    def as_known(self, now: datetime) -> Turn:
        turn = self.turn
        if turn.state == "departed":
            return turn
        assert turn.scheduled_arrival and turn.scheduled_departure
        arrival = _estimate(self.lands, turn.scheduled_arrival, now + ARRIVAL_NOTICE)
        departure = _estimate(self.leaves, turn.scheduled_departure, now + DEPARTURE_NOTICE)
        return replace(turn, arrival=arrival, departure=max(departure, now + _MINUTE))

    def come_on_block(self, stand: str, time: datetime) -> None:
        if time > self.lands:
            self.leaves = max(self.leaves, time + min(_STAY_AFTER_A_WAIT, self.leaves - self.lands))
        self.turn = replace(self.turn, state="on_block", actual_arrival=time, actual_gate=stand)

    def be_towed(self, stand: str | None, time: datetime) -> None:
        self.turn = replace(self.turn, actual_tows=(*self.turn.actual_tows, Tow(time, stand)))

    def leave(self) -> None:
        self.turn = replace(self.turn, state="departed", actual_departure=self.leaves)


def _estimate(true: datetime, scheduled: datetime, known_until: datetime) -> datetime:
    return true if true <= known_until else max(scheduled, known_until)


def checked_history(history: Request) -> Request:
    """Raises InvalidInput unless it can be simulated. Gives its request from before the day began."""
    for way in WAYS:
        History(history).require_actual(way, history.turns)
    flights = [Flight.of(turn, history.rules) for turn in history.turns]
    first = min(min(flight.lands, flight.turn.arrival) for flight in flights)
    last = max(max(flight.lands, flight.turn.arrival) for flight in flights)
    if last - first > timedelta(days=MOST_DAYS):
        span = f"The arrivals run from {first:%Y-%m-%d} to {last:%Y-%m-%d}"
        message = f"{span}, and a simulation covers at most {MOST_DAYS} days. Choose a shorter period."
        raise InvalidInput([Problem(("turns",), message, code="span_too_long")])
    # An aircraft that has come needs no size. One that is to be planned does.
    document = replace(history, turns=(), now=None).to_dict()
    return load_request(document | {"turns": [flight.turn for flight in flights]}, replanning=True)


def _as_timetable(past: Turn) -> Turn:
    """Without its facts and its old places. If it has no scheduled times, its `arrival` and `departure` are those."""
    arrival, departure = past.scheduled_arrival or past.arrival, past.scheduled_departure or past.departure
    if departure <= arrival:  # One is scheduled and the other is not, and a delay has put them out of order.
        departure = max(past.actual_departure or past.departure, arrival + _MINUTE)
    kept = {name: value for name, value in vars(past).items() if not name.startswith(("actual_", "previous_"))}
    times = {"arrival": arrival, "departure": departure, "scheduled_arrival": arrival, "scheduled_departure": departure}
    fields: dict[str, Any] = kept | times | {"state": "expected"}
    return Turn(**fields)
