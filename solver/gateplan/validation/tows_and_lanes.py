"""The checks on tows and taxilanes that span several fields of a request."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise
from typing import Any

from gateplan.model import limits
from gateplan.model.errors import Path
from gateplan.model.request import Stay, Towing, merged

Fields = dict[str, Any]
Faults = Iterator[tuple[Path, str]]


def lane_faults(gates: Sequence[Fields]) -> Faults:
    known, blocks = {gate.get("id") for gate in gates}, 0
    for index, gate in enumerate(gates):
        for key in ("blocks_entry", "blocks_exit"):
            blocks += len(gate.get(key, ()))
            for place, other in enumerate(gate.get(key, ())):
                if other is not None and other == gate.get("id"):
                    yield ("gates", index, key, place), f"Gate {other} cannot block itself."
                elif other is not None and other not in known:
                    yield ("gates", index, key, place), f"Blocks an unknown gate, {other!r}."
    if blocks > limits.MAX_BLOCKS:
        yield ("gates",), f"The gates block more than {limits.MAX_BLOCKS:,} entries and exits in all."
    lanes = {lane for gate in gates for key in ("lanes", "lanes_in", "lanes_out") for lane in gate.get(key, ())}
    if len(lanes) > limits.MAX_LANES:
        yield ("gates",), f"The gates name more than {limits.MAX_LANES:,} lanes in all."


def previous_stay_faults(turn: Fields, path: Path) -> Faults:
    stays = [stay or {} for stay in turn.get("previous_stays", ())]
    if stays and turn.get("previous_apron"):
        yield (*path, "previous_apron"), "The turn has previous_stays, so it was not on the apron."
    for place, (before, after) in enumerate(pairwise(stays), 1):
        if "end" in before and "start" in after and after["start"] < before["end"]:
            message = f"Must not come before the end of the stay before it, {before['end'].isoformat()}."
            yield (*path, "previous_stays", place, "start"), message


def without_parts(turn: Fields, towing: Mapping[str, Any] | None) -> str | None:
    """Why the turn cannot have three parts, as far as that is plain without its selector."""
    if towing is None:
        return "Towing is off, so the turn has no parts. Set rules.towing, or use pinned_gate."
    own = ((exception or {}).get("min_stay_minutes") for exception in towing.get("exceptions") or ())
    least = min([towing.get("min_stay_minutes") or Towing.min_stay_minutes, *filter(None, own)])
    if {"arrival", "departure"} <= turn.keys() and turn["departure"] - turn["arrival"] < timedelta(minutes=least):
        return (
            f"The turn stays less than rules.towing.min_stay_minutes, {least:g}, so it has no parts. Use pinned_gate."
        )
    return None


def previous_places(turn: Fields) -> Fields:
    """`previous_gate` is where it arrives, and outranks the first stay's gate. One stay alone is no tow."""
    first, *rest = (Stay(**stay) for stay in turn["previous_stays"])
    gate = turn.get("previous_gate", first.gate)
    stays = merged((replace(first, gate=gate), *rest))
    if len(stays) > 1:
        return {"previous_gate": gate, "previous_stays": stays}
    return {"previous_gate": gate, "previous_stays": (), "previous_apron": gate is None}
