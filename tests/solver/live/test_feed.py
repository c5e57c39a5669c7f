"""AIDX, a message at a time."""

import copy
import random
from datetime import date, timedelta
from unittest import mock

import pytest

from gateplan.formats.reading import feed
from gateplan.formats.reading.aidx.flights import movements_of
from gateplan.live.updates import applied
from tests.solver.formats.reading.aidx.feed import (
    DAY,
    aircraft,
    arrival,
    departure,
    element,
    inbound,
    leg,
    linked,
    message,
    outbound,
    read_feed,
    stand,
    time,
)  # fmt: skip
from tests.solver.live.airport import CLOCK, LiveAirport

PAIR = message(arrival(1, "08:00", linked(outbound(2))), departure(2, "09:00"))
TABLE = (
    f"arrival flight,departure flight,arrival,departure,aircraft,passengers\nXA1,XA2,{DAY} 08:00,{DAY} 10:00,320,150"
)


def estimate(clock, sent="07:00"):
    return message(leg(inbound(1), time("ONB", clock, "EST")), sent=sent)


def status(identifier, code, sent="07:00"):
    return message(leg(identifier, element("OperationalStatus", code)), sent=sent)


def test_a_message_about_one_leg_is_merged_with_what_is_known():
    airport = LiveAirport().send(PAIR).place(XA1="A2").send(estimate("08:20"))
    assert airport.stays == {"XA1": "08:20-09:00"}
    assert (airport.turns["XA1"].aircraft, airport.turns["XA1"].previous_gate) == ("320", "A2")


def test_a_late_message_does_not_undo_a_newer_one():
    assert LiveAirport().send(PAIR).send(estimate("08:30", "07:30")).send(estimate("08:10")).stays == {
        "XA1": "08:30-09:00"
    }


def test_what_changes_said_stands_until_the_feed_says_something_new():
    airport = LiveAirport().send(PAIR, {"turns": [{"id": "XA1", "departure": f"{DAY}T09:45", "pinned_gate": "A3"}]})
    assert airport.send(estimate("08:20")).stays == {"XA1": "08:20-09:45"}
    assert airport.send(message(leg(outbound(2), time("OFB", "09:30", "EST")))).stays == {"XA1": "08:20-09:30"}
    assert airport.turns["XA1"].pinned_gate == "A3"


def test_a_cancelled_turn_goes_and_can_be_reinstated():
    airport = LiveAirport().send(PAIR).send(status(inbound(1), "DX"), status(outbound(2), "DX"))
    assert airport.stays == {}
    assert airport.send(status(inbound(1), "SQ", "08:00"), status(outbound(2), "SQ", "08:00")).stays == {
        "XA1": "08:00-09:00"
    }


def test_the_clock_alone_brings_no_cancelled_departure_back():
    came = message(arrival(3, "05:00"), leg(inbound(3), time("ONB", "05:00", "ACT")))
    airport = LiveAirport().send(message(departure(2, "09:00")), came, {"now": f"{DAY}T06:00", "cancelled": ["XA2"]})
    assert airport.send({"now": f"{DAY}T08:50"}).turns.keys() == {"XA3"}


def test_a_lone_departure_takes_its_place_and_pin_to_its_arrival():
    airport = (
        LiveAirport()
        .send(message(departure(2, "09:00")), {"turns": [{"id": "XA2", "pinned_gate": "A3"}]})
        .place(XA2="A3")
    )
    [turn] = airport.send(message(arrival(1, "07:00", linked(outbound(2))))).turns.values()
    assert (turn.id, turn.pinned_gate, turn.previous_gate, airport.state.pinned_by) == (
        "XA1",
        "A3",
        "A3",
        {"XA1": "ops"},
    )


def test_an_actual_stand_outranks_the_plan_and_a_planned_one_does_not():
    airport = (
        LiveAirport().send({"now": f"{DAY}T08:10"}, PAIR).place(XA1="A1").send(message(leg(inbound(1), stand("A2"))))
    )
    assert airport.turns["XA1"].previous_gate == "A1"
    turn = airport.send(message(leg(inbound(1), time("ONB", "08:05", "ACT"), stand("A3", usage="Actual")))).turns["XA1"]
    assert (turn.state, turn.previous_gate) == ("on_block", "A3")


@pytest.mark.parametrize(("said", "gate"), [("", "A1"), (stand("A2"), "A2")])
def test_an_aircraft_on_block_is_at_the_feeds_stand_or_else_where_the_plan_put_it(said, gate):
    airport = LiveAirport().send({"now": f"{DAY}T08:10"}, PAIR).place(XA1="A1")
    turn = airport.send(message(leg(inbound(1), time("ONB", "08:05", "ACT"), said))).turns["XA1"]
    assert (turn.state, turn.previous_gate) == ("on_block", gate)


