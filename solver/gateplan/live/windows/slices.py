"""Applies updates to just the part of a large state that they can concern."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from gateplan.live.documents import Document, Schedule, Update
from gateplan.live.state import Rest, State, drops_out
from gateplan.live.updates import applied
from gateplan.live.windows.calendar import Period
from gateplan.live.windows.current import Current
from gateplan.live.windows.needed_legs import NeededLegs
from gateplan.live.windows.patches import KEYED, state_patch, take_patch
from gateplan.model import limits
from gateplan.model.request import Turn

# A turn that waits for its stand is due so much before the plan has it.
_LONGEST_WAIT = timedelta(minutes=limits.MAX_WAIT_MINUTES)


@dataclass(frozen=True)
class Slice:
    """A part of the `whole` state, `before` and `after` the updates."""

    whole: State
    before: State
    after: State

    @property
    def changed(self) -> set[str]:
        before, after = self.before, self.after
        changed = {name for name, turn in after.turns.items() if not _is_same(turn, before.turns.get(name))}
        for overridden in ("pinned_despite", "facilities_pinned_despite"):
            old, new = getattr(before, overridden), getattr(after, overridden)
            changed |= {name for name in old | new if old.get(name) != new.get(name) and name in after.turns}
        return changed

    @property
    def removed(self) -> set[str]:
        return self.before.turns.keys() - self.after.turns.keys()

    def turn(self, name: str) -> Turn | None:
        """As it is after the updates."""
        is_here = name in self.before.turns or name in self.after.turns
        return (self.after if is_here else self.whole).turns.get(name)

    def __contains__(self, name: object) -> bool:
        return self.turn(str(name)) is not None

    def widen(self, names: Iterable[str]) -> None:
        """Take in more turns, which the updates have not touched."""
        for name in names:
            if name not in self.before.turns and name in self.whole.turns:
                for state in (self.before, self.after):
                    state.turns[name] = self.whole.turns[name]
                    if name in self.whole.places:
                        state.places[name] = self.whole.places[name]

    def merged(self) -> State:
        """The whole state after the updates."""
        state = self.whole.copy()
        take_patch(state, state_patch(self.before, self.after))
        return state


def _is_same(turn: Turn, other: Turn | None) -> bool:
    return turn is other or turn == other


def applied_to_slice(current: Current, updates: Sequence[Update], base: int, clock: datetime) -> Slice | None:
    """None if the updates need the whole state.

    What is needed depends on `now`, and on which turns come and go. That is known only afterwards, so it may loop.
    """
    if not all(map(_is_local, updates)):
        return None
    whole = current.state
    now = clock.replace(microsecond=0) if whole.live.follow_clock else whole.now
    named = {name for update in updates for name in _named_in(update, current)}
    legs = NeededLegs(current, updates)
    needed = _needed(current, named, set(), legs, now)
    while True:
        before = _part_of(current, *needed)
        after = applied(before, updates, base, clock)
        new = after.turns.keys() - before.turns.keys()
        if len(whole.turns) + len(new) > limits.MAX_TURNS:
            return None
        taken = {other for name in new if name in whole.turns for other in (name, *current.index.called(name))}
        # The legs of a turn that drops out must go with it, or a later reading would bring it back.
        gone = (before.turns.keys() - after.turns.keys()) & current.index.legs.row_of_turn.keys()
        if after.now == now and not taken and not gone:
            return Slice(whole, before, after)
        now, named = after.now, named | taken
        turns, keys = _needed(current, named, gone, legs, now)
        if not taken and keys <= needed[1] and not _is_any_due(whole, turns - needed[0], now):
            return Slice(whole, before, after)
        needed = needed[0] | turns, needed[1] | keys


def _is_any_due(whole: State, names: Iterable[str], now: datetime | None) -> bool:
    return any(now and whole.turns[name].arrival <= now for name in names)


def _is_local(update: Update) -> bool:
    is_whole = update.keys() & {"restored", "setup", "plan"} or "transfers" in update.get("schedule", {})
    return not (is_whole or update.get("changes", {}).get("transfers") is not None)


def _needed(
    current: Current, named: set[str], gone: set[str], legs: NeededLegs, now: datetime | None
) -> tuple[set[str], set[str]]:
    """The turns and the legs. Any turn that has come or is due may change as time passes."""
    state, index = current.state, current.index
    due = index.arrived | (index.calendar.begun_by(now + _LONGEST_WAIT) if now else set())
    horizon = now and state.horizon(now)
    leaving = {name for name in due if horizon and drops_out(state.turns[name], horizon)}
    keys, their_turns = legs.at(now, due, leaving | gone)
    return (named | due | their_turns) & state.turns.keys(), keys


def _named_in(update: Update, current: Current) -> Iterator[str]:
    """The entries may be at fault."""
    changes, known = update.get("changes", {}), current.state.turns
    entries = [entry.get("id") for entry in changes.get("turns") or () if isinstance(entry, dict)]
    for name in (str(name).strip() for name in (*entries, *(changes.get("cancelled") or ()))):
        yield from (name,) if name in known else current.index.called(name)
    if schedule := update.get("schedule"):
        names = [*(row["turn"]["id"] for row in schedule["rows"]), *(one["name"] for one in schedule["withdrawn"])]
        yield from (turn for name in names for turn in current.index.called(str(name)))
        if "replaces" in schedule:
            yield from current.index.calendar.meeting(_replaced_period(schedule))


def _replaced_period(schedule: Schedule) -> list[Period]:
    times = []
    for text in (*schedule["replaces"], *(row["turn"].get("arrival") for row in schedule["rows"])):
        with suppress(TypeError, ValueError):
            times.append(datetime.fromisoformat(text))  # type: ignore[arg-type]
    times = [time for time in times if time.tzinfo]
    return [Period(min(times), max(times))] if times else []


def _part_of(current: Current, turns: Collection[str], legs: Collection[str]) -> State:
    whole, index = current.state, current.index.legs
    rows = {index.row_of_leg[key] for key in legs if key in index.row_of_leg}
    keys = dict.fromkeys(KEYED, sorted(turns)) | {"legs": sorted(legs), "from_legs": sorted(rows)}
    parts: Document = {}
    for name, its_keys in keys.items():
        entries = getattr(whole, name)
        parts[name] = {key: entries[key] for key in its_keys if key in entries}
    unread = ((name, index.row_of_turn.get(name)) for name in turns)
    fed = {name for name, row in unread if row and row not in rows and whole.from_legs[row]["own"]}
    return replace(whole, **parts, rest=Rest(whole.turns, fed))
