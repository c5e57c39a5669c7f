"""A published plan, and the changes that lead from one revision of it to another.

Changes have `removed`, the ids of the turns that have gone, and `plan`, which has only the members that differ. In
its `request` and its `result`, null deletes a member, and `turns` and `assignments` have only the changed entries.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from gateplan.live.documents import Document

_PARTS = {"request": "turns", "result": "assignments"}


@dataclass
class PublishedPlan:
    """The documents in it are only ever replaced, never changed."""

    head: Document
    """The plan's document without its two long lists."""
    turns: dict[str, Document]
    assignments: dict[str, Document]

    @classmethod
    def from_dict(cls, plan: Document) -> "PublishedPlan":
        head, lists = dict(plan), {}
        for part, name in _PARTS.items():
            if plan.get(part):
                head[part] = dict(plan[part])
                lists[name] = head[part].pop(name, ())
        turns = {turn["id"]: turn for turn in lists.get("turns", ())}
        return cls(head, turns, {one["turn"]: one for one in lists.get("assignments", ())})

    def to_dict(self) -> Document:
        plan = dict(self.head)
        for (part, name), entries in zip(_PARTS.items(), (self.turns, self.assignments), strict=True):
            if plan.get(part) is not None:
                plan[part] = plan[part] | {name: list(entries.values())}
        return plan

    def take(self, changes: Document) -> None:
        changed = self._take_entries(changes)
        head = self.head | changed.head
        for part in _PARTS:
            members = self.head[part] | changed.head.get(part, {})
            head[part] = {name: value for name, value in members.items() if value is not None}
        self.head = head

    def changes_to(self, new: "PublishedPlan", removed: Iterable[str] | None = None) -> Document | None:
        """None if either has no turns. With `removed`, `new` needs only the turns that may have changed."""
        if not (self.head.get("result") and new.head.get("result")):
            return None
        head = _differing(self.head, new.head)
        for part in _PARTS:
            gone = dict.fromkeys(self.head[part].keys() - new.head[part].keys())
            head[part] = _differing(self.head[part], new.head[part]) | gone
        if removed is None:
            removed = (name for name in self.turns if name not in new.turns)
        changed = PublishedPlan(head, _differing(self.turns, new.turns), _differing(self.assignments, new.assignments))
        return {"plan": changed.to_dict(), "removed": list(removed)}

    def _take_entries(self, changes: Document) -> "PublishedPlan":
        changed = PublishedPlan.from_dict(changes["plan"])
        for name in changes["removed"]:
            self.turns.pop(name, None)
            self.assignments.pop(name, None)
        self.turns |= changed.turns
        self.assignments |= changed.assignments
        return changed


def merged_changes(steps: Iterable[Document]) -> Document:
    """The changes that do what these do, one after the other."""
    merged, removed = PublishedPlan({part: {} for part in _PARTS}, {}, {}), dict[str, None]()
    for changes in steps:
        changed = merged._take_entries(changes)
        merged.head |= changed.head | {part: merged.head[part] | changed.head.get(part, {}) for part in _PARTS}
        removed |= dict.fromkeys(changes["removed"])
    return {"plan": merged.to_dict(), "removed": [name for name in removed if name not in merged.turns]}


def _differing(old: Mapping[str, object], new: Document) -> Document:
    return {name: value for name, value in new.items() if name not in old or old[name] != value}
