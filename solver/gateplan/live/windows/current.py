"""An airport's state and published plan as a worker keeps them between updates, with the indexes to find things by."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import datetime
from functools import cached_property

from gateplan.formats.reading.spelling import flight_key
from gateplan.live.documents import Document
from gateplan.live.plan_changes import PublishedPlan
from gateplan.live.setup import without_turns
from gateplan.live.state import State
from gateplan.live.windows.alerts import is_a_list
from gateplan.live.windows.calendar import Calendar, Period
from gateplan.live.windows.leg_index import LegIndex
from gateplan.live.windows.patches import take_patch
from gateplan.live.windows.sequences import Sequences
from gateplan.model.flight_matching import without_day
from gateplan.model.request import Request, Turn


class Current:
    def __init__(self, state: State, plan: PublishedPlan) -> None:
        self.state, self.plan = state, plan

    @property
    def is_large(self) -> bool:
        """Whether it is re-planned in windows. That needs a plan that fits the state, and so has left its scales."""
        return bool(self.state.scales) and len(self.state.turns) > self.state.live.whole_turns

    def prepare(self) -> None:
        """Make now what the first update would have to wait for."""
        if self.is_large:
            self.index.sequences.figures([gate.id for gate in self.standing.gates])

    @cached_property
    def index(self) -> "Index":
        return Index(self)

    @cached_property
    def standing(self) -> Request:
        """The plan's request without its turns and transfers."""
        return without_turns(self.plan.head["request"] | {"transfers": None})

    @property
    def now(self) -> datetime | None:
        """The plan's."""
        text = self.plan.head["request"].get("now")
        return datetime.fromisoformat(text) if text else None

    @property
    def last_moved(self) -> set[str]:
        """Their entries in the request still have the places from before the plan."""
        result = self.plan.head["result"]
        return {move["turn"] for move in (*result["moves"], *result.get("facility_moves", ()))}

    def alerted_with(self, names: Collection[str]) -> set[str]:
        """All turns of the alerts that name one of these. A mere list of turns ties none to another."""
        named = (alert["turns"] for alert in self.plan.head["alerts"] if not is_a_list(alert))
        found = {turn for turns in named if any(name in names for name in turns) for turn in turns}
        return found & self.plan.turns.keys()

    def take(self, patch: Document) -> None:
        """Go on to the next revision."""
        index, changes, members = self.index, patch["plan"], patch["state"]["members"]
        changed, removed = PublishedPlan.from_dict(changes["plan"]), patch["state"]["removed"]
        turns = {
            *(turn["id"] for turn in members["turns"]),
            *removed["turns"],
            *changed.assignments,
            *changes["removed"],
        }
        rows = [*members["from_legs"], *removed["from_legs"]]
        replaced = [self.plan.assignments.get(name) for name in (*changed.assignments, *changes["removed"])]
        index.forget(turns, rows)
        take_patch(self.state, patch["state"])
        self.plan.take(changes)
        index.learn(turns, [*members["legs"], *removed["legs"]], rows)
        index.sequences = index.sequences.changed(filter(None, replaced), changed.assignments.values())
        if changed.head["request"].keys() & {"gates", "facilities"}:
            vars(self).pop("standing", None)


class Index:
    def __init__(self, current: Current) -> None:
        self._state, self._plan = state, plan = current.state, current.plan
        self.calendar = Calendar()
        """By the plan's times, or by its own for a turn that is left out."""
        self.legs = LegIndex(state.airport)
        self.arrived: set[str] = set()
        self.on_apron: set[str] = set()
        self.sequences = Sequences(current.standing.rules.delay_curve, {}).changed((), plan.assignments.values())
        self._by_name: dict[str, set[str]] = defaultdict(set)
        self.learn(state.turns, state.legs, state.from_legs)

    def called(self, name: str) -> set[str]:
        """The turns that have this id or flight, on any day and in any spelling."""
        return self._by_name.get(_key(name), set())

    def forget(self, turns: Iterable[str], rows: Iterable[str]) -> None:
        """Before these change."""
        for turn in filter(None, map(self._state.turns.get, turns)):
            self.calendar.put(turn.id, None)
            self.arrived.discard(turn.id)
            self.on_apron.discard(turn.id)
            for key in _keys_of(turn):
                self._by_name[key].discard(turn.id)
                if not self._by_name[key]:
                    del self._by_name[key]
        for key in rows:
            if key in self._state.from_legs:
                self.legs.drop_row(key, self._state.from_legs[key])

    def learn(self, turns: Iterable[str], legs: Iterable[str], rows: Iterable[str]) -> None:
        for turn in filter(None, map(self._state.turns.get, turns)):
            assignment = self._plan.assignments.get(turn.id)
            own_times = Period(*sorted((turn.arrival, turn.departure)))
            self.calendar.put(turn.id, Period.of(assignment) if assignment else own_times)
            if turn.has_arrived:
                self.arrived.add(turn.id)
            if assignment and assignment["gate"] is None:
                self.on_apron.add(turn.id)
            for key in _keys_of(turn):
                self._by_name[key].add(turn.id)
        for key in rows:
            if key in self._state.from_legs:
                self.legs.add_row(key, self._state.from_legs[key])
        for key in legs:
            self.legs.put_leg(key, self._state.legs.get(key))


def _keys_of(turn: Turn) -> set[str]:
    names = turn.id, turn.attributes.get("arrival_flight"), turn.attributes.get("departure_flight")
    return {_key(name) for name in names if name}


def _key(name: str) -> str:
    return flight_key(without_day(name))
