"""The movements in the rows of a table: whole turns, or single arrivals and departures."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache, partial

from gateplan.formats.reading.cells import code_of, folded, shown, squash, text_of, whole_number
from gateplan.formats.reading.movements import WAYS, Movement, Visit, Way
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.sources import refusal
from gateplan.formats.reading.spelling import Names, Traits, registration_in
from gateplan.formats.reading.tables import vocabulary
from gateplan.formats.reading.tables.columns import trait_of
from gateplan.formats.reading.tables.layout import DATE_FIELDS, Layout
from gateplan.formats.reading.tables.moments import DAY, Calendar
from gateplan.formats.reading.tables.rows import Row, flight_name, size_letter
from gateplan.formats.reading.tables.stamps import Stamp

_PASSENGER_PARTS = ("arriving_passengers", "departing_passengers", "transfer_passengers")
_AIRLINE_OF_FLIGHT = re.compile(r"([A-Z]{3}|[A-Z][A-Z\d]|\d[A-Z])[ -]?\d{1,4}[A-Z]?( ?[/-].*)?", re.IGNORECASE)


class MovementReader:
    """Each row becomes a visit: two movements, or one if it is a single leg."""

    def __init__(self, layout: Layout, options: ReadOptions, traits: Traits, gates: Names) -> None:
        self.layout, self.options, self.traits, self.gates = layout, options, traits, gates
        self.calendar = Calendar(layout, options)
        self.trait_fields = {field: trait for field in sorted(layout.fields) if (trait := trait_of(field))}
        self.home = _home_airport(layout, options)
        self.has_legs = bool(self.home or {"registration", "direction"} & layout.fields.keys())
        self.pins_are_ticks = _pins_are_ticks(layout)
        self._drop_unused_columns()
        self._require_times()

    def _drop_unused_columns(self) -> None:
        fields = self.layout.fields
        unused = [] if self.home else ["origin", "destination"]
        unused += [] if self.home or "direction" in fields else ["time"]
        for field in unused:
            fields.pop(field, None)

    def _require_times(self) -> None:
        lacking = [way for way in WAYS if way not in self.layout.fields]
        if len(lacking) > self.has_legs and "time" not in self.layout.fields:
            cause = f"No column holds the time of day of the {' or the '.join(lacking)}."
            advice = f"Name it with --map {lacking[0]}=HEADER, or for single legs --map direction=HEADER."
            raise refusal(self.layout.table.place, f"{cause} {advice}")

    def visits(self, table_number: int, airline_from_flight: bool) -> Iterator[Visit]:
        for row in (Row(self.layout, index) for index in self.layout.rows):
            ways, position = self._ways(row), (table_number, row.index)
            visit = tuple(Movement(way, row.entry.place, row.entry.faults, position) for way in ways)
            first = visit[0]
            self._read_traits(row, first, airline_from_flight)
            self._read_name(row, first)
            if is_cancelled(self.layout, row.index):
                first.status = "cancelled"
                yield (first,)
                continue
            if (mark := row.cell("cancelled")) is not None and folded(code_of(mark)) not in vocabulary.YES:
                cause = f"{shown(mark)} does not say whether the flight is cancelled. Use yes or no."
                row.entry.faults.setdefault("cancelled", cause)
            self._read_times(row, visit)
            self._read_passengers(row)
            row.sources["size"] = ("size", "aircraft")
            row.take("size", size_letter)
            row.take("preferred_gates", self.gates.find_all)
            row.take("previous_gate", self.gates.stand)
            row.take("pinned_gate", partial(_ticked_gate, row) if self.pins_are_ticks else self.gates.stand)
            for key in row.entry.fields.keys() - {"id", *WAYS}:
                setattr(first, key, row.entry.fields[key])
            yield visit

    def _read_traits(self, row: Row, movement: Movement, airline_from_flight: bool) -> None:
        cells = {trait: row.cell(field) for field, trait in self.trait_fields.items()}
        if airline_from_flight and cells.get("airline") is None:
            found = _AIRLINE_OF_FLIGHT.fullmatch(text_of(row.cell("flight")))
            cells["airline"] = found and found[1]
        values = {trait: self.traits.spell(trait, cell) for trait, cell in cells.items() if cell is not None}
        movement.airline, movement.aircraft = values.pop("airline", ""), values.pop("aircraft", "")
        as_attribute = values.pop("registration", "")
        movement.registration, movement.attributes = registration_in(row.cell("registration")) or as_attribute, values

    def _read_name(self, row: Row, movement: Movement) -> None:
        row.sources["id"] = ("id", "flight", "registration")
        movement.id, movement.flight = text_of(row.cell("id")), flight_name(row.cell("flight"), movement.airline)
        if self.layout.fields.keys().isdisjoint(("id", "flight")):
            movement.flight = text_of(row.cell("registration"))  # As in general aviation, it flies under that.
        if movement.name:
            row.entry.fields["id"] = movement.name
        else:
            row.entry.faults["id"] = "The row has no id or flight number."

    def _read_passengers(self, row: Row) -> None:
        row.take("passengers", whole_number)
        if row.cell("passengers") is None and not self.layout.fields.keys().isdisjoint(_PASSENGER_PARTS):
            row.sources["passengers"] = ("passengers", *_PASSENGER_PARTS)
            for part in _PASSENGER_PARTS:
                row.take(part, whole_number)
                if count := row.entry.fields.pop(part, 0):
                    row.entry.fields["passengers"] = row.entry.fields.get("passengers", 0) + count

    def _ways(self, row: Row) -> tuple[Way, ...]:
        """The times that the row is there to give. A single leg's other time, if any, is at the other airport."""
        if self.home:
            return ("arrival",) if folded(text_of(row.cell("destination"))) == self.home else ("departure",)
        if (cell := row.cell("direction")) is not None:
            if way := vocabulary.DIRECTIONS.get(squash(text_of(cell))):
                return ("arrival",) if way == "arrival" else ("departure",)
            row.entry.faults["direction"] = f"{shown(cell)} is not a direction. Use arrival or departure (A or D)."
        elif row.cell("time") is not None and row.cell("arrival") is row.cell("departure") is None:
            row.entry.faults["direction"] = "The row does not say whether it is an arrival or a departure."
        return (self.has_legs and tuple(way for way in WAYS if row.cell(way) is not None)) or WAYS

    def _read_times(self, row: Row, visit: Visit) -> None:
        days: dict[str, date | None] = dict.fromkeys(DATE_FIELDS)
        for field in filter(self.layout.fields.__contains__, DATE_FIELDS):
            days[field] = row.attempt(field, partial(self.calendar.day, row.index, field))
        for movement in visit if row.entry.faults.keys().isdisjoint((*DATE_FIELDS, "direction")) else ():
            way = movement.way
            row.sources[way] = (way, "time") if len(visit) == 1 else (way,)
            if moment := row.attempt(way, partial(self._moment, row, movement, days)):
                row.entry.fields[way] = movement.time = moment
                if len(visit) == 1 and way == "arrival" and days["date"] and not days["arrival_date"]:
                    self._doubt_the_day(row)

    def _moment(self, row: Row, movement: Movement, days: dict[str, date | None]) -> datetime | None:
        way = movement.way
        field = next((field for field in row.sources[way] if row.cell(field) is not None), None)
        if field is None:
            raise ValueError(f"The {way} time is missing.")
        stamp, arrival = self.calendar.stamp(row.index, field), row.entry.fields.get("arrival")
        own_day, first_day = days[f"{way}_date"], days["arrival_date"] or days["date"]
        if arrival and self.calendar.stamp(row.index, "arrival").day:
            first_day = self.calendar.day(row.index, "arrival")
        # With a date column, an empty cell is a slip and not a call for --date.
        if self.layout.fields.keys().isdisjoint(("date", "arrival_date")):
            first_day = first_day or self.options.date
        if first_day is own_day is stamp.day is None and "arrival" in row.entry.faults:
            return None
        # 01:10+1 counts from the arrival's day, even if the departure's date is given as well.
        day = first_day or own_day if stamp.days_later else own_day or first_day
        moment = self.calendar.moment(row.index, field, day)
        if arrival and not (stamp.day or own_day or stamp.days_later) and self._is_overnight(row, moment, first_day):
            moment += DAY
            row.warn(f"the departure, {moment:%H:%M}, is before the arrival, so it is taken to be the next day.")
        if way == "departure" and not (arrival or stamp.day or stamp.days_later or any(days.values())):
            with suppress(ValueError):
                movement.next_day = self.calendar.localised(moment + DAY)
        moment = self.calendar.localised(moment)
        movement.times = self.calendar.timings(row.index, field, moment)
        movement.is_tracked = self.calendar.is_tracked(field)
        return moment

    def _doubt_the_day(self, row: Row) -> None:
        """The date of a flight that lands after midnight may be that of either end."""
        with suppress(ValueError):
            landing, leaving = (self.calendar.stamp(row.index, way) for way in WAYS)
            if landing == Stamp(clock=landing.clock) and (leaving.clock or timedelta()) > (
                landing.clock or timedelta()
            ):
                arrival = row.entry.fields["arrival"]
                cause = f"it seems to fly past midnight, and is taken to arrive on {arrival:%Y-%m-%d}"
                row.warn(f"{cause}. If that is the day it sets off, write the arrival as {arrival:%H:%M}+1.")

    def _is_overnight(self, row: Row, departure: datetime, day: date | None) -> bool:
        """An arrival that is only delayed past its departure is an error in the row, not a night's stay."""
        arrival = row.entry.fields["arrival"]
        with suppress(ValueError):
            arrival = min(arrival, self.calendar.localised(self.calendar.scheduled(row.index, "arrival", day)))
        return bool(departure < (arrival if departure.tzinfo else arrival.replace(tzinfo=None)))


