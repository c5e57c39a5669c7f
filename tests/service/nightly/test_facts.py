"""The timetable, the estimates and what has happened stay apart, from the query to the table."""

import json

import pytest

from tests.service.nightly.nights import Nights, at

STATED = [f"{kind}_{way}" for kind in ("scheduled", "estimated", "actual") for way in ("arrival", "departure")]
MERGED = "SELECT id, aircraft, coalesce(eibt, sibt) AS on_block, coalesce(eobt, sobt) AS off_block FROM flights"
BY_TIMETABLE = "SELECT * FROM flights WHERE sobt > :start AND sibt < :end"


def test_each_kind_of_time_and_the_actual_stand_reach_the_table(airport):
    nights = Nights(airport)
    nights.add("T1", 8, 9)
    nights.run(2)
    assert nights.row("T1", "gate", "state", "actual_gate", "actual_arrival") == ("007", "expected", None, None)
    nights.change("T1", eibt=8.25, eobt=9.5, aibt=8.5, stand="B1")
    nights.run(8.75)
    assert nights.row("T1", "gate", "state", "actual_gate", "arrival") == ("B1", "on_block", "B1", 8.5)
    scheduled_arrival, scheduled_departure, _, estimated_departure, *actual = nights.row("T1", *STATED)
    assert (scheduled_arrival, scheduled_departure, estimated_departure, actual) == (8, 9, 9.5, [8.5, None])


def test_a_wait_reaches_the_table_and_does_not_grow_from_run_to_run(airport):
    nights = Nights(airport)
    nights.add("FIRST", 8, 9, "789", aibt=8, stand="B1")
    nights.add("NEXT", 9, 11, "789")
    for hours in (8.5, 8.75):
        nights.run(hours)
        assert nights.row("NEXT", "gate", "wait_minutes", "estimated_arrival") == ("B1", 5, 9)
        assert nights.row("NEXT", "arrival") == (pytest.approx(9 + 5 / 60),)


def test_a_column_of_the_airports_own_is_not_taken_for_one_of_ours(on_sqlite):
    on_sqlite.sql("CREATE TABLE stand_plan (job text, turn text, gate text, state text DEFAULT 'theirs', sibt text)")
    nights = Nights(on_sqlite, write_back={"table": "stand_plan", "columns": {"scheduled_arrival": "sibt"}})
    nights.add("T1", 8, 9)
    nights.run(2)
    assert nights.row("T1", "state", "sibt") == ("theirs", "2026-03-02 08:00:00+00:00")


@pytest.mark.parametrize("query", ["SELECT * FROM flights", MERGED], ids=["apart", "merged"])
@pytest.mark.parametrize("is_known", [True, False])
def test_an_estimate_past_the_scheduled_departure_keeps_the_flight(airport, query, is_known):
    nights = Nights(airport, query)
    nights.add("LATE", 8, 9, "789")
    nights.add("OTHER", 14, 15)
    if is_known:
        nights.run(2)
    nights.change("LATE", eibt=10)
    nights.run(7)
    assert nights.row("LATE", "gate", "arrival", "departure") == ("B1", 10, 11)


def test_nor_is_it_lost_by_a_query_that_selects_by_the_timetable(airport):
    nights = Nights(airport, BY_TIMETABLE)
    nights.add("LATE", 8, 9, "789", eibt=10)
    nights.add("OTHER", 14, 15)
    nights.run(7)
    for hours in (9.5, 10.5):
        assert nights.run(hours)["LATE"] == "B1"
        assert "row_missing" in nights.alerts()
    assert "LATE" not in nights.run(11.5)


def test_a_flight_that_is_later_than_twelve_hours_is_still_itself(on_sqlite):
    nights = Nights(on_sqlite)
    nights.add("LATE", 8, 9)
    nights.run(2)
    nights.last_plan[0]["gate"] = "A2"
    nights.change("LATE", eibt=22, eobt=23)
    assert nights.read(3).request.turns[0].previous_gate == "A2"


def test_a_guess_never_becomes_a_fact(on_sqlite):
    nights = Nights(on_sqlite)
    nights.add("LOST", 1, 9, aibt=1)
    for hours in (2, 3):
        guess = nights.run(hours)["LOST"]
        assert nights.row("LOST", "actual_gate", "alerts") == (None, "critical: stand_not_reported")
    nights.add("REAL", 3, 9, aibt=3.5, stand=guess)
    stands = nights.run(4)
    assert stands["REAL"] == guess != stands["LOST"]
    assert "stand_shared" not in nights.alerts()


def test_an_aircraft_that_comes_without_a_stand_holds_the_one_that_was_planned(on_sqlite):
    nights = Nights(on_sqlite)
    nights.add("T1", 8, 12, "789", pax="10")
    nights.run(2)
    nights.change("T1", aibt=8)
    nights.add("FULL", 10, 11, "789", pax="300")
    for hours in (8.5, 9):
        assert nights.run(hours) == {"T1": "B1", "FULL": None}


def towed_away(airport):
    """LONG must leave B1 for the time that SHORT needs it, and can only wait on the apron."""
    nights = Nights(airport, rules={"towing": {"park_on_apron": True}})
    nights.add("LONG", 6, 16, "789", aibt=6, stand="B1")
    nights.add("SHORT", 10, 11, "789")
    nights.run(6.25)
    assert nights.row("LONG", "gate", "parking_gate", "departure_gate") == ("B1", None, "B1")
    return nights


def test_a_planned_tow_has_not_happened_until_it_is_reported(on_sqlite):
    nights = towed_away(on_sqlite)
    for hours in (8, 9):
        nights.run(hours)
        tow, reported = nights.row("LONG", "parking_tow", "actual_tows")
        assert tow >= hours and reported is None
        assert "tow_overdue" in nights.alerts()


def test_another_stand_is_a_tow_and_the_first_stays_a_fact(airport):
    nights = Nights(airport, towing=True)
    nights.add("LONG", 6, 16, aibt=6, stand="A2")
    nights.run(6.25)
    nights.change("LONG", stand="B1")
    nights.add("NEXT", 8, 12, aibt=8, stand="A2")
    for hours in (9, 10):
        nights.run(hours)
        *places, tows = nights.row("LONG", "actual_gate", "gate", "parking_gate", "actual_tows")
        assert (places, json.loads(tows)) == (["A2", "A2", "B1"], [{"time": at(8).isoformat(), "gate": "B1"}])
        assert nights.alerts("critical") == []


def test_without_towing_another_stand_corrects_the_first(on_sqlite):
    nights = Nights(on_sqlite)
    nights.add("T1", 6, 16, aibt=6, stand="A2")
    nights.run(7)
    nights.change("T1", stand="B1")
    nights.run(8)
    assert nights.row("T1", "gate", "actual_gate", "actual_tows") == ("B1", "B1", None)