def test_an_estimate_may_pass_the_scheduled_departure():
    airport = LiveAirport().send(PAIR).publish(estimate("09:30"))
    [planned] = airport.plan["result"]["assignments"]
    assert (planned["arrival"][11:16], planned["departure"][11:16], airport.problems) == ("09:30", "10:00", [])


def test_a_bad_message_leaves_the_turn_as_it_was_until_it_is_mended():
    airport = LiveAirport().send(PAIR).send(message(leg(outbound(2), time("OFB", "07:30", "EST"))))
    assert (airport.stays, airport.problems) == ({"XA1": "08:00-09:00"}, [("XA1", "departure")])
    airport.send(message(leg(outbound(2), time("OFB", "10:30", "EST")), sent="07:10"))
    assert (airport.stays, airport.problems) == ({"XA1": "08:00-10:30"}, [])


def test_an_unreadable_time_does_not_take_the_turn_off_its_stand():
    airport = LiveAirport().send({"now": f"{DAY}T08:10"}, PAIR, message(leg(inbound(1), time("ONB", "08:05", "ACT"))))
    airport.place(XA1="A2").send(message(leg(inbound(1), time("ONB", "soon!!", "ACT")), sent="08:09"))
    assert (airport.stays, airport.turns["XA1"].previous_gate, len(airport.problems)) == (
        {"XA1": "08:05-09:00"},
        "A2",
        1,
    )
    airport.send(message(leg(inbound(1), time("ONB", "08:06", "ACT")), sent="08:10"))
    assert (airport.stays, airport.problems) == ({"XA1": "08:06-09:00"}, [])


def test_an_unreadable_count_costs_only_the_count():
    count = element("CabinClass", element("PaxCount", "many"), Class="7")
    airport = LiveAirport().send(PAIR).send(message(leg(outbound(2), count, time("OFB", "09:20", "EST"))))
    assert (airport.stays, airport.problems) == ({"XA1": "08:00-09:20"}, [("XA2", "id")])


def test_a_leg_updates_its_side_of_a_turn_from_a_table():
    airport = LiveAirport().send(TABLE).send(estimate("08:20"), message(leg(outbound(2), time("OFB", "10:15", "EST"))))
    assert (airport.stays, airport.turns["XA1"].passengers, airport.problems) == ({"XA1": "08:20-10:15"}, 150, [])


def test_a_leg_finds_a_turn_whose_flight_numbers_have_leading_zeros():
    airport = LiveAirport().send(TABLE.replace("XA", "XA000"), estimate("08:20"), message(departure(2, "10:15")))
    assert airport.stays == {"XA0001": "08:20-10:15"}


def test_a_leg_without_a_time_finds_its_turn_from_a_table():
    airport = LiveAirport().send(TABLE).send(message(leg(inbound(1), aircraft(AircraftType="789"))))
    assert (airport.stays, airport.turns["XA1"].aircraft, airport.problems) == ({"XA1": "08:00-10:00"}, "789", [])
    assert airport.send(status(inbound(1), "DX")).stays == {}


def test_yesterdays_cancellation_leaves_todays_flight_alone():
    assert LiveAirport().send(TABLE).send(status(inbound(1, date="2026-02-28"), "DX")).stays == {"XA1": "08:00-10:00"}


def test_todays_cancellation_leaves_tomorrows_flight_alone():
    airport = LiveAirport().send(TABLE, status(inbound(1), "DX")).send(TABLE.replace(DAY, "2026-03-03"))
    assert airport.send(message(arrival(7, "10:00"))).turns.keys() == {"XA1", "XA7"}


def test_a_cancellation_that_fits_two_days_is_reported_until_it_has_a_time():
    airport = LiveAirport().send(TABLE, TABLE.replace(DAY, "2026-03-03"), status(inbound(1), "DX"))
    assert (len(airport.turns), airport.problems) == (2, [("XA1", "id")])
    assert (airport.send(estimate("08:00")).turns.keys(), airport.problems) == ({"XA1@2026-03-03"}, [])


def test_the_state_stays_small_over_months():
    airport, sizes = LiveAirport(), []
    for day in (date(2026, 3, 2) + timedelta(days=number) for number in range(60)):
        text = message(arrival(1, "08:00", linked(outbound(2))), departure(2, "09:00"), arrival(7, "10:00"))
        airport.send({"now": f"{day}T06:00"}, text.replace(DAY, str(day)), status(inbound(9, date=str(day)), "DX"))
        sizes.append(len(str(airport.state.to_dict())))
        assert len(airport.turns) == 2
    assert sizes[-1] < 1.1 * sizes[10]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_messages_in_any_order_and_any_bursts_come_to_what_one_reading_gives(seed):
    rng, legs = random.Random(seed), []
    for number in range(1, 12, 2):
        legs += (
            arrival(number, f"{number:02}:00", linked(outbound(number + 1))),
            departure(number + 1, f"{number + 2:02}:00"),
        )
    for number in rng.choices(range(3, 13), k=15):
        identifier, event = (inbound(number), "ONB") if number % 2 else (outbound(number), "OFB")
        news = [
            time(event, f"{number + 1 - number % 2:02}:{rng.randrange(60):02}", "EST"),
            time(event, None, "EST"),
            aircraft(AircraftType=rng.choice(["738", "789"])),
            element("OperationalStatus", rng.choice(["DX", "SQ"])),
        ]
        legs.append(leg(identifier, rng.choice(news)))
    messages = [message(one, sent=f"00:{minute:02}") for minute, one in enumerate(legs)]
    expected, airport = read_feed(*messages).request.turns, LiveAirport()
    rng.shuffle(messages)
    while messages:
        airport.send(*(messages.pop() for _ in range(min(len(messages), rng.randint(1, 4)))))
    assert (airport.turns, airport.problems) == ({turn.id: turn for turn in expected}, [])


