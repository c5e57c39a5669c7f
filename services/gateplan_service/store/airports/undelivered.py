"""What an airport's webhook tells: all that has happened since the last version that was delivered."""

from typing import Any

from gateplan_service.store.connection import Store, key, unpack

Document = dict[str, Any]

# A receiver that is further behind gets several messages, so that none outgrows what it accepts.
VERSIONS_A_MESSAGE = 200


def undelivered(store: Store, code: str) -> Document | None:
    stored = store.redis.zrange(key("airport", code, "undelivered"), 0, VERSIONS_A_MESSAGE - 1)
    return {"airport": code} | merged([unpack(entry) for entry in stored]) if stored else None


def merged(entries: list[Document]) -> Document:
    """The newest of these history entries, with the lists of all.

    Moves are listed one after the other, not netted: a receiver may have acted on a message whose answer was lost,
    and must then hear of a move back too. A turn that came and went stands in the list for what it did last.
    """
    is_there: dict[str, bool] = {}
    for entry in entries:
        is_there |= dict.fromkeys(entry["added"], True) | dict.fromkeys(entry["removed"], False)
    facility_moves = [move for entry in entries for move in entry.get("facility_moves", ())]
    return entries[-1] | {
        **({"facility_moves": facility_moves} if facility_moves else {}),
        "from_version": entries[0]["from_version"],
        "updates": [update for entry in entries for update in entry["updates"]],
        "moves": [move for entry in entries for move in entry["moves"]],
        "added": [turn for turn in is_there if is_there[turn]],
        "removed": [turn for turn in is_there if not is_there[turn]],
    }
