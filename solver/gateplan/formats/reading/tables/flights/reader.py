"""The movements in the rows of a table: whole turns, or single arrivals and departures."""

import re
from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import lru_cache, partial

from gateplan.formats.reading.cells import code_of, folded, number_of, shown, squash, text_of, whole_number
from gateplan.formats.reading.movements import WAYS, Link, Movement, Status, Turnaround, Way
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.sources import refusal
from gateplan.formats.reading.spelling import Names, Traits
from gateplan.formats.reading.tables.columns import vocabulary
from gateplan.formats.reading.tables.columns.layout import Layout
from gateplan.formats.reading.tables.columns.lengths import Lengths
from gateplan.formats.reading.tables.columns.own_plan import is_our_plan
from gateplan.formats.reading.tables.columns.rows import Row, size_letter
from gateplan.formats.reading.tables.columns.selection import lists_legs
from gateplan.formats.reading.tables.columns.statuses import (
    FLAG_FIELDS,
    STATUS_FIELDS,
    is_cancelled,
    marked_rows,
    may_withdraw,
    status_of,
    unknown_statuses,
)
from gateplan.formats.reading.tables.facilities.columns import facility_fields, facility_in
from gateplan.formats.reading.tables.flights import shapes
from gateplan.formats.reading.tables.flights.identities import Identities
from gateplan.formats.reading.tables.flights.towing import PINS, onward_warnings, read_onward, read_pins, tows_in
from gateplan.formats.reading.tables.times.announcements import Announcements
from gateplan.formats.reading.tables.times.block_times import BlockTimes
from gateplan.formats.reading.tables.times.clock_change import settle_repeated_hour
from gateplan.formats.reading.tables.times.moments import Calendar
from gateplan.formats.reading.tables.times.operating_days import OperatingDays
from gateplan.formats.reading.tows import Onward
from gateplan.model.aircraft.sizes import Size, aircraft_size

Ways = tuple[Way, ...]

_PASSENGER_PARTS = {
    "arriving_passengers": "arrival_status",
    "departing_passengers": "departure_status",
    "transfer_passengers": "status",
}
"""Each with the field that can cancel it."""


