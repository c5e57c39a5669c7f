import json
import random
from datetime import datetime, timedelta

import pytest

import gateplan
from gateplan import InvalidInput, Request
from gateplan.simulation.flights import Flight
from gateplan.simulation.report import render_report
from tests.days import at, closed, turn

ONE_GATE = [{"id": "A", "distance": 100}]
TWO_GATES = [*ONE_GATE, {"id": "R", "distance": 300, "remote": True}]


def flown(name, arrival, departure, came=None, left=None, **more):
    actual = {"actual_arrival": at(came or arrival), "actual_departure": at(left or departure)}
    return turn(name, arrival, departure, **{"passengers": 100} | actual | more)


def simulate(*turns, gates=ONE_GATE, **more):
    return gateplan.simulate(Request.from_dict({"turns": list(turns), "gates": gates, **more}), threads=1)


def waits(simulation):
    return [(wait.turn, wait.minutes) for wait in simulation.wait_log]


@pytest.mark.parametrize(
    ("now", "known"),
    [
        ("06:00", "08:00-09:00"),
        ("07:30", "08:30-09:00"),
        ("08:10", "09:10-09:00"),
        ("09:30", "09:10-09:45"),
        ("10:05", "09:10-10:20"),
    ],
)
def test_true_times_are_known_an_hour_and_a_quarter_of_an_hour_ahead(now, known):
    history = Request.from_dict({"turns": [flown("T", "08:00", "09:00", "09:10", "10:20")], "gates": ONE_GATE})
    told = Flight.of(history.turns[0], history.rules).as_known(datetime.fromisoformat(at(f"{now}Z")))
    assert (f"{told.arrival:%H:%M}-{told.departure:%H:%M}", told.has_facts) == (known, False)


def test_a_day_that_keeps_to_its_timetable_has_no_disruption():
    done = simulate(flown("T1", "08:00", "09:00"), flown("T2", "08:30", "09:30", passengers=300), gates=TWO_GATES)
    assert (done.turns, done.disruption, done.mean_walk, done.passenger_contact_rate) == (2, 0, 150, 0.75)


def test_an_aircraft_comes_as_soon_as_its_stand_is_empty_and_then_stays_half_an_hour():
    turns = flown("T1", "08:00", "09:00", left="09:22"), flown("T2", "09:10", "09:45"), flown("T3", "09:50", "10:30")
    done = simulate(*turns)
    assert (waits(done), done.changes, done.without_stand, done.disruption) == ([("T2", 12), ("T3", 2)], 0, 0, 14)


def test_a_change_is_late_within_an_hour_of_the_landing():
    turns = flown("T1", "08:00", "09:00", left="12:00", passengers=300), flown("T2", "11:00", "11:40")
    done = simulate(*turns, gates=TWO_GATES)
    [change] = done.change_log
    assert (change.turn, change.from_gate, change.to_gate, change.is_late, done.disruption) == (
        "T2",
        "A",
        "R",
        True,
        10,
    )


def test_without_waits_an_aircraft_lands_without_a_stand():
    done = simulate(flown("T1", "08:00", "09:00", left="09:22"), flown("T2", "09:10", "10:00"), preset="classic")
    assert (done.without_stand, done.late_changes, done.name) == (1, 1, "classic")


def test_an_aircraft_that_no_stand_takes_does_not_wait_for_one():
    done = simulate(flown("T1", "08:00", "09:00", size="E"), gates=[{"id": "A", "size": "C"}])
    assert (done.without_stand, done.waits) == (1, 0)
    assert done.warnings == ("These never got a stand, and were handled on the apron: T1.",)


def test_closures_and_overlapping_stands_make_it_wait_too():
    assert waits(
        simulate(flown("T1", "08:00", "09:00"), gates=[{"id": "A", "closures": closed("07:00", "08:07")}])
    ) == [("T1", 7)]
    turns = flown("T1", "08:00", "09:00", left="09:13", pinned_gate="R"), flown("T2", "09:10", "10:00")
    assert waits(simulate(*turns, gates=TWO_GATES, rules={"conflicts": [{"gates": ["A", "R"]}]})) == [("T2", 3)]


