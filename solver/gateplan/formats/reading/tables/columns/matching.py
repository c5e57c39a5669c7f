"""Decides which column gives which field: by the user's mapping, then by header, then by the values."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import cast

from gateplan.formats.reading.cells import code_of, items_of, squash, text_of
from gateplan.formats.reading.movements import Status
from gateplan.formats.reading.tables.columns import vocabulary
from gateplan.formats.reading.tables.columns.clues import (
    codeshares_by_remarks,
    direction_by_name,
    linked_flights_by_values,
    operating_flights_by_values,
    registrations_by_values,
    times_by_values,
)
from gateplan.formats.reading.tables.columns.dates import join_date_parts
from gateplan.formats.reading.tables.columns.layout import OWN_ATTRIBUTE, TIME_FIELDS, Column, Layout
from gateplan.formats.reading.tables.columns.mapping import Choice
from gateplan.formats.reading.tables.columns.periods import find_period
from gateplan.formats.reading.tables.columns.stamps import stamp_of
from gateplan.formats.reading.tables.columns.statuses import FLAG_FIELDS, STATUS_FIELDS, settle_statuses
from gateplan.formats.reading.tables.columns.vocabulary import HEADERS, LOOSE_TIME_RANK
from gateplan.formats.reading.tables.columns.weekdays import find_weekdays
from gateplan.model.aircraft.sizes import aircraft_size, is_mixed_family
from gateplan.model.errors import Problem
from gateplan.model.sectors import SECTORS

Claim = tuple[int, Column]
"""With the rank of the header; lower is better."""

# Where a row leaves the best column empty, as with an actual time, the next best steps in.
_WITH_FALLBACK = (*TIME_FIELDS, *STATUS_FIELDS, *FLAG_FIELDS, "flight", "arrival_flight", "departure_flight")
# All statuses count. The others only add detail, which is not worth a refusal.
_DETAILS = ("origin", "destination", "other_airport", "codeshare", "operating_airline", "zone")
_NEVER_AMBIGUOUS = (*STATUS_FIELDS, *FLAG_FIELDS, *_DETAILS, "stay", "weekdays", "linked_flight", "linked_airline")
_DURATION = re.compile(r"\d\d?:[0-5]\d(:00)?")
_DATE_OF = {"arrival": "arrival_date", "departure": "departure_date", "time": "date"}


def _is_sector(cell: object) -> bool:
    return all(squash(item) in SECTORS for item in items_of(cell, ()))


def _is_direction(cell: object) -> bool:
    """Under a vague header, S and L are sizes and I is international."""
    return (word := squash(text_of(cell))) in vocabulary.DIRECTIONS and word not in ("s", "l", "i", "o")


def _is_aircraft(cell: object) -> bool:
    return any(aircraft_size(item) is not None or is_mixed_family(item) for item in items_of(code_of(cell), ()))


_FITS: dict[str, Callable[[object], bool]] = {
    "direction": _is_direction,
    "size": lambda cell: vocabulary.size_of(text_of(cell)) is not None,
    "remote": lambda cell: squash(text_of(cell)) in vocabulary.REMOTE,
    **dict.fromkeys(("aircraft", "departure_aircraft"), _is_aircraft),
    **dict.fromkeys(("attributes.sector", "attributes.arrival_sector", "attributes.departure_sector"), _is_sector),
}


def assign_fields(layout: Layout, choices: Sequence[Choice], counts_each_way: bool = False) -> list[Problem]:
    """Fills `layout.fields`. The problems are the fields that several columns have an equal claim to."""
    problems: list[Problem] = []
    for choice in (choice for choice in choices if layout.kind in choice.kinds):
        if columns := columns_of(choice, layout):
            layout.fields.setdefault(choice.field, []).append(columns[0])
            problems += _ambiguity(layout, choice.field, columns)
        elif not choice.header:
            layout.turned_off.add(choice.field)
    layout.chosen = set(layout.fields)
    layout.status_words = {squash(one.header): cast(Status, one.field) for one in choices if "statuses" in one.kinds}
    settled = layout.chosen | layout.turned_off
    claims = _claims(layout)
    problems += (
        problem for field in claims if field not in settled for problem in _award(layout, field, claims[field])
    )
    if layout.kind == "gates":
        _mark_own_attributes(layout, choices)
    # The aircraft types come first, as sizes are held against them.
    vague = [column for column in layout.spare_columns if vocabulary.vague_fields(column.header)]
    for column in sorted(vague, key=lambda column: _share(column, "aircraft") < 0.5):
        if field := _by_values(layout, column, settled):
            layout.fields[field] = [column]
    if layout.kind == "turns":
        join_date_parts(layout)
        settle_statuses(layout, settled)
        times_by_values(layout)
        direction_by_name(layout)
        operating_flights_by_values(layout)
        codeshares_by_remarks(layout)
        linked_flights_by_values(layout)
        registrations_by_values(layout)
        find_weekdays(layout)
        find_period(layout)
    _drop_needless(layout, settled | ({"arriving_passengers", "departing_passengers"} if counts_each_way else set()))
    return problems


def _mark_own_attributes(layout: Layout, choices: Sequence[Choice]) -> None:
    """A column that is called attributes.NAME, by its header or by --map, says what the gate is."""
    mapped = {choice.field for choice in choices if "gates" in choice.kinds and "attribute" in choice.written.lower()}
    for field, columns in list(layout.fields.items()):
        if "." in field and (field in mapped or columns[0].header.lower().startswith("attributes.")):
            layout.fields[OWN_ATTRIBUTE + field.removeprefix("attributes.")] = columns


def columns_of(choice: Choice, layout: Layout) -> list[Column]:
    """The columns that the choice may mean. Its exact spelling outranks a loose one."""
    columns = [column for column in layout.columns if choice.names(column.header) or choice.names(column.label)]
    exact = [column for column in columns if choice.header in (column.header, column.label)]
    return exact or columns


def _claims(layout: Layout) -> dict[str, list[Claim]]:
    """The columns whose headers mean each field, corrected where the values say otherwise."""
    meant = {column: column.meaning[:2] for column in layout.spare_columns if column.meaning}
    timed = Counter(field for field, _ in meant.values() if field in _DATE_OF)
    days = {column for column, (field, _) in meant.items() if field in _DATE_OF and _holds_only_days(column)}
    claims = defaultdict(list)
    for column, (field, rank) in meant.items():
        # Beside columns with times, a workbook's column of days is one where every time is midnight.
        if column in days and (timed[field] > 1 or len(days) == timed.total()):
            field = _DATE_OF[field]
        elif field in ("arrival", "departure") and rank >= LOOSE_TIME_RANK:
            if any(other not in days and its == field and its_rank < rank for other, (its, its_rank) in meant.items()):
                continue
        elif field == "id" and layout.kind == "turns" and _holds_durations(column):
            field = "stay"  # As under "Turnaround".
        elif field == "aircraft" and _share(column, "size") == 1:
            field = "size"
        elif field in _ONLY_IF and not _ONLY_IF[field](layout, column):
            continue
        claims[field].append((rank, column))
    return claims


def _is_numeric(layout: Layout, column: Column) -> bool:
    """Priorities such as "high" are passed over."""
    values = [cell for cell in column.cells if cell is not None]
    if values and 2 * sum(code_of(cell).isdigit() and code_of(cell) != "0" for cell in values) <= len(values):
        cause = f"{column.header!r} is ignored, as a priority is a whole number from 1, and higher counts more"
        layout.warnings.append(f"{layout.table.place}: {cause}.")
        return False
    return True


def _is_of_the_aircraft(layout: Layout, column: Column) -> bool:
    """A turn's plain "Length" may be that of its stay."""
    has_unit = re.search(r"(?<![a-z])(m|ft)\W*$", column.header, re.IGNORECASE)
    senses = column.sense.union(*(other.sense & {"wingspan"} for other in layout.columns))
    return layout.kind == "gates" or bool(has_unit or senses & {"aircraft", "wingspan"})


