"""--like: each series keeps to the gate that it mostly has in another plan."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from gateplan.formats.reading.cells import text_of
from gateplan.formats.reading.content import form_of, open_json, open_tables
from gateplan.formats.reading.options import Reading, ReadOptions
from gateplan.formats.reading.plans import read_timed_plan
from gateplan.formats.reading.sources import Source
from gateplan.formats.reading.spelling import Names, flight_key
from gateplan.model import limits
from gateplan.model.flight_matching import without_day
from gateplan.model.request import Request, Turn
from gateplan.model.series import gates_by_use, places_by_series, series_of, with_usual_gates


class _Departure(NamedTuple):
    turn: str
    series: str
    """Empty if the plan does not say."""
    gate: str | None


def with_like(reading: Reading, options: ReadOptions) -> Reading:
    """A plan that does not name its series is matched by the ids of the turns, without their days."""
    if options.like is None:
        return reading
    request = reading.request
    with limits.for_a_season():
        departures = list(_departures(options.like, request, replace(options, from_time=None, to_time=None)))
    known = {gate.id for gate in request.gates}
    departures = [one for one in departures if one.gate in known]
    by_series = _usual_gates((one.series, one.gate) for one in departures if one.series)
    by_id = _usual_gates((without_day(one.turn), one.gate) for one in departures)

    def gate_of(turn: Turn) -> str | None:
        series = flight_key(series_of(turn))
        return by_series.get(series) or by_id.get(flight_key(without_day(turn.id))) or by_id.get(series)

    request = with_usual_gates(request, gate_of)
    found = sum(bool(turn.usual_gates) for turn in request.turns)
    note = f"{options.like.name}: has a gate for the series of {found:,} of {len(request.turns):,} turns"
    warnings = [] if found else [f"{options.like.name} has none of these series at these gates, so it has no effect."]
    return replace(reading, request=request, notes=(*reading.notes, note), warnings=(*reading.warnings, *warnings))


def _usual_gates(departures: Iterator[tuple[str, str | None]]) -> dict[str, str]:
    counted = places_by_series((flight_key(name), gate) for name, gate in departures)
    return {name: gates_by_use(counts)[0] for name, counts in counted.items()}


def _departures(source: Source, request: Request, options: ReadOptions) -> Iterator[_Departure]:
    if form_of(source) == "table":
        return _in_table(source, request, options)
    document = open_json(source, options) if form_of(source) == "json" else None
    if isinstance(document, dict) and isinstance(document.get("result"), dict):
        document = document["result"]  # A job of the service holds its plan there.
    if isinstance(document, dict) and _lists_series(document):
        return (_Departure(one["series"], one["series"], one["gate"]) for one in document["series"])
    return _in_plan(source, request, options, document)


def _lists_series(document: dict[str, Any]) -> bool:
    """As the result of a season does."""
    listed = document.get("series")
    return isinstance(listed, list) and all(
        isinstance(one, dict) and isinstance(one.get("series"), str) and isinstance(one.get("gate", 0), str | None)
        for one in listed
    )


def _in_plan(source: Source, request: Request, options: ReadOptions, document: Any) -> Iterator[_Departure]:
    placements = read_timed_plan(source, request, options)
    assignments = document.get("assignments") if isinstance(document, dict) else document
    for index, placement in enumerate(placements):
        series = text_of(assignments[index].get("series")) if assignments else ""
        yield _Departure(placement.turn, series, placement.stays[-1].gate if placement.stays else placement.gate)


def _in_table(source: Source, request: Request, options: ReadOptions) -> Iterator[_Departure]:
    from gateplan.formats.reading.tables.columns.rows import flight_name
    from gateplan.formats.reading.tables.plan import find_plan

    tables, gates = open_tables(source, options), Names({gate.id for gate in request.gates})
    for table in (table for table in tables if table.rows and list(table.rows[0][:2]) == ["series", "gate"]):
        rows = (row for row in table.rows[1:] if len(row) > 1)  # As in a season's workbook.
        yield from (_Departure(text_of(series), text_of(series), gates.find(gate)) for series, gate, *_ in rows)
        return
    layout = find_plan(tables, request, options)
    for row in layout.rows:
        cells = (layout.cell(row, field) for field in ("departure_flight", "flight", "arrival_flight"))
        flight = flight_name(next(filter(None, cells), None), text_of(layout.cell(row, "airline")))
        gate = gates.find(layout.cell(row, "departure_gate") or layout.cell(row, "previous_gate"))
        turn = text_of(layout.cell(row, "id")) or flight
        yield _Departure(turn, text_of(layout.cell(row, "series")) or flight, gate)