def is_cancelled(layout: Layout, row: int) -> bool:
    return _says_cancelled(text_of(layout.cell(row, "status")), text_of(layout.cell(row, "cancelled")))


@lru_cache(maxsize=1024)
def _says_cancelled(*cells: str) -> bool:
    status, mark = (folded(code_of(cell)) for cell in cells)
    return vocabulary.YES.get(mark, False) or any(map(vocabulary.CANCELLED.fullmatch, (status, mark)))


def _pins_are_ticks(layout: Layout) -> bool:
    """Beside a column of stands, 1 under "Pinned" means yes, and not stand 1."""
    if not {"pinned_gate", "previous_gate"} <= layout.fields.keys():
        return False
    column = layout.fields["pinned_gate"][0]
    words = {folded(text_of(cell)) for cell in column.cells if cell is not None}
    return words <= vocabulary.YES.keys() and not vocabulary.GATE_WORD.search(squash(column.header))


def _ticked_gate(row: Row, cell: object) -> str | None:
    if not vocabulary.YES[folded(text_of(cell))]:
        return None
    if "previous_gate" not in row.entry.fields:
        raise ValueError("The turn is pinned, but the row gives no stand.")
    return str(row.entry.fields["previous_gate"])


def _home_airport(layout: Layout, options: ReadOptions) -> str | None:
    """The airport at one end of every row, if there is one: then the rows are flights to and from it, not turns."""
    if "direction" in layout.fields or not {"origin", "destination"} <= layout.fields.keys():
        return None
    origins, destinations = (
        [folded(text_of(layout.cell(row, field))) for row in layout.rows] for field in ("origin", "destination")
    )
    homes = set(origins[:1] + destinations[:1]) - {""}
    for origin, destination in zip(origins, destinations, strict=True):
        homes &= {origin} ^ {destination}
    if options.airport:
        return folded(options.airport) if folded(options.airport) in homes else None
    homes &= set(origins) & set(destinations)
    return homes.pop() if len(homes) == 1 and "registration" in layout.fields else None
