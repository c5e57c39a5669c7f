"""Writes into a turn what has happened to it, apart from what is planned."""

from datetime import datetime
from typing import Any

from gateplan.formats.reading.movements import Movement, Turnaround
from gateplan.formats.reading.turns.states import is_reported

_FACTS = ("actual_arrival", "actual_departure", "actual_gate", "actual_gate_unknown", "actual_tows", "state")


def add_facts(turn: dict[str, Any], turnaround: Turnaround, now: datetime | None) -> None:
    """An aircraft that is only taken to have left has no state, and gets none: they would keep it on block."""
    if turn.get("state") not in ("on_block", "departed") or not is_reported(turnaround, now):
        return
    for movement in turnaround:
        if movement.has_happened(now) and movement.way not in movement.faults:
            turn[f"actual_{movement.way}"] = movement.times["actual"]
    first, last = turnaround[0], turnaround[-1]
    if first.actual_gate_unknown:
        turn["actual_gate_unknown"] = True
        turn.pop("previous_gate", None)
        turn.pop("previous_stays", None)
    first_stand = _reported_stand(first, has_happened=True)
    last_stand = _reported_stand(last, has_happened=turn["state"] == "departed")
    if stand := first_stand or (last_stand if not first.previous_gate else ""):
        turn["actual_gate"] = stand
    if tows := [tow for tow in first.actual_tows if now is None or tow.time <= now]:
        turn["actual_tows"] = [{"time": tow.time, "gate": tow.gate} for tow in tows]
    elif first_stand and turn["state"] == "departed" and "previous_stays" in turn:
        if _was_flown_so(turnaround, last_stand):
            turn["actual_tows"] = [{"time": one["start"], "gate": one["gate"]} for one in turn["previous_stays"][1:]]
    elif first_stand and last_stand not in ("", first_stand) and turn["state"] == "on_block" and now:
        _tow_to(last_stand, turn, now)


def _reported_stand(movement: Movement, has_happened: bool) -> str:
    return movement.actual_gate or (movement.previous_gate if has_happened and movement.stand_is_as_flown else "")


def _was_flown_so(turnaround: Turnaround, last_stand: str) -> bool:
    """A table's stands are as flown once its row has departed. A feed must report the stand that it left from."""
    return turnaround[0].stand_is_as_flown or last_stand not in ("", turnaround[0].actual_gate)


def _tow_to(stand: str, turn: dict[str, Any], now: datetime) -> None:
    """It is reported at its departure's stand, but not since when. That is taken to be mid-stay at the latest."""
    if "arrival" in turn and "departure" in turn and turn["arrival"] < now:
        halfway = turn["arrival"] + (turn["departure"] - turn["arrival"]) / 2
        time = halfway.replace(microsecond=0) if turn["arrival"] < halfway < now else now
        turn["actual_tows"] = [{"time": time, "gate": stand}]


def as_scheduled(turn: object) -> object:
    """A turn of a JSON request as --planned reads it."""
    if not isinstance(turn, dict):
        return turn
    timetable = {way: time for way in ("arrival", "departure") if (time := turn.get(f"scheduled_{way}"))}
    return {key: value for key, value in turn.items() if key not in (*_FACTS, "actual_facilities")} | timetable
