"""The parts of the turns that may be towed, and the stays that a gate for each part makes of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import compress, groupby
from typing import Any

from gateplan.model.request import PARTS, Gate, Request, Stay, Towing, Turn
from gateplan.scoring import selection

Places = tuple[Gate | None, Gate | None, Gate | None]
"""A turn's arrival, parking and departure gate. None is the apron."""
ENDS = ("arrival", "departure")
_NEVER, _ALWAYS = datetime.min.replace(tzinfo=UTC), datetime.max.replace(tzinfo=UTC)


@dataclass(frozen=True)
class Part:
    name: str
    start: datetime
    end: datetime
    previous_gate: str | None
    """None if it is not known, or was the apron."""
    was_parked_apart: bool
    """For the parking part of a turn that the previous plan towed."""
    has_begun: bool = False


Parts = tuple[Part, Part, Part]


@dataclass(frozen=True, kw_only=True)
class Piece(Turn):
    """Some parts of a turn in a row, with their times. The rules take it as they take a turn that has no parts."""

    parts: tuple[Part, ...]
    enters: bool = True
    leaves: bool = True
    """False where the next part has no gate yet, so that the aircraft may stay on."""


Placed = tuple[Turn, Gate | None]


def parts_of(request: Request) -> dict[str, Parts]:
    """By id, for the turns that have three. For a request that has been through `as_planned`, and kept on it."""
    kept = vars(request)
    if "_parts" not in kept:
        kept["_parts"] = _all_parts(request, request.rules.towing) if request.rules.towing else {}
    parts: dict[str, Parts] = kept["_parts"]
    return parts


def stays_of(turn: Turn, parts: Parts | None, places: Places, known: Sequence[bool] = (True,) * 3) -> list[Placed]:
    """Of the parts that are `known`. A turn without parts is its own stay."""
    if parts is None:
        return [(turn, places[0])]
    stays: list[Placed] = []
    for _, run in groupby(compress(range(3), known), lambda index: (id_of(places[index]), known[:index].count(False))):
        first, last = (indexes := list(run))[0], indexes[-1]
        timed: dict[str, Any] = vars(turn) | {"arrival": parts[first].start, "departure": parts[last].end}
        piece = Piece(
            **timed,
            parts=parts[first : last + 1],
            enters=first == 0 or known[first - 1],
            leaves=last == 2 or known[last + 1],
        )
        stays.append((piece, places[first]))
    return stays


def single_parts(turn: Turn, parts: Parts) -> list[Turn]:
    """Each part as a stay of its own, with the gates of the others still open."""
    return [stays_of(turn, parts, (None,) * 3, [other is part for other in parts])[0][0] for part in parts]


def names_in(stay: Turn) -> tuple[str, ...]:
    """A turn without three parts is an arrival and a departure part at once."""
    return tuple(part.name for part in stay.parts) if isinstance(stay, Piece) else ENDS


def start_of(stay: Turn) -> datetime | None:
    """When it moves in, if that is known."""
    return None if isinstance(stay, Piece) and not stay.enters else stay.arrival


def end_of(stay: Turn) -> datetime | None:
    return None if isinstance(stay, Piece) and not stay.leaves else stay.departure


def ends_in_tow(stay: Turn) -> bool:
    return isinstance(stay, Piece) and stay.leaves and stay.parts[-1].name != "departure"


def is_move(stay: Turn, gate: Gate) -> bool:
    """Whether it counts against `max_moves` there."""
    if not isinstance(stay, Piece):
        return bool(stay.previous_gate) and stay.previous_gate != gate.id
    return any(previous != gate.id for previous in previous_gates(stay))


def previous_gates(stay: Turn) -> list[str]:
    parts: Sequence[Part | Turn] = stay.parts if isinstance(stay, Piece) else (stay,)
    return [part.previous_gate for part in parts if part.previous_gate]


def id_of(gate: Gate | None) -> str | None:
    return gate.id if gate else None


def by_part(stays: Sequence[Stay], cuts: Sequence[datetime]) -> tuple[Stay, Stay, Stay]:
    """The stay of each part. A single tow is taken for the one of the two `cuts` that it is nearer to."""
    if len(stays) == len(PARTS):
        return stays[0], stays[1], stays[2]
    is_early = abs(stays[0].end - cuts[0]) <= abs(stays[0].end - cuts[1])
    return stays[0], stays[-1] if is_early else stays[0], stays[-1]


def _all_parts(request: Request, towing: Towing) -> dict[str, Parts]:
    least, found = timedelta(minutes=towing.min_stay_minutes), {}
    for turn, is_selected in zip(request.turns, selection.of_turns(request).flags(towing.turns), strict=True):
        may_be_towed = is_selected and not turn.pinned_gate and turn.departure - turn.arrival >= least
        if may_be_towed or turn.previous_stays:
            parts, was_towed = _parts(turn, towing, _past(turn, request.now))
            if may_be_towed or was_towed:
                found[turn.id] = parts
    return found


def _past(turn: Turn, now: datetime | None) -> datetime:
    """The moment up to which the turn's plan has come true."""
    if turn.state == "departed":
        return _ALWAYS
    if turn.state == "on_block":
        return now or turn.arrival
    return _NEVER if turn.state or now is None else now


def _parts(turn: Turn, towing: Towing, now: datetime) -> tuple[Parts, bool]:
    """The parts, and whether a tow has happened."""
    after, before = timedelta(minutes=towing.after_arrival_minutes), timedelta(minutes=towing.before_departure_minutes)
    cuts, gates = [turn.arrival + after, turn.departure - before], [turn.previous_gate] * 3
    done: set[int] = set()
    late: set[int] = set()
    if previous := turn.previous_stays:
        stays = by_part(previous, (previous[0].start + after, previous[-1].end - before))
        gates = [stay.gate for stay in stays]
        for cut in (1, 0):
            if stays[cut] is stays[cut + 1]:
                continue
            if turn.arrival < stays[cut].end < turn.departure and stays[cut].end <= now:
                cuts[cut] = stays[cut].end
                done.add(cut)
            elif not done and turn.arrival < now < turn.departure and cuts[cut] <= now:
                cuts[cut] = now  # A tow that is still to come cannot lie in the past.
                late.add(cut)
    # Where the cuts have crossed, the one that is not a fact gives way.
    if not turn.arrival < cuts[0] < cuts[1] < turn.departure:
        if 0 in done | late or not turn.arrival < cuts[1]:
            cuts[1] = _halfway(max(cuts[0], now) if 1 in late else cuts[0], turn.departure)
        else:
            cuts[0] = _halfway(turn.arrival, cuts[1])
    times = (turn.arrival, *cuts, turn.departure)
    arrival, parking, departure = (
        Part(name, start, end, gates[index], index == 1 and bool(previous), start <= now and index - 1 not in late)
        for index, (name, start, end) in enumerate(zip(PARTS, times, times[1:], strict=False))
    )
    return (arrival, parking, departure), bool(done)


def _halfway(start: datetime, end: datetime) -> datetime:
    """In whole minutes from `start`, if there is room for that."""
    half = (end - start) / 2
    return start + (half - half % timedelta(minutes=1) or half)
