"""AIDX that comes a message at a time: what was said of each leg is kept, and the turns are made from that."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from gateplan.formats.aidx_terms import LegId
from gateplan.formats.reading.aidx.legs import Leg, Statement, Update, merge, without_replaced
from gateplan.formats.reading.aidx.messages import read_messages
from gateplan.formats.reading.aidx.movements import movements_at
from gateplan.formats.reading.aidx.passengers import count_in
from gateplan.formats.reading.draft import Draft
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.period import zone_named
from gateplan.formats.reading.reader import draft_of_movements
from gateplan.formats.reading.sources import Source
from gateplan.model.errors import Problem
from gateplan.model.times import parse_time

_PARSERS: Mapping[str, Callable[[str], object]] = {
    "time": parse_time,
    "passengers": partial(count_in, "PaxCount"),
    "seats": partial(count_in, "SeatCapacity"),
}


class Note(NamedTuple):
    """What one message says of one leg. Any sequence of these values will do, as when it has been stored as JSON."""

    sent: float
    sequence: int
    leg: str
    place: str
    statements: Sequence[tuple[Sequence[str], str]]


def read_notes(
    sources: Sequence[Source], encoding: str | None, warnings: list[str], problems: list[Problem]
) -> Iterator[Note]:
    """Raises InvalidInput for a file that cannot be read at all."""
    for message in read_messages(sources, encoding, warnings):
        if message.is_test:
            warnings.append(f'{message.place}: a message with Target="Test" is passed over.')
            continue
        for update in message.updates:
            if update.id is None:
                problems.append(Problem((), update.fault, place=update.place))
            else:
                statements = list(map(_checked, update.statements))
                yield Note(message.sent.timestamp(), message.sequence, str(update.id), update.place, statements)


def _checked(statement: Statement) -> Statement:
    """A value that cannot be read must not replace a good one. Its fault is kept beside that."""
    key, value = statement
    try:
        if value and key[0] in _PARSERS:
            _PARSERS[key[0]](value)
    except ValueError as error:
        return ("unread", *key), str(error)
    return statement


def _unread(leg: Leg) -> Iterator[Problem]:
    for key, fault in leg.under("unread").items():
        if key not in leg.facts or leg.facts[key].order <= fault.order:
            element = f", OperationTime {' '.join(key[1:])}".rstrip() if key[0] == "time" else ""
            yield Problem((), fault.value, leg.name, fault.place + element)


def key_of(leg: str) -> str:
    """The same for every spelling of a leg."""
    return str(known.key) if (known := LegId.from_text(leg)) else leg


def with_note(notes: Iterable[Note], new: Note) -> list[Note]:
    """A leg's notes in the order in which they were sent, without what later ones say again."""
    earlier = [Note(*note) for note in notes]
    if new.sent < 0 and earlier:  # It has no time stamp, so it follows what came before it.
        new = new._replace(sent=earlier[-1].sent, sequence=earlier[-1].sequence)
    kept: list[Note] = []
    said: set[tuple[tuple[str, ...], bool]] = set()
    for note in sorted([*earlier, new], key=lambda note: (note.sent, note.sequence))[::-1]:
        own = [(key, value) for key, value in note.statements if (tuple(key), bool(value)) not in said]
        said |= {(tuple(key), bool(value)) for key, value in own}
        if own or not kept:
            kept.append(note._replace(statements=own))
    return kept[::-1]


def read_feed(legs: Mapping[str, Iterable[Note]], airport: str, options: ReadOptions) -> Draft:
    """The turns, not yet validated. `options` name the gates and the zone."""
    notes = sorted((Note(*note) for its in legs.values() for note in its), key=lambda note: (note.sent, note.sequence))
    ids = {leg: LegId.from_text(leg) for leg in {note.leg for note in notes}}
    updates = (
        Update(ids[note.leg], note.place, [(tuple(key), value) for key, value in note.statements]) for note in notes
    )
    problems: list[Problem] = []
    current, _ = without_replaced(merge(updates, problems))
    movements = list(movements_at(airport, current, zone_named(options.timezone), problems))
    movements.sort(key=lambda movement: (movement.rank, movement.attributes.get(f"{movement.way}_leg", "")))
    draft = draft_of_movements(movements, options)
    draft.unread += [*problems, *(problem for leg in current for problem in _unread(leg))]
    return draft