class MovementReader:
    """Each row becomes a turnaround: two movements, or one if it is a single leg."""

    def __init__(self, layout: Layout, options: ReadOptions, traits: Traits, gates: Names) -> None:
        self.layout, self.traits, self.gates = layout, traits, gates
        shares_times = shapes.join_time_columns(layout)
        self.operating_days = OperatingDays(layout, options)
        calendar, fields = Calendar(layout, options), layout.fields
        shapes.find_ends(layout, calendar)
        self.home = shapes.home_airport(layout, calendar, options.airport)
        shapes.settle_ends(layout, self.home, options.airport)
        self.airport = self.home or options.airport
        self.rows_are_stays = "direction" in fields and not shares_times and shapes.rows_are_stays(layout, calendar)
        self.twin_rows = shapes.rows_of_one_stay(layout) if self.rows_are_stays else {}
        if not self.rows_are_stays:
            shapes.refuse_sectors_as_directions(layout)
        self._require_times()
        has_both_times = set(WAYS) <= fields.keys() and not self.home
        self.has_whole_turns = has_both_times and (self.rows_are_stays or "direction" not in fields)
        self.times = BlockTimes(calendar, is_timetable=bool(self.home))
        self.announcements = Announcements(calendar)
        # A table that knows only turns, and no flights or aircraft, has no single legs.
        self.may_be_one_sided = not fields.keys().isdisjoint(
            ("flight", "arrival_flight", "departure_flight", "registration")
        )
        readers: dict[str, Callable[[object], object]] = {
            "passengers": whole_number,
            "size": size_letter,
            "priority": whole_number,
            "series": code_of,
            "state": _state,
            "preferred_gates": gates.find_all,
            "previous_gate": gates.stand,
            "actual_gate": gates.stand,
            "actual_gate_unknown": lambda cell: vocabulary.YES.get(folded(text_of(cell)), True),
            "actual_tows": partial(tows_in, calendar, gates),
            "stay": partial(_stay, fields["stay"][0].header if "stay" in fields else ""),
            **{field: Lengths(layout, field, options).read for field in ("wingspan", "length")},
        }
        self.pins_are_ticks = _pins_are_ticks(layout)
        readers |= {} if self.pins_are_ticks else {"pinned_gate": gates.stand}
        if self.has_whole_turns:
            del readers["stay"]  # The times say it.
        self.readers = [(field, read) for field, read in readers.items() if field in fields]
        self.passenger_parts = [(field, status) for field, status in _PASSENGER_PARTS.items() if field in fields]
        self.calendar, self.counts_each_way = calendar, options.towing
        self.has_parts = not fields.keys().isdisjoint((*Onward._fields, *PINS.values()))
        self.own_stands = {way: one for one in fields.get("previous_gate", ()) for way in WAYS if way in one.sense}
        self.has_statuses = not fields.keys().isdisjoint((*STATUS_FIELDS, *FLAG_FIELDS))
        self.marked_rows = marked_rows(layout)
        self.facility_fields = facility_fields(layout)
        stands = fields.get("previous_gate", ())
        are_planned = is_our_plan(layout) or any(one.sense & {"previous", "scheduled"} for one in stands)
        self.stands_are_as_flown = not are_planned

    def _require_times(self) -> None:
        fields = self.layout.fields
        lacking = [way for way in WAYS if way not in fields]
        has_one_end = lacking == list(WAYS) and not fields.keys().isdisjoint(("origin", "destination"))
        if not (self.home or has_one_end or "direction" in fields):
            fields.pop("time", None)
        has_legs = bool(self.home) or lists_legs(fields.keys())
        if len(lacking) > has_legs and "time" not in fields:
            cause = f"No column holds the time of day of the {' or the '.join(lacking)}."
            advice = f"Name it with --map {lacking[0]}=HEADER, or for single legs --map direction=HEADER."
            raise refusal(self.layout.table.place, f"{cause} {advice}")

    def turnarounds(self, table_number: int) -> list[Turnaround]:
        identities = Identities(self.layout, self.traits)
        turnarounds: list[Turnaround] = []
        for index in self.layout.rows if self.calendar.expands_series else ():
            row = Row(self.layout, index)
            self.operating_days.count(row, self.calendar, len(self._ways(row)))
        for index in self.layout.rows:
            turnarounds += self._on_each_day(Row(self.layout, index), (table_number, index), identities)
        self.operating_days.report()
        if self.home:
            here = len({turnaround[0].position for turnaround in turnarounds})
            self.layout.findings.append(
                f"the rows are flights, and {here:,} of them are from or to {self.home.upper()}"
            )
        if self.times.repeated:
            settle_repeated_hour(turnarounds, self.times.repeated)
        return turnarounds

    def _on_each_day(self, row: Row, position: tuple[int, int], identities: Identities) -> Iterator[Turnaround]:
        """A row with a fault is read only once, unless it may be kept all the same."""
        for day in self.operating_days.days_of(row, self.calendar):
            self.times.default_day = day or self.times.default_day
            ways = self._ways(row)
            # A flight that comes back to where it started is two turnarounds.
            for its_ways in [(way,) for way in ways] if self.home else [ways]:
                yield from self._turnarounds_of(row, its_ways, position, identities)
            if row.entry.faults and not self.calendar.options.skip_invalid:
                return
            row = Row(self.layout, row.index)

    def _turnarounds_of(
        self, row: Row, ways: Ways, position: tuple[int, int], identities: Identities
    ) -> list[Turnaround]:
        """The legs that operate are one turnaround. Another tells of what is left out."""
        withdrawn = self._withdrawn(row, ways) if row.index in self.marked_rows else {}
        turnarounds: list[Turnaround] = []
        if withdrawn:
            turnaround = tuple(
                Movement(way, row.entry.place, {}, position, status) for way, status in withdrawn.items()
            )
            identities.read(Row(self.layout, row.index), turnaround)
            self._read_times_apart(row, turnaround[:1])
            turnarounds.append(turnaround[:1])
        if turnaround := tuple(
            Movement(way, row.entry.place, row.entry.faults, position) for way in ways if way not in withdrawn
        ):
            identities.read(row, turnaround)
            self._read_operating(row, turnaround)
            if "departure" in withdrawn:
                both = tuple(Movement(way, row.entry.place) for way in WAYS)
                self._read_times_apart(row, both)
                turnaround[0].cancelled_departure = both[1].time
            turnarounds.append(turnaround)
        return turnarounds

    def _withdrawn(self, row: Row, ways: Ways) -> dict[Way, Status]:
        """The legs that do not operate here. No status removes an aircraft that has come."""
        of_row = status_of(self.layout, row.index, "status", self.airport)
        statuses: dict[Way, Status] = {}
        for way in ways:
            own = status_of(self.layout, row.index, f"{way}_status", self.airport)
            status = own if of_row == "operating" else of_row
            # A departure that is diverted has left from here all the same.
            is_elsewhere = status == "diverted" and way == "departure" and "arrival" not in statuses
            if status != "operating" and not is_elsewhere:
                statuses[way] = status
        if statuses and ways[0] == "arrival" and self._has_happened(row, "arrival"):
            if marked := statuses.pop("arrival", None):
                cause = f"it is marked as {marked}, but has come, so it keeps its stand."
                self.layout.warnings.append(f"{self.layout.place(row.index)}: {cause}")
            if statuses.get("departure") == "diverted" or self._has_happened(row, "departure"):
                statuses.pop("departure", None)
        return statuses

    def _has_happened(self, row: Row, way: Way) -> bool:
        columns = (*self.layout.fields.get(way, ()), *self.layout.fields.get("time", ()))
        if any(column.timing == "actual" and column.cells[row.index] is not None for column in columns):
            return True
        state = vocabulary.STATES.get(squash(text_of(row.cell("state"))))
        return not self.calendar.options.planned and state in (
            ("on_block", "departed") if way == "arrival" else ("departed",)
        )

    def _read_operating(self, row: Row, turnaround: Turnaround) -> None:
        first = turnaround[0]
        first.is_timetabled = bool(self.home) or self.calendar.expands_series
        self.times.read(row, turnaround)
        self._read_values(row, first, is_lone=len(turnaround) == 1)
        if self.has_parts:
            self._read_parts(row, turnaround)
        if self.facility_fields:
            self._read_facilities(row, turnaround)
        if self.has_statuses:
            self.announcements.read(row, turnaround)
        if row.index in self.marked_rows:
            for column, message in unknown_statuses(self.layout, row.index):
                row.fault_at(column, "status", message)
        for movement in turnaround:
            movement.stand_is_as_flown = self.stands_are_as_flown
        if self.has_whole_turns and len(turnaround) == 1:
            first.night_zone = self.calendar.zone_of(row.index, first.way)
        if name := self.twin_rows.get(row.index):
            first.leg = f"{name} {self.times.default_day}"
            first.links = [Link(first.leg, 0)]

    def _ways(self, row: Row) -> Ways:
        """The times that the row is there to give. A single leg's other time, if any, is at the other airport."""
        fields = self.layout.fields
        if self.home:
            origin, destination = shapes.ends_of(self.layout, row.index)
            if self.home in (origin, destination) or (origin and destination):
                return tuple(way for way, end in zip(WAYS, (destination, origin), strict=True) if end == self.home)
        if self.rows_are_stays and row.index not in self.twin_rows and None not in map(row.cell, WAYS):
            return WAYS
        if "direction" in fields and (cell := row.cell("direction")) is not None:
            if way := shapes.way_of(cell):
                return (way,)
            row.entry.faults["direction"] = f"{shown(cell)} is not a direction. Use arrival or departure (A or D)."
        elif self.home or (row.cell("time") is not None and row.cell("arrival") is row.cell("departure") is None):
            origin, destination = shapes.ends_of(self.layout, row.index)
            if not self.home and bool(origin) != bool(destination):
                return ("arrival",) if origin else ("departure",)
            row.entry.faults["direction"] = "The row does not say whether it is an arrival or a departure."
            return ("arrival",)
        if not self.may_be_one_sided:
            return WAYS
        # A flight number shows that there is such a leg, so that its time must not be missing.
        given = [way for way in WAYS if row.cell(way) is not None or (way in fields and row.cell(f"{way}_flight"))]
        return tuple(given) or WAYS

    def _read_times_apart(self, row: Row, turnaround: Turnaround) -> None:
        """For legs that do not operate, whose faults do not count."""
        self.times.read(Row(self.layout, row.index), turnaround)
        for movement in turnaround:
            self.times.repeated.pop(movement, None)

    def _read_values(self, row: Row, movement: Movement, is_lone: bool) -> None:
        for field, read in self.readers:
            row.take(field, read)
        values = row.entry.fields
        if is_lone and (column := self.own_stands.get(movement.way)) and column.cells[row.index] is not None:
            values["previous_gate"] = self.gates.stand(column.cells[row.index]) or ""
        if self.passenger_parts and row.cell("passengers") is None:
            row.sources["passengers"] = ("passengers", *_PASSENGER_PARTS)
            for part, status in self.passenger_parts:
                if is_lone and is_cancelled(self.layout, row.index, status):
                    continue
                row.take(part, whole_number)
                if count := values.pop(part, 0):
                    values["passengers"] = values.get("passengers", 0) + count
        if self.counts_each_way and not is_lone:
            movement.passengers_each_way = (_count(row, "arriving_passengers"), _count(row, "departing_passengers"))
        if "size" in values and movement.aircraft and _understates(row.cell("size"), movement.aircraft):
            row.warn(f"a {movement.aircraft} is larger than size {values.pop('size')}, so its type counts.")
        if self.pins_are_ticks:
            row.take("pinned_gate", partial(_ticked_gate, row))
        for key in values.keys() - {"id"}:
            setattr(movement, key, values[key])

    def _read_facilities(self, row: Row, turnaround: Turnaround) -> None:
        cells = (
            (field, kind, facility_in(self.layout, row.index, field, kind)) for field, kind in self.facility_fields
        )
        named = [(field, kind, name) for field, kind, name in cells if name]
        for movement in turnaround:
            movement.facilities = named

    def _read_parts(self, row: Row, turnaround: Turnaround) -> None:
        first, last = turnaround[0], turnaround[-1]
        times = {movement.way: movement.time for movement in turnaround}
        onward = read_onward(row, self.calendar, self.gates, times.get("arrival"), times.get("departure"))
        if last.way == "departure":
            last.previous_gate = onward.departure_gate or last.previous_gate
        first.onward = onward
        for warning in onward_warnings(row, onward, self.gates, turnaround) if len(turnaround) == 2 else ():
            first.warn(warning)
        first.pinned_parts = read_pins(row, self.gates)
        if self.pins_are_ticks and first.pinned_gate and len(turnaround) == 1:
            first.pinned_gate = first.previous_gate
        elif self.pins_are_ticks and first.pinned_gate and onward.leaves(first.pinned_gate):
            stands = (first.pinned_gate, onward.parking_gate, onward.departure_gate or first.pinned_gate)
            first.pinned_parts = {part: gate for part, gate in zip(PINS, stands, strict=True) if gate}
            first.pinned_gate = ""


