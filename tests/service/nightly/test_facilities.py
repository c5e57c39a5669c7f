"""Facilities from a query, from one run to the next, and into the airport's table."""

import json

from tests.days import turn
from tests.service.nightly.nights import Nights
from tests.service.nightly.test_tows import write
from tests.solver.facilities.airport import request_of, solved


def test_they_are_written_back(airport):
    request = request_of([turn("T1", "08:00", "09:00", passengers=100)])
    write(airport.job(), (request, solved(request)))
    [(gate, belt, both)] = airport.sql("SELECT boarding_gate, belt, facilities FROM stand_plan")
    assert (gate, belt, json.loads(both)) == ("G1", "1", {"boarding_gate": "G1", "belt": "1"})


def test_a_column_of_the_airports_own_is_filled_only_for_a_kind_that_is_planned(on_sqlite):
    on_sqlite.sql("CREATE TABLE stand_plan (job text, turn text, gate text, belt text, boarding_gate text DEFAULT 'x')")
    request = request_of([turn("T1", "08:00", "09:00")], [{"id": "4", "kind": "belt"}])
    write(on_sqlite.job(), (request, solved(request)))
    assert on_sqlite.sql("SELECT belt, boarding_gate FROM stand_plan") == [("4", "x")]


def test_a_flight_keeps_its_belt_from_run_to_run(on_sqlite):
    nights = Nights(on_sqlite)
    source = {"turns": "SELECT * FROM flights", "facilities": "SELECT 1 AS belt UNION SELECT 2"}
    nights.job = on_sqlite.job(source=source)
    nights.add("XA2", 8.2, 10)
    nights.run(1)
    nights.add("XA1", 8, 10)
    nights.run(2)
    assert (nights.row("XA2", "belt"), nights.row("XA1", "belt")) == (("1",), ("2",))
