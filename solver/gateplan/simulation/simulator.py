"""The loop of a simulation: tell the planner what is known, plan, and let five minutes pass."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from gateplan.model.request import Gate, Request
from gateplan.model.result import Assignment, Result
from gateplan.model.times import localise
from gateplan.scoring.wording import listed
from gateplan.simulation.flights import ARRIVAL_NOTICE, Flight, checked_history
from gateplan.simulation.ground import Ground
from gateplan.simulation.outcome import Simulation, StandChange
from gateplan.validation.plans import after_plan, load_placements

REPLAN_SECONDS = 1.0
STEP = timedelta(minutes=5)
_LEAST_AHEAD, _MOST_AHEAD = timedelta(hours=12), timedelta(hours=30)
"""Once a turn that is not yet loaded is due within the first, all that are due within the second are loaded."""
_KEPT = timedelta(hours=6)
"""After its departure, a turn stays in the request for so long."""


def simulate(
    history: Request,
    *,
    name: str | None = None,
    replan_seconds: float = REPLAN_SECONDS,
    on_progress: Callable[[int, int], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    threads: int | None = None,
) -> Simulation:
    """Run a past day under the request's rules. Its turns have their actual times, or InvalidInput is raised.

    A plan with new turns gets the request's time limit, and any other `replan_seconds`.
    `on_progress` gets the number of turns that have left, and of all turns.
    Once `should_stop` is true, the figures so far come back.
    """
    from gateplan.search.solver import solve

    day = _Day(history, replan_seconds, lambda request: solve(request, should_stop=should_stop, threads=threads))
    while not day.is_over and not (should_stop and should_stop()):
        day.step()
        if on_progress:
            on_progress(day.turns_gone, len(history.turns))
    return day.outcome(name or history.preset)


class _Day:
    def __init__(self, history: Request, replan_seconds: float, solve: Callable[[Request], Result]) -> None:
        self._history, self._replan_seconds, self._solve = history, replan_seconds, solve
        self._request = checked_history(history)
        self._flights = [Flight.of(turn, history.rules) for turn in history.turns]
        for flight, turn in zip(self._flights, self._request.turns, strict=True):
            flight.turn = turn
        self._unloaded = sorted(self._flights, key=_first_sign, reverse=True)
        self._loaded: list[Flight] = []
        self._ground = Ground(self._request)
        self._plan: dict[str, Assignment] = {}
        self._stands_had: dict[str, set[str | None]] = defaultdict(set)
        self._changes: list[StandChange] = []
        first = _first_sign(self._unloaded[-1]) - ARRIVAL_NOTICE - STEP
        self._start = self._now = first.replace(minute=first.minute - first.minute % 5, second=0, microsecond=0)

    @property
    def turns_gone(self) -> int:
        return len(self._flights) - len(self._unloaded) - sum(flight.is_active for flight in self._loaded)

    @property
    def is_over(self) -> bool:
        return self.turns_gone == len(self._flights)

    def step(self) -> None:
        has_new_turns = self._load()
        may_be_towed = self._request.rules.towing and any(flight.is_on_block for flight in self._loaded)
        if may_be_towed or any(flight.is_coming for flight in self._loaded):
            self._replan(self._request.solver.time_limit_seconds if has_new_turns else self._replan_seconds)
        later = localise(self._now + STEP, ZoneInfo(self._request.timezone))
        self._ground.follow(self._plan, self._loaded, self._now, later)
        self._now = later

    def _load(self) -> bool:
        """Gives whether there are new turns."""
        self._loaded = [flight for flight in self._loaded if flight.is_active or self._is_recent(flight)]
        if not self._has_unloaded_within(_LEAST_AHEAD):
            return False
        while self._has_unloaded_within(_MOST_AHEAD):
            self._loaded.append(self._unloaded.pop())
        return True

    def _is_recent(self, flight: Flight) -> bool:
        return not flight.is_given_up and self._now - flight.leaves < _KEPT

    def _has_unloaded_within(self, ahead: timedelta) -> bool:
        return bool(self._unloaded) and _first_sign(self._unloaded[-1]) <= self._now + ahead

    def _replan(self, seconds: float) -> None:
        turns = tuple(flight.as_known(self._now) for flight in self._loaded)
        solver = replace(self._request.solver, time_limit_seconds=seconds)
        result = self._solve(replace(self._request, now=self._now, turns=turns, solver=solver))
        for flight, placement in zip(self._loaded, load_placements(result.assignments), strict=True):
            if flight.is_coming:
                self._note_stand(flight, placement.gate)
            flight.turn = after_plan(flight.turn, placement, self._now)
        self._plan = {assignment.turn: assignment for assignment in result.assignments}

    def _note_stand(self, flight: Flight, stand: str | None) -> None:
        """Losing its stand is a change. Getting one after having none is not."""
        name, notice = flight.turn.id, flight.lands - self._now
        before = self._plan[name].gate if name in self._plan else None
        if before and before != stand:
            is_return = stand is not None and stand in self._stands_had[name]
            minutes = notice.total_seconds() / 60
            self._changes.append(
                StandChange(name, self._now, before, stand, minutes, notice <= ARRIVAL_NOTICE, is_return)
            )
        self._stands_had[name].add(stand)

    def outcome(self, name: str) -> Simulation:
        landed = [flight for flight in self._flights if not flight.is_coming]
        mean_walk, contact_rate = _as_flown(landed, self._request.gates)
        return Simulation(
            name=name,
            turns=len(landed),
            start=self._start,
            end=self._now,
            without_stand=len(self._ground.without_stand),
            mean_walk=mean_walk,
            passenger_contact_rate=contact_rate,
            change_log=tuple(self._changes),
            wait_log=tuple(self._ground.waits),
            warnings=tuple(self._warnings()),
            is_stopped=not self.is_over,
        )

    def _warnings(self) -> Iterator[str]:
        if not self.is_over:
            yield f"It was stopped at {self._now:%Y-%m-%d %H:%M}, so the figures are for the time until then."
        if unsure := [turn.id for turn in self._history.turns if not (turn.actual_arrival and turn.actual_departure)]:
            yield f"An actual time is missing, so these count as on time: {listed(unsure)}."
        if given_up := [flight.turn.id for flight in self._flights if flight.is_given_up]:
            yield f"These never got a stand, and were handled on the apron: {listed(given_up)}."


def _first_sign(flight: Flight) -> datetime:
    return min(flight.lands, flight.turn.arrival)


def _as_flown(flights: Sequence[Flight], gates: Sequence[Gate]) -> tuple[float, float]:
    """The mean walk, and the share of passengers at contact gates. The apron counts as the farthest gate."""
    by_id: dict[str | None, Gate] = {gate.id: gate for gate in gates}
    apron = Gate("", distance=max(gate.distance for gate in gates), remote=True)
    ends = [
        (passengers, by_id.get(stand, apron))
        for turn in (flight.turn for flight in flights)
        for passengers, stand in zip(turn.passengers_each_way, (turn.actual_gate, turn.last_stand), strict=True)
    ]
    total = sum(passengers for passengers, _ in ends)
    if not total:
        return 0.0, 0.0
    metres = sum(passengers * gate.distance for passengers, gate in ends)
    return metres / total, sum(passengers for passengers, gate in ends if not gate.remote) / total
