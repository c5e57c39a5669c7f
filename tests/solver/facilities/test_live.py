"""An airport's updates set, pin and close facilities, and never take one away that is in use."""

from gateplan.live import State
from gateplan.live.setup import checked
from tests.days import at, closed, turn
from tests.solver.facilities.airport import BELTS, GATES, SHARED_GATES, given
from tests.solver.formats.reading.aidx.feed import arrival, departure, element, linked, message, outbound, time
from tests.solver.live.airport import LiveAirport, stored


def airport_with(facilities, *turns):
    return LiveAirport(gates=GATES, facilities=facilities).publish({"now": at("07:00"), "turns": list(turns)})


def has(airport, kind):
    return given(airport.plan["result"], kind)


def boarding():
    airport = airport_with(SHARED_GATES, turn("T1", "08:00", "09:00"))
    airport.publish({"now": at("08:00"), "turns": [{"id": "T1", "state": "on_block"}]})
    assert has(airport, "boarding_gate") == {"T1": "G1"}
    return airport


def test_no_delay_pin_closure_or_removal_takes_a_gate_from_a_flight_that_boards():
    airport = boarding().publish({"now": at("08:30"), "turns": [{"id": "T1", "departure": at("11:00")}]})
    for change in (
        {"turns": [{"id": "T1", "pinned_facilities": {"boarding_gate": "G2"}}]},
        {"facilities": [{"id": "G1", "closures": closed("08:00", "12:00")}]},
        {"removed_facilities": ["G1"]},
    ):
        assert has(airport.publish(change), "boarding_gate") == {"T1": "G1"}
    assert airport.alerts == {"pin_released", "rule_overridden"}
    airport.publish({"turns": [{"id": "T1", "actual_facilities": {"boarding_gate": "G2"}}]})
    assert (has(airport, "boarding_gate"), airport.alerts) == ({"T1": "G2"}, set())


def test_a_closure_moves_only_the_flights_that_it_meets_and_they_do_not_move_back():
    airport = airport_with(BELTS, *(turn(f"T{hour}", f"{hour}:00", f"{hour}:50") for hour in range(10, 14)))
    before = has(airport, "belt")
    airport.publish({"facilities": [{"id": before["T12"], "closures": closed("12:00", "12:30")}]})
    after = has(airport, "belt")
    assert [name for name in before if before[name] != after[name]] == ["T12"]
    assert has(airport.publish({"facilities": [{"id": before["T12"], "closures": None}]}), "belt") == after


def test_pins_change_kind_by_kind_and_follow_closures_as_those_of_stands_do():
    airport = airport_with(SHARED_GATES + BELTS, turn("T1", "10:00", "11:00"))
    for pin in ({"belt": "2"}, {"boarding_gate": "G2"}):
        airport.publish({"turns": [{"id": "T1", "pinned_facilities": pin}]})
    airport.publish({"facilities": [{"id": "2", "closures": closed("10:00", "11:00")}]})
    assert (has(airport, "belt"), has(airport, "boarding_gate")) == ({"T1": "1"}, {"T1": "G2"})
    assert airport.alerts == {"pin_released"}
    assert has(airport.publish({"turns": [{"id": "T1", "pinned_facilities": {"belt": "2"}}]}), "belt") == {"T1": "2"}
    airport.publish({"turns": [{"id": "T1", "pinned_facilities": {"belt": None}}]})
    assert airport.state.turns["T1"].pinned_facilities == {"boarding_gate": "G2"}


def test_bad_entries_are_listed_and_the_rest_counts():
    airport = airport_with([*BELTS, {"id": "1", "kind": "boarding_gate"}], turn("T1", "10:00", "11:00"))
    entries = [
        {"id": "1", "capacity": 2},
        {"id": "9", "kind": "belt", "closures": closed("10:00", "11:00")},
        {"id": "L", "kind": "lounge"},
        {"id": "X", "kind": "belt", "gates": {"id": ["Z1"]}},
        {"id": "3", "kind": "belt"},
    ]
    late = {"id": "T1", "departure": at("11:30"), "pinned_facilities": {"belt": "7"}}
    airport.send({"facilities": entries, "removed_facilities": [{"id": "1", "kind": "belt"}, "8"], "turns": [late]})
    assert sorted(name for name, _ in airport.problems) == ["1", "8", "9", "L", "T1", "X"]
    assert [one.label for one in airport.request.facilities] == ["belt 2", "boarding gate 1", "belt 3"]
    assert airport.stays == {"T1": "10:00-11:30"}


def test_a_turn_stays_in_the_plan_when_its_pinned_facility_is_removed():
    airport = airport_with(BELTS, turn("T1", "10:00", "11:00", pinned_facilities={"belt": "2"}))
    assert has(airport.publish({"removed_facilities": ["2"]}), "belt") == {"T1": "1"}
    assert [problem.code for problem in airport.left_out] == ["bad_pin"]


def test_a_new_setup_keeps_closures_and_drops_what_no_longer_fits():
    need = {"lounge": {"event": "departure", "from": -30, "to": 0}}
    airport = LiveAirport(gates=GATES, facilities=BELTS, rules={"facilities": need})
    changes = [{"id": "1", "capacity": 5, "closures": closed("10:00", "11:00")}, {"id": "L", "kind": "lounge"}]
    airport.send({"facilities": changes, "turns": [turn("T1", "10:00", "11:00")]})
    setup = checked({"gates": GATES, "facilities": [BELTS[0] | {"capacity": 2}]})
    [belt] = airport.send({"kind": "setup", "author": "admin", "setup": setup}).request.facilities
    assert (belt.capacity, len(belt.closures), airport.problems) == (2, 1, [("L", "kind")])


def test_a_restore_brings_back_the_facilities_of_its_version():
    airport = airport_with(BELTS, turn("T1", "10:00", "11:00"))
    earlier = stored(airport.state.to_dict())
    assert has(airport.publish({"removed_facilities": ["1"]}), "belt") == {"T1": "2"}
    restore = {"restored": earlier, "keep_flights": True, "setup": earlier["setup"]}
    assert has(airport.publish({"kind": "restore", "author": "ops", **restore}), "belt") == {"T1": "1"}


def test_a_state_that_was_stored_without_facilities_opens():
    state = stored(airport_with([], turn("T1", "10:00", "11:00")).state.to_dict())
    older = {name: value for name, value in state.items() if "facilities" not in name}
    assert stored(State.from_dict(older).to_dict()) == state


def test_a_feed_reports_the_gate_in_use_but_its_plans_do_not_move_ours():
    def gate(name, usage):
        inside = element("Resource", element("PassengerGate", name), DepartureOrArrival="Departure")
        return message(departure(2, "09:00", element("AirportResources", inside, Usage=usage)), sent="08:10")

    airport = LiveAirport(facilities=SHARED_GATES)
    airport.publish(message(arrival(1, "08:00", linked(outbound(2))), departure(2, "09:00")))
    assert has(airport.publish(gate("G2", "Planned")), "boarding_gate") == {"XA1": "G1"}
    airport.publish(message(arrival(1, "08:00", time("ONB", "08:00", "ACT")), sent="08:01"))
    assert has(airport.publish(gate("G2", "Actual")), "boarding_gate") == {"XA1": "G2"}