def test_planned_tows_are_carried_out():
    turns = flown("LONG", "08:00", "13:00"), flown("SHORT", "10:00", "11:00")
    assert simulate(*turns, gates=TWO_GATES).passenger_contact_rate == 0.5
    done = simulate(*turns, gates=TWO_GATES, rules={"towing": {}})
    assert (done.passenger_contact_rate, done.disruption) == (1, 0)


def test_a_missing_actual_time_counts_as_on_time_and_is_named():
    done = simulate(flown("T1", "08:00", "09:00"), turn("T2", "10:00", "11:00"))
    assert (done.turns, done.warnings) == (2, ("An actual time is missing, so these count as on time: T2.",))


@pytest.mark.parametrize(
    ("turns", "words"),
    [
        ([turn("T", "08:00", "09:00")], "No turn has an actual arrival time"),
        ([turn("T", "08:00", "09:00", actual_arrival=at("08:00"))], "No turn has an actual departure time"),
        ([flown("T", "08:00", "09:00")], "needs a size"),
        (
            [flown("T", "08:00", "09:00"), {"id": "U", "arrival": "2026-05-02T08:00", "departure": "2026-05-02T09:00"}],
            "at most 31 days",
        ),
    ],
)
def test_a_history_that_cannot_be_simulated_names_the_cause(turns, words):
    with pytest.raises(InvalidInput, match=words):
        simulate(*turns, gates=[{"id": "A", "size": "C" if "size" in words else None}])


def test_it_reports_progress_and_can_be_stopped():
    history = Request.from_dict(
        {"turns": [flown("T1", "08:00", "09:00"), flown("T2", "12:00", "13:00")], "gates": ONE_GATE}
    )
    seen = []
    done = gateplan.simulate(history, on_progress=lambda *pair: seen.append(pair), should_stop=lambda: (1, 2) in seen)
    assert (seen[0], done.is_stopped, done.turns, f"{done.end:%H:%M}") == ((0, 2), True, 1, "09:00")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_on_random_days_no_two_aircraft_ever_share_a_stand(seed, monkeypatch):
    """Over two days, so that turns are loaded on the way. Each plan's own alerts would tell of a shared stand."""
    from gateplan.search import solver

    rng, rows, codes, solve = random.Random(seed), [], set(), solver.solve
    for number in range(12):
        due = datetime(2026, 3, 2, 8) + timedelta(hours=40 * (number > 7), minutes=rng.randrange(180))
        came, stay = due + timedelta(minutes=rng.randrange(-20, 60)), timedelta(minutes=rng.choice([40, 60, 200]))
        times = due, due + stay, came, came + stay + timedelta(minutes=rng.randrange(30))
        keys = "arrival", "departure", "actual_arrival", "actual_departure"
        rows.append({"id": f"T{number}", "passengers": 100, **dict(zip(keys, times, strict=True))})

    def watched(*arguments, **options):
        result = solve(*arguments, **options)
        codes.update(alert.code for alert in result.alerts)
        return result

    monkeypatch.setattr(solver, "solve", watched)
    done = simulate(*rows, gates=[*TWO_GATES, {"id": "B"}], rules={"towing": {}}, solver={"target_gap": 0.1})
    assert done.turns == 12 and done.waits and "stand_shared" not in codes and "late" in codes


@pytest.mark.slow
def test_a_real_day_runs_with_a_stand_for_every_aircraft(shared):
    history = Request.from_dict(json.loads((shared / "instances/live/jfk-aa-10.json").read_bytes()))
    done = gateplan.simulate(history, threads=1)
    assert (done.turns, done.without_stand) == (50, 0)


def test_the_report_shows_two_side_by_side_and_keeps_text_as_text():
    turns = flown("T1", "08:00", "09:00", left="09:22"), flown("<b>T2", "09:10", "10:00")
    first, second = (simulate(*turns, preset=preset).to_dict() for preset in ("operations", "classic"))
    page = render_report(first | {"against": second}).decode()
    assert "&lt;b&gt;T2" in page and "<b>" not in page and "<script" not in page and "http:" not in page
    assert (page.count('class="chart"'), page.count("From 2 Mar 09:00: 12 min")) == (4, 1)
    assert f">{second['disruption'] - first['disruption']:+.0f}<" in page
