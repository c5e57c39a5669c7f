import pytest

import gateplan
from gateplan import InvalidInput, Request
from gateplan.suggestions import trials
from tests.days import at, closed, gates_in, mixed_day, plan, turn

A, B = {"id": "A"}, {"id": "B"}


def advice(turns, gates, places, **more):
    """Each suggestion is applied, and must give the turn a stand without taking one from another."""
    request, assignments = Request.from_dict({"turns": turns, "gates": gates, **more}), plan(**places)
    [found] = gateplan.suggest(request, assignments, threads=1).turns
    for suggestion in found.suggestions:
        assert gateplan.solve(trials.changed_by(request, suggestion.changes, assignments)).metrics.apron == 0
    return found


def messages(found, kind):
    return [suggestion.message for suggestion in found.suggestions if suggestion.kind == kind]


def test_the_smallest_shift_each_way_and_the_longest_buffer_that_would_do():
    turns = [turn("T1", "08:00", "09:00"), turn("X", "09:07", "09:40")]
    found = advice(turns, [A], {"T1": "A", "X": None}, rules={"buffer_minutes": 20})
    assert [suggestion.message for suggestion in found.suggestions] == [
        "X gets gate A if it comes and leaves 13 min later (2 Mar 09:20–09:53).",
        "X gets gate A if it comes and leaves 120 min earlier (2 Mar 07:07–07:40).",
        "X gets gate A if the buffer is 7 min, not 20.",
    ]


def test_other_turns_move_to_make_the_shift_smaller():
    turns = [turn("T1", "08:00", "09:00"), turn("T2", "09:30", "12:00"), turn("T3", "06:00", "09:20")]
    found = advice([*turns, turn("X", "08:55", "11:00")], [A, B], {"T1": "A", "T2": "A", "T3": "B", "X": None})
    assert found.message == "X gets gate A if it comes and leaves 10 min later (2 Mar 09:05–11:10). 1 other turn moves."


def test_a_turn_is_not_shifted_into_the_past_and_may_wait_for_the_rest():
    first = turn("T1", "09:00", "11:45", actual_arrival=at("09:00"), actual_gate="A")
    found = advice([first, turn("X", "10:00", "13:00")], [A], {"T1": "A", "X": None}, now=at("09:30"))
    [shift] = [one for one in found.suggestions if one.kind == "shift"]
    assert "later" in shift.message and "It waits" in shift.message


@pytest.mark.parametrize("towing", [None, {"min_stay_minutes": 900}, {"turns": {"id": ["X"]}}])
def test_a_tow_of_the_turn_that_is_in_the_way(towing):
    turns = [turn("LONG", "06:00", "18:00", airline="XA"), turn("X", "11:00", "12:00", airline="XB")]
    parking = {"id": "P", "accepts": {"arrival_sector": ["none"], "departure_sector": ["none"]}}
    for row in turns:
        row["attributes"] = {"arrival_sector": "D", "departure_sector": "D"}
    found = advice(turns, [A, parking], {"LONG": "A", "X": None}, rules={"towing": towing})
    assert messages(found, "tow") == ["X gets gate A if LONG may be towed. 1 other turn moves."]


LONG = turn("T1", "04:00", "20:00", airline="XA", size="C")
FORBID = {"name": "Keep off", "effect": "forbid", "turns": {"airline": ["XB"]}, "gates": {"id": ["B"]}}
ONLY_A = {"name": "Own", "effect": "require", "turns": {"id": ["T1"]}, "gates": {"id": ["A"]}}
SMALL = B | {"size": "C"}


@pytest.mark.parametrize(
    ("first", "gate", "rules", "condition"),
    [
        ({"size": "E"}, B | {"closures": closed("04:00", "20:00")}, {}, "B if the closure of B is lifted"),
        ({"size": "E"}, B | {"accepts": {"airline": ["XC"]}}, {}, "if gate B also accepts the airline XB"),
        ({}, B, {"policies": [FORBID, ONLY_A]}, 'B if the policy "Keep off" makes an exception for it'),
        ({}, SMALL, {"policies": [ONLY_A]}, 'A if the policy "Own" makes an exception for T1'),
        ({"pinned_gate": "A"}, SMALL, {}, "A if the pin of T1 is released"),
        ({}, SMALL, {"max_moves": 0}, "A if more than 0 turns may move"),
    ],
)
def test_the_one_rule_that_is_in_the_way(first, gate, rules, condition):
    turns = [LONG | first, turn("X", "11:00", "12:00", airline="XB", size="E")]
    found = advice(turns, [A, gate], {"T1": "A", "X": None}, rules=rules)
    assert any(condition in message for message in messages(found, "rule")), found


def test_in_a_plan_made_by_hand_moves_may_be_enough():
    found = advice([LONG, turn("X", "11:00", "12:00", size="E")], [A, SMALL], {"T1": "A", "X": None})
    assert found.message == "X gets gate A if it is pinned there. 1 other turn moves."


def test_it_says_so_when_nothing_helps():
    found = advice([turn("X", "11:00", "12:00", size="E")], [SMALL], {"X": None})
    assert (found.suggestions, found.message[:30]) == ((), "No shift of up to 120 minutes,")
    come = turn("X", "11:00", "12:00", state="on_block", previous_apron=True)
    assert advice([come], [A], {"X": None}).message.startswith("It is on the apron already.")


def test_bad_questions_name_their_cause():
    request = Request.from_dict({"turns": [LONG, turn("X", "11:00", "12:00")], "gates": [A]})
    with pytest.raises(InvalidInput, match=r"(?s)T1\): It has a stand.*Z\): The plan has no such turn"):
        gateplan.suggest(request, plan(T1="A", X=None), ["T1", "Z"])
    with pytest.raises(InvalidInput, match="The plan is not valid"):
        gateplan.suggest(request, plan(T1="A", X="A"))


@pytest.mark.slow
def test_on_random_days_each_suggestion_keeps_its_promise(monkeypatch):
    """Few turns are free in a trial, so that those at its edge are held."""
    monkeypatch.setattr(trials, "_FREE_TURNS", 6)
    kinds = set()
    for seed in range(8):
        features = {"policies": seed % 2, "towing": seed % 4 == 0, "waits": seed % 3 == 0, "states": seed == 5}
        request = Request.from_dict(mixed_day(seed, 12, 3, **features) | {"solver": {"target_gap": 1}})
        before = gateplan.solve(request, threads=1)
        asked = [name for name, gate in gates_in(before).items() if gate is None][-1:]
        for found in gateplan.suggest(request, before.assignments, asked, threads=1).turns:
            for suggestion in found.suggestions:
                after = gateplan.solve(trials.changed_by(request, suggestion.changes, before.assignments), threads=1)
                assert after.metrics.apron_priority < before.metrics.apron_priority, (seed, suggestion)
                kinds.add(suggestion.kind)
    assert kinds >= {"shift", "rule"}
