"""What the history says that an update did."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import tzinfo
from typing import Any

from gateplan.formats.reading.period import moment_of
from gateplan.live.decisions import decisions_of, differences
from gateplan.live.documents import Document
from gateplan.model.request import TURN_TIMES, in_words
from gateplan.validation.documents import id_of
from gateplan.validation.fields import ascii_safe
from gateplan.validation.reports import PINS

_MOST_NAMED = 5
_LONGEST_VALUE = 20
_IN_WORDS = {
    "actual_arrival": "on block",
    "actual_departure": "off block",
    "actual_gate": "on stand",
    "now": "time set to",
}


def of_changes(changes: Document, zone: tzinfo) -> str:
    """They may be at fault inside their lists."""
    parts = list(_parts(changes, zone))
    more = [f"and {len(parts) - _MOST_NAMED:,} more"] if len(parts) > _MOST_NAMED else []
    return ascii_safe("; ".join([*parts[:_MOST_NAMED], *more])) or "No changes"


def of_setup(old: Document, new: Document) -> str:
    return f"Set-up: {', '.join(name for name in old | new if old.get(name) != new.get(name))}"


def of_decisions(old: Document, new: Document, zone: tzinfo) -> str:
    """The policies and places in which two set-ups differ, by name, to follow a summary."""
    found = differences(decisions_of(old, zone), decisions_of(new, zone))
    parts = [f"{one.kind} {one.name!r} {change}" for one, change in found if one.kind not in ("setting", "weight")]
    more = [f"and {len(parts) - _MOST_NAMED:,} more"] if len(parts) > _MOST_NAMED else []
    return ascii_safe("".join(f"; {part}" for part in [*parts[:_MOST_NAMED], *more]))


def _parts(changes: Document, zone: tzinfo) -> Iterator[str]:
    if changes.get("setup"):
        yield f"Set-up: {', '.join(_settings(changes['setup']))}"
    for name, value in changes.items():
        if name in ("turns", "gates"):
            yield from (_entry(item, "gate " if name == "gates" else "", zone) for item in value or ())
        elif name == "facilities":
            yield from (_entry(item, "facility ", zone) for item in value or ())
        elif name == "removed_facilities":
            yield from (f"facility {id_of(item) or item} removed" for item in value or ())
        elif name in ("cancelled", "removed_gates"):
            yield from (f"{item} cancelled" if name == "cancelled" else f"gate {item} removed" for item in value or ())
        elif name == "acknowledged":
            for item in value or ():
                yield f"{' '.join([item['code'], *(item.get('turns') or ())[:_MOST_NAMED]])} acknowledged"
        elif value and name == "now":
            yield _field(name, value, zone)
        elif value and name == "afresh":
            yield "planned afresh"
        elif value and name not in ("setup", "note", "solver", "confirm_now"):
            yield f"{name}: {len(value):,}" if isinstance(value, list) else f"{name}: {value}"


def _settings(setup: Document) -> Iterator[str]:
    for name, part in setup.items():
        yield from (f"{name}.{key}" for key in part) if isinstance(part, dict) and part else [name]


def _entry(item: Any, kind: str, zone: tzinfo) -> str:
    if not (name := id_of(item)):
        return f"{kind or 'turn '}without an id"
    given = {key: value for key, value in item.items() if key != "id"}
    is_brief = len(given) < _MOST_NAMED  # All the values of a whole turn would be too much to read.
    fields = dict.fromkeys(
        _pin(value) if key in PINS else _field(key, value, zone) if is_brief else key for key, value in given.items()
    )
    return f"{kind}{name}: {', '.join(fields)}".removesuffix(": ")


def _field(key: str, value: Any, zone: tzinfo) -> str:
    """With its new value, where that is short. Times are the airport's."""
    with suppress(AttributeError, IndexError, KeyError, TypeError, ValueError):
        if key in (*TURN_TIMES, "now"):
            return f"{_IN_WORDS.get(key, key)} {_stamp(value, zone)}"
        if key == "actual_tows":
            return f"towed to {value[-1]['gate'] or 'the apron':.{_LONGEST_VALUE}} {_stamp(value[-1]['time'], zone)}"
        if key in ("pinned_facilities", "actual_facilities") and value:
            verb = "pinned to" if key == "pinned_facilities" else "at"
            said = (f"{verb} {in_words(kind)} {name}" if name else f"{kind} cleared" for kind, name in value.items())
            return ", ".join(said)
        if key == "closures":
            periods = [f"{_stamp(one['start'], zone)} to {_stamp(one['end'], zone)}" for one in value or ()]
            if len(periods) > _MOST_NAMED:
                return f"{len(periods):,} closures"
            return f"closed {' and '.join(periods)}" if periods else "no closures"
    if value is None:
        return f"{key} cleared"
    return (
        key
        if isinstance(value, dict | list) or len(str(value)) > _LONGEST_VALUE
        else f"{_IN_WORDS.get(key, key)} {value}"
    )


def _stamp(text: str, zone: tzinfo) -> str:
    moment = moment_of(text, zone).astimezone(zone)
    return f"{moment.day} {moment:%b %H:%M}"


def _pin(value: Any) -> str:
    if isinstance(value, dict) and value:
        return "pinned to " + ", ".join(f"{gate} ({part})" for part, gate in value.items())
    return f"pinned to {value}" if value else "unpinned"
