"""Which turns a re-plan may move, and which it holds around them.

Every hard rule is between turns that are on the ground within `reach` of each other. So a plan stays valid as a whole
if the checker accepts the changed turns together with all that are so near to them.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from gateplan.live.documents import Document
from gateplan.live.windows.calendar import Period, joined
from gateplan.live.windows.current import Current
from gateplan.live.windows.slices import Slice
from gateplan.model.facts import as_planned
from gateplan.model.reach import reach_in_minutes
from gateplan.model.request import Request, Turn
from gateplan.scoring.waits import DUE_SOON

# The turns that lie within this time of a change may make room for it, or take the room that it leaves. For a change
# that is many hours ahead, that is left to the slower pass, unless a turn would lose its stand.
_MARGIN = timedelta(minutes=90)
_MANY_HOURS = timedelta(hours=6)
# A turn that is not held is not seen at all, and a shorter gap to it would still have much risk.
_LEAST_REACH_MINUTES = 60
_NEVER = datetime.min.replace(tzinfo=UTC)
_MINUTE = timedelta(minutes=1)
_OF_THE_DEPARTURE = ("departure", "actual_departure", "scheduled_departure", "state", "actual_facilities")


class Window:
    def __init__(self, current: Current, part: Slice, standing: Request) -> None:
        """`standing` is the request without turns, as it is after the updates."""
        self._current, self._part, self._standing = current, part, standing
        self._calendar, self._assignments = current.index.calendar, current.plan.assignments
        self._now, self._now_before = standing.now, current.now
        self._reach = reach_of(standing)
        self._planned: dict[str, Period] = {}
        self._periods: list[Period] = []
        self._has_the_present = False
        self.removed, self.free = part.removed, set[str]()
        self.renewed = part.changed | current.last_moved | self._on_stands_out_of_use()
        """The turns whose entry in the plan's request is written anew."""
        self.held = set(self.renewed)
        changed = {name for name in part.changed if not self._is_only_expected(name)}
        self._find_times(changed)
        self.take_in(changed)
        self._hold_near(self.removed)
        self.open(period for name in self.removed for period in self._affected(name))

    @property
    def turns(self) -> set[str]:
        return (self.free | self.held) - self.removed

    @property
    def periods(self) -> list[Period]:
        return joined(self._periods)

    def open(self, periods: Iterable[Period], *, with_margin: bool = False) -> None:
        """Free the turns that lie wholly in these periods or the margin, and those near them that have no stand."""
        coming = (period for period in periods if not self._is_past(period))
        wider = [period.widened(_MARGIN) if with_margin or self._is_soon(period) else period for period in coming]
        on_apron = self._calendar.meeting(wider) & self._current.index.on_apron
        self._free((self._calendar.within(wider) | on_apron) - self._current.index.arrived)
        self._periods += wider

    def open_wide(self, periods: Collection[Period]) -> None:
        """Also free those that only reach into the periods, and those on block, which may be towed."""
        self._free(name for name in self._calendar.meeting(periods) if not self._has_left(name))
        self.open(periods, with_margin=True)

    def take_in(self, names: Collection[str]) -> None:
        """Free these turns, whose entries are then written anew, and open the hours around them."""
        self.renewed |= set(names)
        self._free(names)
        self.open(period for name in names for period in self._affected(name))

    def open_around(self, names: Iterable[str]) -> None:
        """Free these turns and all that meet them."""
        names = set(names) - self.removed
        self._free(names | self._calendar.meeting(period for name in names for period in self._affected(name)))

    def make_room_for(self, names: Iterable[str]) -> None:
        self.open([self._planned[name] for name in names], with_margin=True)

    def hold_around(self, assignments: Collection[Document]) -> None:
        """Hold all turns that these changed assignments may be in the way of."""
        for one in assignments:
            self._planned[one["turn"]] = Period.of(one)
        self._hold_near({one["turn"] for one in assignments})

    def hold_related(self) -> None:
        """Hold the turns that share an alert with one in the window, or a transfer with a free one.

        A clash in the past, which the alert tells of, may decide how an aircraft on block is held.
        """
        ends = ((row["from"], row["to"]) for row in self._part.after.transfers)
        related = {name for pair in ends if not self.free.isdisjoint(pair) for name in pair}
        self.held |= related & self._assignments.keys()
        while alerted := self._current.alerted_with(self.turns | self.removed) - self.turns - self.removed:
            self.held |= alerted

    def follow_the_clock(self) -> None:
        """Take in all of the present, if time has passed or once the window reaches it."""
        if self._has_the_present or (present := self._present()) is None:
            return
        later = self._calendar.meeting([Period(present.end, present.end + self._standing.max_wait_minutes * _MINUTE)])
        waiting = {name for name in later if "wait_minutes" in self._assignments.get(name, ())}
        names = (self._calendar.meeting([present]) & self._assignments.keys() | waiting) - self.removed
        is_reached = any(map(present.meets, self._periods)) or not names.isdisjoint(self.turns)
        if is_reached or self._now != self._now_before:
            self._has_the_present = True
            self.held |= names
            self.renewed |= names
            self._find_times(names)
            self.take_in([name for name in names if self._has_shifted(name, present.start)])

    def _is_only_expected(self, name: str) -> bool:
        """A feed that has begun to report arrivals makes each turn `expected`, which matters only once it is due."""
        before, after = self._current.state.turns.get(name), self._part.turn(name)
        is_ahead = before and name in self._assignments and not before.state and before.arrival > (self._now or _NEVER)
        return bool(is_ahead and before and after == replace(before, state="expected"))

    def _present(self) -> Period | None:
        """The turns that meet it are planned by `now`: they may be late, overdue, frozen or waiting."""
        if self._now is None:
            return None
        ahead = max(DUE_SOON, self._standing.rules.freeze_minutes * _MINUTE)
        first = self._now_before or min(period.start for period in self._calendar.periods.values())
        return Period(min(first, self._now), self._now + ahead)

    def _has_shifted(self, name: str, since: datetime) -> bool:
        """A wait is chosen anew, a turn without a stand may now wait for one, and a tow that is overdue is put off."""
        index = self._current.index
        may_wait = "wait_minutes" in self._assignments[name] or (name in index.on_apron and name not in index.arrived)
        if may_wait or self._planned[name] != self._calendar.periods[name]:
            return True
        tows = (datetime.fromisoformat(stay["start"]) for stay in self._assignments[name].get("stays", ())[1:])
        return any(self._now and since <= time <= self._now + _MINUTE for time in tows)

    def _find_times(self, names: Iterable[str]) -> None:
        if turns := tuple(filter(None, map(self._part.turn, names))):
            for turn in as_planned(replace(self._standing, turns=turns)).turns:
                self._planned[turn.id] = Period(*sorted((turn.arrival, turn.departure)))

    def _free(self, names: Iterable[str]) -> None:
        new = set(names) - self.free - self.removed
        self.free |= new
        self._hold_near(new)

    def _hold_near(self, names: Collection[str]) -> None:
        periods = (period.widened(self._reach) for name in names for period in self._affected(name))
        near = self._calendar.meeting(periods)
        if self._standing.has_lanes:  # Whether a neighbour has a conflict on a lane depends on its own neighbours too.
            near = self._calendar.meeting(self._calendar.periods[name].widened(self._reach) for name in near)
        self.held |= near & self._assignments.keys()

    def _affected(self, name: str) -> Iterator[Period]:
        """Where it was and where it will be. Of an aircraft that stays on its stand, only what is still open."""
        periods = list(filter(None, (self._calendar.periods.get(name), self._planned.get(name))))
        before, after = self._current.state.turns.get(name), self._part.turn(name)
        if self._now_before and before and after and name in self._assignments and _has_same_past(before, after):
            since = min(self._now_before, *(period.end for period in periods))
            periods = [Period(max(period.start, since), period.end) for period in periods]
        return iter(periods)

    def _is_soon(self, period: Period) -> bool:
        return self._now is not None and period.start < self._now + _MANY_HOURS

    def _is_past(self, period: Period) -> bool:
        return self._now is not None and period.end < self._now - self._reach

    def _has_left(self, name: str) -> bool:
        return self._current.state.turns[name].state == "departed"

    def _on_stands_out_of_use(self) -> set[str]:
        """The plan lists such a stand only while one of them has stood there, and a pin to it holds only so long."""
        stands = {gate.id for gate in self._current.standing.gates if gate.out_of_use}
        arrived = (self._current.state.turns[name] for name in self._current.index.arrived if stands)
        return {
            turn.id for turn in arrived if stands & {*turn.stands_used, turn.pinned_gate, *turn.pinned_parts.values()}
        }


def _has_same_past(before: Turn, after: Turn) -> bool:
    if not before.actual_arrival or before.is_lost:
        return False
    return before is after or before == replace(after, **{name: getattr(before, name) for name in _OF_THE_DEPARTURE})


def reach_of(request: Request) -> timedelta:
    """Two turns that are further apart than this share no hard rule."""
    return timedelta(minutes=max(_LEAST_REACH_MINUTES, reach_in_minutes(request)))
