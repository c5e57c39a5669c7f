"""What differs between two plans of one airport."""

from collections.abc import Iterable, Mapping
from typing import Any

from gateplan.live.documents import Document

_NO_SETTINGS = {"airport", "turns", "gates", "now", "solver", "afresh", "warnings", "alerts"}


def places_in(result: Document | None) -> dict[str, list[str | None]]:
    """By turn, its gate, or each of its gates if it is towed. None is the apron."""
    assignments = result["assignments"] if result else ()
    return {item["turn"]: [stay["gate"] for stay in item.get("stays") or [item]] for item in assignments}


def between_places(old: Document, new: Document) -> dict[str, list[Any]]:
    """A move has the gates that the turn arrives at, which are the same if only its tows have changed."""
    moved = (turn for turn in new if turn in old and old[turn] != new[turn])
    return {
        "moves": [{"turn": turn, "from": old[turn][0], "to": new[turn][0]} for turn in moved],
        "added": [turn for turn in new if turn not in old],
        "removed": [turn for turn in old if turn not in new],
    }


def facilities_in(result: Document | None) -> dict[str, Document]:
    """By turn, and then by kind."""
    return {
        item["turn"]: item["facilities"] for item in (result["assignments"] if result else ()) if "facilities" in item
    }


def between_facilities(old: Mapping[str, Document], new: Mapping[str, Document]) -> dict[str, list[Any]]:
    """Empty for an airport without facilities. A turn that has just been added has no moves."""
    moves = [
        {"turn": turn, "kind": kind, "from": old[turn].get(kind), "to": facilities.get(kind)}
        for turn, facilities in new.items()
        if old.get(turn, facilities) != facilities
        for kind in old[turn] | facilities
        if old[turn].get(kind) != facilities.get(kind)
    ]
    return {"facility_moves": moves} if new else {}


def between(old: Document, new: Document) -> Document:
    """Each has a `request` and a `result`, which may be None."""
    first, second = (_as_set_up(plan["request"] or {}) for plan in (old, new))
    settings = (first.keys() | second.keys()) - _NO_SETTINGS
    return between_places(places_in(old["result"]), places_in(new["result"])) | {
        **between_facilities(facilities_in(old["result"]), facilities_in(new["result"])),
        "from_version": old.get("version"),
        "to_version": new.get("version"),
        "turns": _changed(first.get("turns", ()), second.get("turns", ())),
        "gates": _changed(first.get("gates", ()), second.get("gates", ()), with_new=True),
        "settings": sorted(name for name in settings if first.get(name) != second.get(name)),
        "figures": {"from": _figures(old["result"]), "to": _figures(new["result"])},
    }


def _as_set_up(request: Document) -> Document:
    """A short re-plan gives the apron a weight of its own accord."""
    return request and request | {"weights": request["weights"] | {"apron": None}}


def _changed(old: Iterable[Document], new: Iterable[Document], *, with_new: bool = False) -> list[Document]:
    before, after = ({item["id"]: item for item in items} for items in (old, new))
    found = []
    for name in (name for name in before | after if with_new or (name in before and name in after)):
        first, second = before.get(name, {}), after.get(name, {})
        fields = [key for key in first | second if first.get(key) != second.get(key) and "previous_" not in key]
        if fields:
            found.append(
                {
                    "id": name,
                    "from": {key: first.get(key) for key in fields},
                    "to": {key: second.get(key) for key in fields},
                }
            )
    return found


def _figures(result: Document | None) -> Document:
    metrics = result["metrics"] if result else {}
    return {name: value for name, value in metrics.items() if isinstance(value, int | float)}
