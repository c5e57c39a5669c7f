"""What the history says that an update did."""

from collections.abc import Iterator
from typing import Any

from gateplan.model.documents import id_of
from gateplan.model.fields import ascii_safe
from gateplan_service.airports.state import Document, is_pin

_MOST_NAMED = 5


def of_changes(changes: Document) -> str:
    """They may be at fault inside their lists."""
    parts = list(_parts(changes))
    more = [f"and {len(parts) - _MOST_NAMED:,} more"] if len(parts) > _MOST_NAMED else []
    return ascii_safe("; ".join([*parts[:_MOST_NAMED], *more])) or "No changes"


def of_setup(old: Document, new: Document) -> str:
    return f"Set-up: {', '.join(name for name in old | new if old.get(name) != new.get(name))}"


def _parts(changes: Document) -> Iterator[str]:
    if changes.get("setup"):
        yield f"Set-up: {', '.join(changes['setup'])}"
    for name, value in changes.items():
        if name in ("turns", "gates"):
            yield from (_entry(item, "gate " if name == "gates" else "") for item in value or ())
        elif name in ("cancelled", "removed_gates"):
            yield from (f"{item} cancelled" if name == "cancelled" else f"gate {item} removed" for item in value or ())
        elif value and name not in ("setup", "note", "solver"):
            yield f"{name}: {len(value):,}" if isinstance(value, list) else f"{name}: {value}"


def _entry(item: Any, kind: str) -> str:
    if not (name := id_of(item)):
        return f"{kind or 'turn '}without an id"
    fields = dict.fromkeys(_field(key, value) for key, value in item.items() if key != "id")
    return f"{kind}{name}: {', '.join(fields)}"


def _field(key: str, value: Any) -> str:
    if not is_pin(key):
        return key
    if isinstance(value, dict) and value:
        return "pinned to " + ", ".join(f"{gate} ({part})" for part, gate in value.items())
    return f"pinned to {value}" if value else "unpinned"
