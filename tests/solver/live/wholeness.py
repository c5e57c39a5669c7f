"""Holds a plan that was made in windows against the checker, which sees it as a whole."""

import pytest

import gateplan
from gateplan.live import State, applied, patched_state, request_of
from gateplan.scoring.alerts import no_stand_alerts
from gateplan.scoring.placements import read_plan
from gateplan.validation.reports import PINS, PLACES
from tests.solver.live.airport import stored

_OF_A_RUN = ("apron_bound", "apron_priority_bound", "objective_bound", "gap", "run_seconds")
_GUESSES = (*PLACES, "previous_facilities", "actual_gate_unknown")


def assert_true_as_a_whole(plan):
    request, result = gateplan.Request.from_dict(plan["request"]), plan["result"]
    report = gateplan.check(request, result["assignments"])
    assert report.valid, report.violations
    expected = {name: value for name, value in report.metrics.to_dict().items() if name not in _OF_A_RUN}
    assert_close(result["metrics"]["terms"], expected["terms"])
    assert_close({name: value for name, value in result["metrics"].items() if name not in _OF_A_RUN}, expected)
    alerts = (*report.alerts, *no_stand_alerts(read_plan(request, result["assignments"])[0]))
    assert about_turns(plan["alerts"]) == about_turns(alert.to_dict() for alert in alerts)
    assert_true_bounds(result["metrics"], plan["window"])


def assert_true_bounds(metrics, window):
    """A window proves nothing about the whole, but for what no plan can be below."""
    for name in ("apron", "apron_priority", "objective"):
        assert (metrics[f"{name}_bound"] or 0) <= (0 if window else metrics[name] + 1e-9), name
    assert not window or metrics["gap"] is None


def assert_close(found, expected, path=""):
    if isinstance(expected, dict):
        assert found.keys() == expected.keys(), path
        for name in expected:
            assert_close(found[name], expected[name], f"{path}.{name}")
    elif isinstance(expected, list):
        assert len(found) == len(expected), path
        for one, other in zip(found, expected, strict=True):
            assert_close(one, other, path)
    else:
        assert found == (pytest.approx(expected, abs=1e-9) if isinstance(expected, float) else expected), path


def about_turns(alerts):
    return {(one["code"], one["severity"], turn) for one in alerts for turn in one["turns"]}


def assert_fits_its_state(airport):
    """The plan is one for all that the state knows, and the store would give that state back."""
    state = airport.state
    assert stored(state.to_dict()) == patched_state(stored(airport.snapshot), (one["state"] for one in airport.patches))
    whole, published = request_of(state, {})[0].to_dict(), airport.plan["request"]
    assert known_of(map(without_idle_pins, whole["turns"])) == known_of(map(without_idle_pins, published["turns"]))
    assert {gate["id"]: gate for gate in whole["gates"]} == {gate["id"]: gate for gate in published["gates"]}
    assert (whole.get("now"), whole.get("transfers")) == (published.get("now"), published.get("transfers"))


def without_idle_pins(turn):
    """An aircraft that has come stays where it is, whatever its pin says."""
    return {name: value for name, value in turn.items() if name not in PINS or "actual_arrival" not in turn}


def known_after(state, updates, base, clock):
    """What applying the updates to the whole state makes of its turns."""
    numbered = [update | {"version": base + number} for number, update in enumerate(stored(updates), 1)]
    return known_in(applied(stored(state.to_dict()), numbered, base, clock))


def known_in(state: State):
    return known_of(turn.to_dict() for turn in state.turns.values())


def known_of(turns):
    """A slice learns two things only once it reads a turn's legs, and neither changes a plan before then.

    A feed that reports arrivals makes all its turns `expected`, and an actual arrival ends the feed's later estimate.
    """
    turns = (turn | {"arrival": turn.get("actual_arrival", turn["arrival"])} for turn in turns)
    return {
        turn["id"]: {name: value for name, value in turn.items() if name not in _GUESSES and value != "expected"}
        for turn in turns
    }