def test_a_message_has_only_its_own_leg_read_again(monkeypatch):
    airport, read = LiveAirport().send(PAIR, message(arrival(3, "10:00"))).send(estimate("08:10")), []
    monkeypatch.setattr(feed, "movements_of", lambda leg, *rest: read.append(leg.name) or movements_of(leg, *rest))
    assert airport.send(estimate("08:20", "07:10")).stays["XA1"] == "08:20-09:00"
    assert read == ["XA1"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_legs_that_were_read_before_come_to_what_a_first_reading_gives(seed):
    """Pairing changes movements, and links, attempts and actual times reach from one leg to others."""
    rng, airport = random.Random(seed), LiveAirport(now=f"{DAY}T09:00")
    for minute in range(40):
        number, more = rng.randrange(1, 7), rng.choice([{}, {}, {}, {"RepeatNumber": 2}])
        way, other, event = (inbound, outbound, "ONB") if number % 2 else (outbound, inbound, "OFB")
        news = [
            linked(other(rng.randrange(1 + number % 2, 7, 2))),
            time(event, rng.choice([f"{8 + 2 * (event == 'OFB'):02}:10", "soon"]), rng.choice(["EST", "ACT"])),
            aircraft(AircraftType=rng.choice(["738", "789"]), Registration=rng.choice(["", "VHA", "VHB"])),
            element("OperationalStatus", rng.choice(["DX", "SQ", "SQ"])),
            stand(rng.choice(["a1", "A2"])),
        ]
        said = leg(way(number, **more), time(event, "08:00" if number % 2 else "10:00"), *rng.sample(news, 2))
        twin, text = copy.deepcopy(airport), message(said, sent=f"00:{rng.randrange(minute + 1):02}")
        airport.send(text)
        with mock.patch.object(feed, "_last_read", lambda *_: {}):
            assert twin.send(text).state == airport.state


def test_the_latest_of_two_links_holds_though_neither_leg_is_read_again():
    first, second = (message(arrival(n, "08:00", linked(outbound(2))), sent=f"06:0{n}") for n in (1, 3))
    airport = LiveAirport().send(
        message(departure(2, "11:00")), message(arrival(1, "08:00"), sent="05:00"), first, second
    )
    assert airport.send(message(arrival(5, "12:00"))).stays["XA3"] == "08:00-11:00"


def test_an_update_leaves_the_stored_state_alone():
    airport = LiveAirport().send(PAIR)
    before = copy.deepcopy(stored := airport.state.to_dict())
    updates = [airport.update(text) | {"version": 2} for text in (estimate("08:20"), status(inbound(1), "DX"))]
    assert applied(stored, updates, 1, CLOCK).legs != before["legs"]
    assert stored == before


def test_a_stale_estimate_does_not_part_an_aircraft_that_has_come_from_its_departure():
    tail = aircraft(Registration="X1")
    airport = LiveAirport().send(message(arrival(1, "08:00", tail), departure(2, "09:00", tail)))
    airport.send(message(leg(inbound(1), time("ONB", "10:00", "EST"))))
    airport.send({"turns": [{"id": "XA1", "actual_arrival": f"{DAY}T08:10", "actual_gate": "A1"}]})
    airport.send(message(leg(outbound(2), time("OFB", "09:05", "ACT"))))
    assert {name: turn.state for name, turn in airport.turns.items()} == {"XA1": "departed"}


@pytest.mark.parametrize("had_come", [False, True])
def test_a_restore_does_not_bring_back_a_turn_that_has_left_and_dropped_out(had_come):
    came = message(leg(inbound(1), time("ONB", "08:00", "ACT"), stand("A1", usage="Actual")))
    airport = LiveAirport(live={"keep_hours": 1}).send(PAIR, *[came] * had_come)
    earlier = airport.state.to_dict()
    airport.send(came, {"now": f"{DAY}T09:00", "turns": [{"id": "XA1", "state": "departed"}]}, {"now": f"{DAY}T12:00"})
    airport.send({"kind": "restore", "author": "ops", "restored": earlier, "keep_flights": False})
    assert airport.send(message(arrival(3, "13:00"))).turns.keys() == {"XA3"}
    assert len(airport.state.legs) == 1
