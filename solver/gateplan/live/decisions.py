"""What people have decided for an airport, each by a name: its stands, closures, policies and settings."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import tzinfo
from typing import Any, NamedTuple

from gateplan.formats.reading.period import moment_of
from gateplan.live.documents import Document
from gateplan.live.state import State, digest

Decisions = dict["Subject", Any]

_LISTS = ("policies", "conflicts")


class Subject(NamedTuple):
    kind: str
    name: str
    detail: str = ""
    """What tells apart those of one name, such as a stand's closures."""

    @property
    def key(self) -> str:
        return "\n".join(self)


def decisions_in(state: State) -> Decisions:
    standing = state.standing()
    gates = [gate for gate in standing["gates"] if gate["id"] not in state.gates.removed]
    return decisions_of(state.setup | {"gates": gates, "facilities": standing.get("facilities")}, state.zone)


def decisions_of(setup: Document, zone: tzinfo) -> Decisions:
    return dict((*_of_places(setup, zone), *_of_rules(setup.get("rules") or {}), *_of_settings(setup)))


def differences(before: Decisions, after: Decisions) -> Iterator[tuple[Subject, str]]:
    """Each that differs, with "removed", "changed" or "added"."""
    for subject, value in before.items():
        if subject not in after:
            yield subject, "removed"
        elif after[subject] != value:
            yield subject, "changed"
    yield from ((subject, "added") for subject in after if subject not in before)


def note_author(state: State, before: Decisions, author: str) -> None:
    """Whatever differs from `before` is this author's work."""
    after = decisions_in(state)
    standing = {subject.key for subject in after}
    kept = {key: name for key, name in state.decided_by.items() if key in standing}
    state.decided_by = kept | {one.key: author for one, how in differences(before, after) if how != "removed"}


def _of_places(setup: Document, zone: tzinfo) -> Iterator[tuple[Subject, Any]]:
    for kind, places in (("stand", setup["gates"]), ("facility", setup.get("facilities") or ())):
        for place in places:
            described = {name: value for name, value in place.items() if name != "closures" and _is_given(value)}
            yield Subject(kind, place["id"], place.get("kind") or ""), described
            for closure in place.get("closures") or ():
                name = f"{place['kind'].replace('_', ' ')} {place['id']}" if place.get("kind") else place["id"]
                yield Subject("closure", name, _period(closure, zone)), True


def _period(closure: Document, zone: tzinfo) -> str:
    with suppress(ValueError):
        start, end = (moment_of(closure[name], zone).astimezone(zone) for name in ("start", "end"))
        return f"{start.day} {start:%b %H:%M} to {end.day} {end:%b %H:%M}"
    return f"{closure['start']} to {closure['end']}"


def _of_rules(rules: Document) -> Iterator[tuple[Subject, Any]]:
    for policy in rules.get("policies") or ():
        given = {name: value for name, value in policy.items() if _is_given(value)}
        if policy.get("name"):
            yield Subject("policy", policy["name"]), given
        else:
            yield Subject("policy", f"unnamed, to {policy['effect']}", digest(given)), given
    for conflict in rules.get("conflicts") or ():
        yield Subject("overlap", " and ".join(sorted(conflict["gates"]))), conflict.get("from_sizes")
    for name, value in rules.items():
        if name not in _LISTS and value is not None:
            yield Subject("setting", name), value


def _of_settings(setup: Document) -> Iterator[tuple[Subject, Any]]:
    for name in ("airport", "timezone", "preset", "solver"):
        if setup.get(name):
            yield Subject("setting", name), setup[name]
    for term, weight in (setup.get("weights") or {}).items():
        if weight is not None:
            yield Subject("weight", term), weight
    if reading := {name: value for name, value in (setup.get("reading") or {}).items() if _is_given(value)}:
        yield Subject("setting", "saved columns"), reading


def _is_given(value: object) -> bool:
    return value is not None and value is not False and value not in ("", [], {})
