"""Rules about moments, dates, weekdays, lanes and towing times by type."""

import pytest

from gateplan import InvalidInput, Request, check
from gateplan.formats import Source, read_plan
from gateplan.model.aircraft.sizes import Size
from gateplan.model.request import Gate
from gateplan.scoring.parts import parts_of
from gateplan.validation import selection
from tests.days import day, plan, turn
from tests.solver.formats.tabular import request as read_request
from tests.solver.formats.tabular import source

GATES = [{"id": "A", "lanes_in": ["K1"]}, {"id": "B", "lanes": ["M"]}, {"id": "C"}]
SUNDAY_NIGHT = {"id": "T", "arrival": "2026-03-01T23:30", "departure": "2026-03-02T01:00"}


def wish(turns=None, gates=None):
    return {"policies": [{"effect": "avoid", "turns": turns, "gates": gates}]}


def is_selected(selector, row=SUNDAY_NIGHT, timezone="Europe/Berlin"):
    request = day([row], GATES, timezone=timezone, rules=wish(selector))
    return bool(selection.of_turns(request).flags(request.rules.policies[0].turns)[0])


@pytest.mark.parametrize(
    ("key", "condition", "expected"),
    [
        ("on_ground", {"weekdays": ["Monday"]}, True),
        ("on_ground", {"weekdays": ["sun"]}, True),
        ("on_ground", {"weekdays": ["tue", "sat"]}, False),
        ("on_ground", {"from": "01:00", "to": "06:00", "weekdays": ["mon"]}, False),
        ("departure_time", {"from": "23:00", "to": "06:00", "weekdays": ["sun"]}, True),
        ("departure_time", {"from": "23:00", "to": "06:00", "weekdays": ["mon"]}, False),
        ("arrival_time", {"from": "2026-03-01T23:30"}, True),
        ("arrival_time", {"to": "2026-03-01T23:30"}, False),
        ("arrival_time", {"from": "2026-03-01T22:00Z", "to": "2026-03-01T23:00Z"}, True),
        ("on_ground", {"from": "2026-03-02T00:59", "to": "2026-03-09T00:00"}, True),
        ("on_ground", {"from": "2026-03-02T01:00"}, False),
    ],
)
def test_dates_and_weekdays_are_local(key, condition, expected):
    assert is_selected({key: condition}) == expected


def test_a_weekday_follows_the_clock_through_its_change():
    row = {"id": "T", "arrival": "2026-03-28T22:00", "departure": "2026-03-30T00:30"}
    assert is_selected({"on_ground": {"weekdays": ["mon"]}}, row)


@pytest.mark.parametrize(("text", "expected"), [("xa7??", True), ("XA7?", False), ("*7?2", True), ("X?.12", False)])
def test_a_question_mark_is_one_character(text, expected):
    assert is_selected({"id": [text]}, SUNDAY_NIGHT | {"id": "XA712"}) == expected


def test_stands_are_selected_by_any_of_their_lanes():
    gates = selection.of_gates(day([SUNDAY_NIGHT], GATES))
    assert (gates.flags({"lanes": ["k?"]}), gates.flags({"not": {"lanes": ["K1"]}})) == (b"\1\0\0", b"\0\1\1")


def limit(*windows):
    during = [{"event": event, "from": start, "to": end} for event, start, end in windows]
    return {"policies": [{"effect": "limit", "most": 1, "during": during}]}


def test_a_turn_counts_once_where_its_windows_overlap():
    rules = limit(("arrival", 0, 20), ("departure", -20, 0))
    request = day([turn("T1", "08:00", "08:30"), turn("T2", "08:29", "12:00")], GATES, rules=rules)
    assert check(request, plan(T1="A", T2=None)).valid
    [violation] = check(request, plan(T1="A", T2="B")).violations
    assert "2 Mar 08:29–08:30: T1, T2" in violation.message


TOWING = {
    "min_stay_minutes": 360,
    "exceptions": [
        {"turns": {"size": ["E"]}, "min_stay_minutes": 300, "after_arrival_minutes": 90},
        {"turns": {"id": ["*"]}, "before_departure_minutes": 30},
    ],
}


def test_the_first_exception_that_selects_a_turn_gives_its_towing_times():
    turns = [
        turn("E", "06:00", "11:00", size="E"),
        turn("C", "06:00", "12:00", size="C"),
        turn("S", "06:00", "11:00", size="C"),
    ]
    request = day(turns, GATES, rules={"towing": TOWING})
    cuts = {name: f"{parts[1].start:%H:%M}-{parts[1].end:%H:%M}" for name, parts in parts_of(request).items()}
    assert cuts == {"E": "07:30-10:00", "C": "06:45-11:30"}
    table = Source("plan.csv", b"turn,gate,parking_gate,departure_gate\nE,A,B,A\nC,C,,\nS,,,\n")
    assert check(request, read_plan(table, request)).valid
    assert Request.from_dict(request.to_dict()) == request


@pytest.mark.parametrize(("span", "letter"), [(30, "C"), (36, "C"), (36.5, "D"), (65, "E"), (90, "F")])
def test_a_stand_known_by_its_span_has_the_letter_of_the_widest_aircraft_that_it_takes(span, letter):
    assert Gate("A", max_wingspan=span).letter == Size[letter]


def test_toml_may_write_dates_without_quotes():
    rules = '[[rules.policies]]\neffect = "avoid"\nturns = { on_ground = { from = 2026-03-14T06:00:00 } }\n'
    [policy] = read_request(rules=source(rules, "rules.toml")).rules.policies
    assert policy.turns == {"on_ground": {"from": "2026-03-14T06:00:00"}}


DATE = "2026-03-02T06:00"


@pytest.mark.parametrize(
    ("rules", "path"),
    [
        (limit(("departure", 0, -20)), "rules.policies[0].during[0].to"),
        (limit(("arrival", 0, 2000)), "rules.policies[0].during[0].to"),
        (limit(*[("arrival", 0, 20)] * 9), "rules.policies[0].during"),
        (
            {"policies": [limit(("arrival", 0, 9))["policies"][0] | {"effect": "avoid", "most": None}]},
            "rules.policies[0].during",
        ),
        (wish({"on_ground": {"from": DATE, "to": "07:00"}}), "rules.policies[0].turns.on_ground"),
        (wish({"on_ground": {"from": DATE, "to": DATE}}), "rules.policies[0].turns.on_ground.to"),
        (wish({"on_ground": {"from": "2026-03-02"}}), "rules.policies[0].turns.on_ground.from"),
        (wish({"on_ground": {"from": DATE, "weekdays": ["mon"]}}), "rules.policies[0].turns.on_ground.weekdays"),
        (wish({"on_ground": {"weekdays": ["mo"]}}), "rules.policies[0].turns.on_ground.weekdays[0]"),
        ({"policies": [{"effect": "forbid", "gates": {"lanes": ["Z"]}}]}, "rules.policies[0].gates"),
        ({"towing": {"exceptions": [{"min_stay_minutes": 100}]}}, "rules.towing.exceptions[0].min_stay_minutes"),
    ],
)
def test_a_rule_that_cannot_be_meant_is_refused_with_its_path(rules, path):
    with pytest.raises(InvalidInput) as caught:
        day([SUNDAY_NIGHT], GATES, rules=rules)
    assert [problem.dotted_path for problem in caught.value.problems] == [path]
