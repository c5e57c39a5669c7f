"""The parts of the turns that may be towed, and the stays that a gate for each part makes of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import compress, groupby
from typing import Any

from gateplan.model.facts import stays_so_far
from gateplan.model.request import PARTS, Gate, Request, Stay, Tow, Towing, Turn
from gateplan.validation import selection

Places = tuple[Gate | None, Gate | None, Gate | None]
"""A turn's arrival, parking and departure gate. None is the apron."""
ENDS = ("arrival", "departure")
_MINUTE = timedelta(minutes=1)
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
        kept["_parts"] = _all_parts(request)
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


def overdue_tow(turn: Turn, request: Request) -> Tow | None:
    """The tow that the last plan has for before `now`, unless it is reported or the turn's own delay explains it."""
    now = request.now
    if not (now and request.rules.towing and turn.has_facts and turn.previous_stays) or turn.is_lost:
        return None
    done = len(stays_so_far(turn))
    if not (coming := turn.previous_stays[done:]) or coming[0].start >= now:
        return None
    towing = selection.towing_by_turn(request)[turn.id]
    first, second = _usual_cuts(turn.arrival, turn.departure, towing)
    usual = second if done > 1 or _is_for_departure(coming, towing) else first
    return Tow(coming[0].start, coming[0].gate) if usual < now else None


def _all_parts(request: Request) -> dict[str, Parts]:
    if request.rules.towing is None:  # Tows that have happened show all the same.
        towed = (turn for turn in request.turns if turn.actual_tows)
        return {turn.id: parts for turn in towed if (parts := _parts_as_they_were(stays_so_far(turn)))}
    selected, towing_of = (
        selection.of_turns(request).flags(request.rules.towing.turns),
        selection.towing_by_turn(request),
    )
    found = {}
    for turn, is_selected in zip(request.turns, selected, strict=True):
        towing = towing_of[turn.id]
        is_towable = bool(is_selected) and turn.seconds >= 60 * towing.min_stay_minutes
        may_be_towed = is_towable and not turn.pinned_gate
        if turn.has_facts or turn.actual_gate_unknown:
            if not (may_be_towed or turn.actual_tows):
                continue
            if parts := _parts_from_facts(turn, towing, request.now, is_towable):
                found[turn.id] = parts
        elif may_be_towed or turn.previous_stays:
            parts, was_towed = _parts_by_the_clock(turn, towing, _past(turn, request.now))
            if may_be_towed or was_towed:
                found[turn.id] = parts
    return found


def _usual_cuts(arrival: datetime, departure: datetime, towing: Towing) -> tuple[datetime, datetime]:
    after, before = timedelta(minutes=towing.after_arrival_minutes), timedelta(minutes=towing.before_departure_minutes)
    return arrival + after, departure - before


def _parts_from_facts(turn: Turn, towing: Towing, now: datetime | None, is_towable: bool) -> Parts | None:
    """Only a reported tow has happened. The aircraft stays where it is until after `now`, and may be towed then."""
    if turn.is_lost:
        return None
    stays = stays_so_far(turn)
    present, coming = stays[-1], turn.previous_stays[len(stays) :]
    earliest = max(now or present.start, present.start).replace(second=0, microsecond=0) + _MINUTE
    first, second = _usual_cuts(turn.arrival, turn.departure, towing)
    # A tow that is needed or was planned may always follow. Any other must be pinned or allowed by the rules, and
    # come before the aircraft should be at its departure gate.
    is_called_for = present.gate is None or bool(coming)
    may_go_on = is_called_for or (earliest <= second and (is_towable or bool(turn.pinned_parts)))
    has_room = len(stays) < len(PARTS) and earliest + _MINUTE < turn.departure
    if not (turn.state == "on_block" and stays[0].gate and may_go_on and has_room):
        return _parts_as_they_were(stays)
    last_gate = coming[-1].gate if coming else present.gate
    if len(stays) == 2:
        cuts = present.start, max(second, earliest)
        return _three_parts(stays, cuts, (stays[0].gate, present.gate, last_gate), is_towed=True, begun=2)
    if earliest >= second:
        parking_gate = last_gate
    elif not coming or _is_for_departure(coming, towing):
        parking_gate = present.gate
    else:
        parking_gate = coming[0].gate
    first = max(min(first, turn.departure - 2 * _MINUTE), earliest)  # Also a short stay needs room for three parts.
    gates = present.gate, parking_gate, last_gate
    return _three_parts(stays, (first, max(second, first + _MINUTE)), gates, is_towed=bool(coming), begun=1)


def _is_for_departure(coming: Sequence[Stay], towing: Towing) -> bool:
    """Whether the only tow to come is the one before the departure, and not the one after the arrival."""
    return len(coming) == 1 and coming[0].start > _usual_cuts(coming[0].start, coming[0].end, towing)[1] - _MINUTE


def _parts_as_they_were(stays: Sequence[Stay]) -> Parts | None:
    """For a turn that cannot be towed any more. None if it ends on the apron, where a plan has all of it or none."""
    if stays[-1].gate is None:
        return None
    first = stays[0].end if len(stays) > 1 else _halfway(stays[0].start, stays[0].end)
    second = stays[1].end if len(stays) > 2 else _halfway(first, stays[-1].end)
    gates = stays[0].gate, stays[len(stays) // 2].gate, stays[-1].gate
    return _three_parts(stays, (first, second), gates, is_towed=len(stays) > 1, begun=3)


def _three_parts(
    stays: Sequence[Stay], cuts: tuple[datetime, datetime], gates: Sequence[str | None], *, is_towed: bool, begun: int
) -> Parts:
    times = (stays[0].start, *cuts, stays[-1].end)
    arrival, parking, departure = (
        Part(name, times[index], times[index + 1], gates[index], is_towed and name == "parking", index < begun)
        for index, name in enumerate(PARTS)
    )
    return arrival, parking, departure


def _past(turn: Turn, now: datetime | None) -> datetime:
    """The moment up to which the turn's plan has come true."""
    if turn.state == "departed":
        return _ALWAYS
    if turn.state == "on_block":
        return now or turn.arrival
    return _NEVER if turn.state or now is None else now


def _parts_by_the_clock(turn: Turn, towing: Towing, now: datetime) -> tuple[Parts, bool]:
    """Without facts, a tow is taken to have happened once its time has passed. Also gives whether one has."""
    cuts, gates = list(_usual_cuts(turn.arrival, turn.departure, towing)), [turn.previous_gate] * 3
    done: set[int] = set()
    late: set[int] = set()
    if previous := turn.previous_stays:
        stays = by_part(previous, _usual_cuts(previous[0].start, previous[-1].end, towing))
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
