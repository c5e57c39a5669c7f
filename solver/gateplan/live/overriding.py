"""What an update would remove or override, and whose work that is."""

from collections.abc import Iterator
from typing import NamedTuple

from gateplan.live.decisions import Decisions, decisions_in, differences
from gateplan.live.documents import Document
from gateplan.live.state import State
from gateplan.live.turns import EDITABLE
from gateplan.model.documents import plain
from gateplan.model.request import FACTS, Turn


class Snapshot(NamedTuple):
    """A state before an update, as far as `effects` needs it."""

    turns: dict[str, Turn]
    pinned_by: dict[str, str]
    edited_by: dict[str, Document]
    decisions: Decisions
    decided_by: dict[str, str]

    @classmethod
    def of(cls, state: State) -> "Snapshot":
        authors = dict(state.pinned_by), dict(state.edited_by)
        return cls(dict(state.turns), *authors, decisions_in(state), state.decided_by)


def effects(before: Snapshot, after: State) -> list[Document]:
    """New turns, and estimates that nobody set in a change, are an update's usual business and are not listed."""
    found = [
        _effect(one.kind, one.name, change, before.decided_by.get(one.key), one.detail * (one.kind != "policy"))
        for one, change in differences(before.decisions, decisions_in(after))
    ]
    for name, turn in before.turns.items():
        later = after.turns.get(name)
        if later is None:
            found.append(_removal(turn, before))
        elif later is not turn:
            found += _overridden(turn, later, before)
    return found


def _removal(turn: Turn, before: Snapshot) -> Document:
    editors = [author for author, _ in before.edited_by.get(turn.id, {}).values()]
    author = before.pinned_by.get(turn.id) or next(iter(editors), None)
    return _effect("turn", turn.id, "removed", author, f"{turn.arrival.day} {turn.arrival:%b %H:%M}")


def _overridden(turn: Turn, later: Turn, before: Snapshot) -> Iterator[Document]:
    if (pin := _pin(turn)) and pin != _pin(later):
        yield _effect("pin", turn.id, "changed" if _pin(later) else "removed", before.pinned_by.get(turn.id), pin)
    for field in EDITABLE:
        value = getattr(turn, field)
        if not value or value == getattr(later, field):
            continue
        author, edited_value = before.edited_by.get(turn.id, {}).get(field, (None, None))
        is_by_hand = edited_value == plain(value)
        if field == "pinned_facilities":
            yield from _overridden_facilities(turn, later, author if is_by_hand else None)
        elif is_by_hand or field in FACTS:
            change = "changed" if getattr(later, field) else "removed"
            yield _effect("field", turn.id, change, author if is_by_hand else None, field)


def _overridden_facilities(turn: Turn, later: Turn, author: str | None) -> Iterator[Document]:
    for kind, facility in turn.pinned_facilities.items():
        if (pinned := later.pinned_facilities.get(kind)) != facility:
            yield _effect(
                "pin", turn.id, "changed" if pinned else "removed", author, f"{kind.replace('_', ' ')} {facility}"
            )


def _pin(turn: Turn) -> str:
    return turn.pinned_gate or ", ".join(dict.fromkeys(turn.pinned_parts.values()))


def _effect(kind: str, name: str, change: str, author: str | None, detail: str) -> Document:
    return {"kind": kind, "name": name, "detail": detail, "change": change, "by": author}
