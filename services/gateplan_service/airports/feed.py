"""AIDX, merged with what is known.

All that is known of the legs is read again, since one message can pair them anew. Only what that changes, against
the reading before, reaches the turns: so what other updates said of a turn stands until AIDX says something new.
"""

from dataclasses import replace
from datetime import timedelta

from gateplan.formats.aidx_terms import LegId
from gateplan.formats.reading.feed import Note, key_of, read_feed, with_note
from gateplan.formats.reading.movements import WAYS
from gateplan_service.airports.files import schedule_of
from gateplan_service.airports.namesakes import Namesakes, attribute, new_id
from gateplan_service.airports.schedules import merge_rows, one_side, unread, withdraw
from gateplan_service.airports.setup import read_options
from gateplan_service.airports.state import Document, State, is_pin

_SOURCE = "AIDX legs"
# After its origin date, a leg that belongs to no turn is kept for this long.
_STRAY = timedelta(days=3)


def note_messages(state: State, feed: Document, version: int) -> None:
    for note in (Note(*note) for note in feed["notes"]):
        key = key_of(note.leg)
        state.legs[key] = with_note(state.legs.get(key, ()), note)
    state.report(unread(feed), version, feed["source"])


def follow_legs(state: State, version: int) -> None:
    """`from_legs` has, by a turn's first leg, the turn as it was read, and whether the legs are all that made it."""
    standing = state.standing()
    options = replace(read_options(state.setup, standing, state.present), mapping={})
    schedule = schedule_of(read_feed(state.legs, standing["airport"].strip().upper(), options), options)
    before, rows = state.from_legs, {_legs(row["turn"])[0]: row for row in schedule["rows"]}
    own = {past["turn"]["id"] for past in before.values() if past["own"]}
    others = Namesakes(turn for name, turn in state.turns.items() if name not in own)
    gone = [past for key, past in before.items() if key not in rows and past["own"]]
    heirlooms = {leg: _planning_of(state, past["turn"]["id"]) for past in gone for leg in _legs(past["turn"])}
    state.remove({past["turn"]["id"] for past in gone})
    state.from_legs, news, ids = {}, [], set(own - {past["turn"]["id"] for past in gone})
    for key, row in rows.items():
        past, turn = before.get(key), row["turn"]
        name = past["turn"]["id"] if past else others.of_row(row)
        is_own = past["own"] if past else name is None
        if not is_own and len(row["ways"]) == 1:
            turn = one_side(turn, row["ways"][0])
        turn = turn | {"id": name or new_id(turn, state.turns, ids)}
        ids.add(turn["id"])
        state.from_legs[key] = {"turn": turn, "own": is_own}
        if past and turn == past["turn"] and not (row["faults"] or past.get("refused")):
            continue
        if past and turn["id"] in state.turns:
            turn = _changes(past["turn"], turn)
            if "state" in turn and past["turn"].get("state") == state.turns[turn["id"]].get("state"):
                state.turns[turn["id"]].pop("state", None)  # The feed may take back its own word.
        elif heirloom := next((heirlooms[leg] for leg in _legs(turn) if leg in heirlooms), None):
            turn = _inherit(state, turn, *heirloom)
        news.append(row | {"turn": turn, "key": key})
    problems = merge_rows(state, news)
    for row in (row for row in news if any(problem.id == row["turn"]["id"] for problem in problems)):
        state.from_legs[row["key"]] = before.get(row["key"], state.from_legs[row["key"]]) | {"refused": True}
    problems += [*unread(schedule), *withdraw(state, schedule["withdrawn"], others, ids)]
    state.renew_reports(problems, version, _SOURCE)


def forget_legs(state: State, dropped: list[Document]) -> None:
    """Those of the turns that have dropped out, and old ones that made no turn."""
    names = {turn["id"] for turn in dropped}
    for key in [key for key, past in state.from_legs.items() if past["turn"]["id"] in names]:
        for leg in _legs(state.from_legs.pop(key)["turn"]):
            state.legs.pop(key_of(leg.partition(" ")[2]), None)
    if state.legs and (now := state.present):
        day = f"{now - _STRAY - timedelta(hours=state.live.keep_hours):%Y-%m-%d}"
        old = {key for key in state.legs if (its := LegId.from_text(key)) is None or its.date < day}
        if old:
            live = (past["turn"] for past in state.from_legs.values() if past["turn"]["id"] in state.turns)
            used = {key_of(leg.partition(" ")[2]) for turn in live for leg in _legs(turn)}
            state.legs = {key: notes for key, notes in state.legs.items() if key in used or key not in old}


def _legs(turn: Document) -> list[str]:
    return [f"{way} {leg}" for way in WAYS if (leg := attribute(turn, f"{way}_leg"))]


def _changes(old: Document, new: Document) -> Document:
    changes = _differing(old, new) | {"id": new["id"]}
    if "attributes" in changes:
        changes["attributes"] = _differing(old["attributes"], new["attributes"])
    if changes.keys() & {"state", "previous_gate"}:  # Only together do they say that a stand is taken.
        changes |= {name: new.get(name) for name in ("state", "previous_gate")}
    return changes


def _differing(old: Document, new: Document) -> Document:
    return {name: new.get(name) for name in old.keys() | new.keys() if old.get(name) != new.get(name)}


def _planning_of(state: State, name: str) -> tuple[Document, str | None]:
    turn = state.turns.get(name, {})
    return {key: turn[key] for key in turn if is_pin(key) or key.startswith("previous_")}, state.pins.get(name)


def _inherit(state: State, turn: Document, planning: Document, pinned_by: str | None) -> Document:
    """A leg that is paired anew takes its place and its pin along."""
    if pinned_by and turn["id"] not in state.turns:
        state.pins[turn["id"]] = pinned_by
    if turn.get("state") in ("on_block", "departed") and turn.get("previous_gate"):
        planning = {key: value for key, value in planning.items() if is_pin(key)}
    return turn | planning