@lru_cache(maxsize=1024)
def _understates(size: object, aircraft: str) -> bool:
    """Only a code letter can be wrong. Words such as "narrow" mean whatever the stand list means by them."""
    letter, needed = Size.__members__.get(text_of(size).upper()), aircraft_size(aircraft)
    return letter is not None and needed is not None and letter < needed


def _count(row: Row, field: str) -> int | None:
    return None if (cell := row.cell(field)) is None else row.attempt(field, partial(whole_number, cell))


def _stay(header: str, cell: object) -> timedelta:
    """Minutes, unless it is written as 1:30 or the header says hours."""
    if isinstance(cell, timedelta):
        return cell
    if clock := re.fullmatch(r"(\d{1,3}):([0-5]\d)(:\d\d)?", str(cell)):
        return timedelta(hours=int(clock[1]), minutes=int(clock[2]))
    number = number_of(str(cell), ".") or number_of(str(cell), ",")
    if number is None or not 0 < number < 100_000:
        raise ValueError(f"{shown(cell)} is not a time on the ground. Write minutes, or hours as 1:30.")
    return timedelta(minutes=number * (60 if re.search(r"(?i)(?<![a-z])(h|hrs?|hours)(?![a-z])", header) else 1))


def _state(cell: object) -> str | None:
    if (state := vocabulary.STATES.get(squash(text_of(cell)))) is None and not may_withdraw(cell):
        raise ValueError(f"{shown(cell)} is not a state. Use expected, on block or departed.")
    return state


def _pins_are_ticks(layout: Layout) -> bool:
    """Beside a column of stands, 1 under "Pinned" means yes, and not stand 1."""
    if not {"pinned_gate", "previous_gate"} <= layout.fields.keys():
        return False
    column = layout.fields["pinned_gate"][0]
    words = {folded(text_of(cell)) for cell in column.cells if cell is not None}
    return words <= vocabulary.YES.keys() and not vocabulary.mentions_a_gate(column.header)


def _ticked_gate(row: Row, cell: object) -> str | None:
    if not vocabulary.YES[folded(text_of(cell))]:
        return None
    if "previous_gate" not in row.entry.fields:
        raise ValueError("The turn is pinned, but the row gives no stand.")
    return str(row.entry.fields["previous_gate"])
