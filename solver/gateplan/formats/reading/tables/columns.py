"""Decides which column gives which field: by the user's mapping, then by header, then by the values."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from gateplan.formats.reading.cells import code_of, folded, items_of, squash, text_of
from gateplan.formats.reading.spelling import SECTORS, Traits
from gateplan.formats.reading.tables import vocabulary
from gateplan.formats.reading.tables.layout import TIME_FIELDS, Column, Layout
from gateplan.formats.reading.tables.mapping import Choice
from gateplan.formats.reading.tables.stamps import stamp_of
from gateplan.formats.reading.tables.vocabulary import BOOKKEEPING, HEADERS, LOOSE_TIME_RANK
from gateplan.model.errors import Problem
from gateplan.model.sizes import aircraft_size, is_mixed_family

Claim = tuple[int, Column]
"""With the rank of the header; lower is better."""

# Where a row leaves the best column empty, as with an actual time, the next best steps in.
_WITH_FALLBACK = (*TIME_FIELDS, "flight")
_DATE_OF = {"arrival": "arrival_date", "departure": "departure_date", "time": "date"}


def _is_sector(cell: object) -> bool:
    return all(squash(item) in SECTORS for item in items_of(cell, ()))


def _is_aircraft(cell: object) -> bool:
    return any(aircraft_size(item) is not None or is_mixed_family(item) for item in items_of(code_of(cell), ()))


_FITS: dict[str, Callable[[object], bool]] = {
    "direction": lambda cell: squash(text_of(cell)) in vocabulary.DIRECTIONS,
    "size": lambda cell: vocabulary.size_of(text_of(cell)) is not None,
    "remote": lambda cell: squash(text_of(cell)) in vocabulary.REMOTE,
    "aircraft": _is_aircraft,
    **dict.fromkeys(("attributes.sector", "attributes.arrival_sector", "attributes.departure_sector"), _is_sector),
}


def assign_fields(layout: Layout, choices: Sequence[Choice]) -> list[Problem]:
    """Fills `layout.fields`. The problems are the fields that several columns have an equal claim to."""
    problems: list[Problem] = []
    for choice in (choice for choice in choices if layout.kind in choice.kinds):
        if columns := columns_of(choice, layout):
            layout.fields.setdefault(choice.field, []).append(columns[0])
            problems += _ambiguity(layout, choice.field, columns)
        elif not choice.header:
            layout.turned_off.add(choice.field)
    settled = {*layout.fields, *layout.turned_off}
    claims = _claims(layout)
    problems += (
        problem for field in claims if field not in settled for problem in _award(layout, field, claims[field])
    )
    # The aircraft types come first, as sizes are held against them.
    vague = [column for column in layout.spare_columns if vocabulary.vague_fields(column.header)]
    for column in sorted(vague, key=lambda column: _share(column, "aircraft") < 0.5):
        if field := _by_values(layout, column, settled):
            layout.fields[field] = [column]
    _drop_needless(layout, settled)
    return problems


def columns_of(choice: Choice, layout: Layout) -> list[Column]:
    """The columns that the choice may mean. Its exact spelling outranks a loose one."""
    columns = [column for column in layout.columns if choice.names(column.header) or choice.names(column.label)]
    exact = [column for column in columns if choice.header in (column.header, column.label)]
    return exact or columns


def _claims(layout: Layout) -> dict[str, list[Claim]]:
    """The columns whose headers mean each field, corrected where the values say otherwise."""
    meant = {
        column: found for column in layout.spare_columns if (found := vocabulary.field_of(column.header, layout.kind))
    }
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
        elif field == "aircraft" and _share(column, "size") == 1:
            field = "size"
        claims[field].append((rank, column))
    return claims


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
    layout.fields[field] = [column for _, column in claims] if field in _WITH_FALLBACK else [best]
    yield from _ambiguity(layout, field, [column for its_rank, column in claims if its_rank == rank])


def _ambiguity(layout: Layout, field: str, equals: list[Column]) -> Iterator[Problem]:
    best = equals[0]
    if rivals := [column for column in equals if column.cells != best.cells]:
        named = " and ".join(f"{column.letter} {column.label!r}" for column in (best, *rivals))
        option = f"--map '{layout.kind[:-1]}.{field}={best.label}'"
        message = f"Columns {named} could each be the {field}, which is ambiguous. Choose one, as in {option}."
        yield Problem((), message, place=layout.table.place)


def _by_values(layout: Layout, column: Column, settled: set[str]) -> str | None:
    options = vocabulary.vague_fields(column.header)
    free = [field for field in options if field in HEADERS[layout.kind] and field not in {*layout.fields, *settled}]
    # A and D are also sizes. They are directions where no row has both of its times.
    if "direction" in free and _has_whole_turns(layout) and all(len(text_of(cell)) < 2 for cell in column.cells):
        free.remove("direction")
    # D also means domestic, N non-Schengen and M a medium wake. None of these may shrink or swell an aircraft.
    if "size" in free and layout.kind == "turns" and _belies_the_aircraft(layout, column):
        free.remove("size")
    best = max(free, key=lambda field: _share(column, field), default=None)
    share = _share(column, best) if best else 0
    if 0 < share < 0.5:
        cause = f"{column.header!r} is ignored, as most of its values are not understood"
        layout.warnings.append(f"{layout.table.place}: {cause}. If it gives the {best}, say so with --map.")
    # Half is enough, so that a mistyped value is reported and does not make the column vanish.
    return best if share >= 0.5 else None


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
    if "passengers" in fields:
        needless |= {"arriving_passengers", "departing_passengers", "transfer_passengers"}
    if "remote" in fields:
        needless.add("contact")
    if "direction" in fields and "time" not in fields and not _share(fields["direction"][0], "direction"):
        needless.add("direction")
    for field in needless - settled:
        fields.pop(field, None)


def keep_scheduled_times(layout: Layout) -> Iterator[Problem]:
    """For --planned. Where no header says "scheduled", it is the least preferred column that says nothing else."""
    for field in filter(layout.fields.__contains__, _DATE_OF):
        timings = {column: vocabulary.timing_of(column.header) for column in layout.fields[field]}
        scheduled = [column for column, timing in timings.items() if timing == "scheduled"]
        if kept := scheduled or [column for column, timing in timings.items() if timing is None][-1:]:
            layout.fields[field] = kept
        else:
            cause = f"--planned needs scheduled times, but the {field} has only {layout.fields[field][-1].header!r}."
            yield Problem((), f"{cause} Name their column with --map {field}=HEADER.", place=layout.table.place)


def trait_of(field: str) -> str | None:
    """The key in `accepts` that a field goes with."""
    return field.removeprefix("attributes.") if field in ("airline", "aircraft") or "." in field else None


def match_columns(turns: Sequence[Layout], gates: Sequence[Layout], traits: Traits) -> None:
    """Makes a trait of each header that is spare in both tables, or that names a trait which is known already."""
    for gate_table in gates:
        listings = _spare_by_stem(gate_table)
        for stem, column in (item for table in turns for item in _spare_by_stem(table).items() if item[0] in listings):
            field, cells = f"attributes.{_key(column.header)}", set(listings[stem].cells) - {None}
            listed = {folded(item) for cell in cells for item in (text_of(cell), *items_of(cell, ()))}
            if field not in gate_table.turned_off and any(folded(text_of(cell)) in listed for cell in column.cells):
                gate_table.fields.setdefault(field, [listings[stem]])
    known = {*traits.values, *(trait_of(field) for table in (*turns, *gates) for field in table.fields if "." in field)}
    by_stem = {_stem(trait): trait for trait in sorted(filter(None, known - {"airline", "aircraft"}))}
    for table in (*turns, *gates):
        for column in table.spare_columns:
            trait = by_stem.get(_stem(column.header))
            if trait and f"attributes.{trait}" not in table.turned_off:
                table.fields.setdefault(f"attributes.{trait}", [column])


def _spare_by_stem(table: Layout) -> dict[str, Column]:
    named = (column for column in table.spare_columns if not BOOKKEEPING.fullmatch(squash(column.header)))
    return {stem: column for column in named if (stem := _stem(column.header))}


def _stem(header: str) -> str:
    return squash(header).removeprefix("accepts").removeprefix("accepted").removeprefix("allowed").removesuffix("s")


def _key(header: str) -> str:
    return "_".join(filter(None, map(squash, header.replace("_", " ").split())))
