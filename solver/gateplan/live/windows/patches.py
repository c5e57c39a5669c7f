"""What differs between two states, in the form in which states are stored.

A state's patch has the `members` that differ. Of those that have an entry for each turn or leg it has only the changed
entries, and the keys of those that have gone are in `removed`.
"""

from collections.abc import Iterable
from dataclasses import fields, replace

from gateplan.live.documents import Document
from gateplan.live.state import State

KEYED = ("turns", "places", "facts_in_files", "edited_by", "legs", "from_legs")
_OTHERS = [field.name for field in fields(State) if field.name not in (*KEYED, "rest")]


def state_patch(old: State, new: State) -> Document:
    changed: Document = {}
    removed = {}
    for name in KEYED:
        before, after = getattr(old, name), getattr(new, name)
        changed[name] = {
            key: one for key, one in after.items() if one is not before.get(key) and one != before.get(key)
        }
        removed[name] = [key for key in before if key not in after]
    document = replace(new, **changed).to_dict()
    differing = [name for name in _OTHERS if getattr(old, name) != getattr(new, name)]
    return {"members": {name: document[name] for name in (*KEYED, *differing)}, "removed": removed}


def take_patch(state: State, patch: Document) -> None:
    members = patch["members"]
    news = State.from_dict(State(state.code, state.setup).to_dict() | members)
    for name in members.keys() - KEYED:
        setattr(state, name, getattr(news, name))
    for name in KEYED:
        entries = getattr(state, name)
        for key in patch["removed"][name]:
            del entries[key]
        entries |= getattr(news, name)


def patched_state(stored: Document, patches: Iterable[Document]) -> Document:
    """The same for a stored state, which it changes."""
    stored["turns"] = {turn["id"]: turn for turn in stored["turns"]}
    for patch in patches:
        members = patch["members"] | {"turns": {turn["id"]: turn for turn in patch["members"]["turns"]}}
        for name in KEYED:
            for key in patch["removed"][name]:
                del stored[name][key]
            stored[name] |= members.pop(name)
        stored |= members
    return stored | {"turns": list(stored["turns"].values())}