_ONLY_IF = {"priority": _is_numeric, "length": _is_of_the_aircraft}


def _holds_durations(column: Column) -> bool:
    filled = (cell for cell in column.cells if cell is not None)
    return not column.is_empty and all(_DURATION.fullmatch(str(cell)) for cell in filled)


def _holds_only_days(column: Column) -> bool:
    days = 0
    for cell in column.cells:
        with suppress(ValueError):
            stamp = stamp_of(cell)
            if stamp.day is None or stamp.clock is not None:
                return False
            days += 1
    return days > 0


def _award(layout: Layout, field: str, claims: list[Claim]) -> Iterator[Problem]:
    claims = sorted([claim for claim in claims if not claim[1].is_empty] or claims[:1], key=lambda claim: claim[0])
    rank, best = claims[0]
    # A row that has only a departure fills only that side.
    sides = [best, *(column for _, column in claims[1:] if "arrival" in best.sense and "departure" in column.sense)]
    if field == "passengers":  # An actual count may not be in yet.
        sides += (column for its_rank, column in claims if its_rank > rank and "actual" in best.sense)
    layout.fields[field] = [column for _, column in claims] if field in _WITH_FALLBACK else sides
    if field not in _NEVER_AMBIGUOUS:
        yield from _ambiguity(layout, field, [column for its_rank, column in claims if its_rank == rank])


def _ambiguity(layout: Layout, field: str, equals: list[Column]) -> Iterator[Problem]:
    best = equals[0]
    if rivals := [column for column in equals if column.cells != best.cells]:
        named = " and ".join(column.name for column in (best, *rivals))
        option = f"--map '{layout.kind[:-1]}.{field}={best.label}'"
        message = f"Columns {named} could each be the {field}, which is ambiguous. Choose one, as in {option}."
        yield Problem((), message, place=layout.table.place)


def _by_values(layout: Layout, column: Column, settled: set[str]) -> str | None:
    options = vocabulary.vague_fields(column.header)
    if any(column.header == other.header for other in layout.fields.get("aircraft", ())):
        options = [*options, "departure_aircraft"]
    free = [field for field in options if field in HEADERS[layout.kind] and field not in {*layout.fields, *settled}]
    # A and D are also sizes. They are directions where no row has both of its times.
    if "direction" in free and _has_whole_turns(layout) and all(len(text_of(cell)) < 2 for cell in column.cells):
        free.remove("direction")
    # D also means domestic, N non-Schengen and M a medium wake. None of these may shrink or swell an aircraft.
    if "size" in free and layout.kind == "turns" and _belies_the_aircraft(layout, column):
        free.remove("size")
    # Under "Flight type", C is a charter and F a freighter.
    if "size" in free and "aircraft" in layout.fields and "flight" in vocabulary.sense_of_vague(column.header):
        free.remove("size")
    if "direction" in free and _holds_both_directions(layout, column):
        return "direction"
    best = max(free, key=lambda field: _share(column, field), default=None)
    share = _share(column, best) if best else 0
    if 0 < share < 0.5:
        cause = f"{column.header!r} is ignored, as most of its values are not understood"
        layout.warnings.append(f"{layout.table.place}: {cause}. If it gives the {best}, say so with --map.")
    # Half is enough, so that a mistyped value is reported and does not make the column vanish.
    return best if share >= 0.5 else None


def _holds_both_directions(layout: Layout, column: Column) -> bool:
    """Even L and S, or I and O, are directions where nothing else tells what a row's one time is."""
    ways = {vocabulary.DIRECTIONS.get(squash(text_of(cell))) for cell in set(column.cells)}
    is_untold = layout.fields.keys().isdisjoint(("arrival", "departure", "origin", "destination"))
    return is_untold and ways == {"arrival", "departure"} and "leg" in vocabulary.sense_of_vague(column.header)


def _has_whole_turns(layout: Layout) -> bool:
    return any(None not in (layout.cell(row, "arrival"), layout.cell(row, "departure")) for row in layout.rows)


def _belies_the_aircraft(layout: Layout, column: Column) -> bool:
    pairs = {(layout.cell(row, "aircraft"), column.cells[row]) for row in layout.rows}
    sizes = ({aircraft_size(code_of(aircraft)), vocabulary.size_of(text_of(cell))} for aircraft, cell in pairs)
    return any(len(both - {None}) > 1 for both in sizes)


def _share(column: Column, field: str) -> float:
    counts = Counter(cell for cell in column.cells if cell is not None)
    return sum(count for cell, count in counts.items() if _FITS[field](cell)) / max(counts.total(), 1)


def _drop_needless(layout: Layout, settled: set[str]) -> None:
    """So that the notes call a column ignored if it has no effect."""
    fields, needless = layout.fields, set()
    counted = [column for way in ("arriving", "departing") for column in fields.get(f"{way}_passengers", ())]
    if (
        "passengers" in fields.keys() - settled
        and _holds_seats(fields["passengers"][0])
        and not all(map(_holds_seats, counted))
    ):
        del fields["passengers"]
    if "passengers" in fields:
        needless |= {"arriving_passengers", "departing_passengers", "transfer_passengers"}
    if "size" in layout.turned_off:
        needless.add("largest_aircraft")
    if "remote" in fields:
        needless.add("contact")
    if "direction" in fields and "time" not in fields and not _holds_directions(fields["direction"][0]):
        needless.add("direction")
    if not fields.keys().isdisjoint(("arrival_flight", "departure_flight")) and "flight" in fields:
        needless |= {"flight"} if "callsign" in fields["flight"][0].sense else set()
    for field in ("airline", "aircraft", "registration"):
        if f"departure_{field}" in fields and field not in {*fields, *settled}:
            fields[field] = fields.pop(f"departure_{field}")
    for field in needless - settled:
        fields.pop(field, None)


def _holds_seats(column: Column) -> bool:
    return not column.sense.isdisjoint(("seats", "max"))


def _holds_directions(column: Column) -> bool:
    return any(squash(text_of(cell)) in vocabulary.DIRECTIONS for cell in set(column.cells))


def keep_scheduled_times(layout: Layout) -> Iterator[Problem]:
    """For --planned. Where no header says "scheduled", it is the least preferred column that says nothing else."""
    for field in filter(layout.fields.__contains__, _DATE_OF):
        timings = {column: column.timing for column in layout.fields[field]}
        scheduled = [column for column, timing in timings.items() if timing == "scheduled"]
        if kept := scheduled or [column for column, timing in timings.items() if timing is None][-1:]:
            layout.fields[field] = kept
        elif field == "time" and not layout.fields.keys().isdisjoint(("arrival", "departure")):
            del layout.fields[field]
        else:
            cause = f"--planned needs scheduled times, but the {field} has only {layout.fields[field][-1].header!r}."
            yield Problem((), f"{cause} Name their column with --map {field}=HEADER.", place=layout.table.place)
