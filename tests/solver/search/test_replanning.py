from datetime import timedelta

import numpy as np
import pytest

import gateplan
from gateplan import InvalidInput, Request, example_request, replan
from gateplan.model.aircraft.sizes import Size
from gateplan.search.bounds.apron_count import FewestApron
from gateplan.search.candidate import Candidate, repaired
from gateplan.search.instance.instance import Instance
from gateplan.search.stages.first_plan import first_plan
from tests.days import CLASSIC, at, closed, day, gates_in, plan, turn


def moves(result):
    return [(move["turn"], move["from"], move["to"]) for move in result.to_dict()["moves"]]


@pytest.fixture
def morning():
    turns = [turn("A", "08:00", "09:00"), turn("B", "09:10", "10:00"), turn("C", "11:00", "12:00")]
    request = day([row | {"aircraft": "738"} for row in turns], [{"id": "G", "size": "C"}, {"id": "H", "size": "E"}])
    return lambda **changes: replan(request, plan(A="G", B="G", C="G"), changes)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["wmsde", "wmsde-plain"])
def test_an_unchanged_day_moves_nothing(algorithm):
    request = Request.from_dict(CLASSIC | example_request())
    first = gateplan.solve(request)
    solver = {"seed": 9, "algorithm": algorithm, "max_generations": 3}
    second = gateplan.solve(replan(request, first.assignments, {"solver": solver}))
    assert gates_in(second) == gates_in(first)
    assert moves(second) == []


def test_a_closure_moves_only_the_turn_that_it_meets(morning):
    result = gateplan.solve(morning(gates=[{"id": "G", "closures": closed("11:30", "13:00")}]))
    assert moves(result) == [("C", "G", "H")]
    assert result.metrics.terms["changes"] == 1 / 3


def test_of_two_turns_on_block_that_collide_the_later_is_released(morning):
    result = gateplan.solve(morning(now=at("09:20"), turns=[{"id": "A", "departure": at("09:30")}]))
    assert moves(result) == [("B", "G", "H")]
    assert result.warnings == (
        "B is released from gate G: it collides with A, which is at gate G first (2 Mar 08:00–09:30).",
    )


def test_a_turn_on_block_stays_though_its_gate_closes(morning):
    result = gateplan.solve(morning(now=at("08:00"), gates=[{"id": "G", "closures": closed("08:30", "09:30")}]))
    assert moves(result) == [("B", "G", "H")]
    assert "overrides the closure rule" in result.warnings[0]


def test_a_turn_that_already_stands_on_the_apron_stays_there():
    request = day([turn("A", "08:00", "09:00"), turn("B", "10:00", "11:00")], [{"id": "G"}])
    result = gateplan.solve(replan(request, plan(A=None, B=None), {"now": at("08:30")}))
    assert moves(result) == [("B", None, "G")]
    assert result.assignments[0].reason.code == "already_on_apron"


def test_a_gate_that_is_gone_is_a_change(morning):
    result = gateplan.solve(morning(removed_gates=["G"], now=at("08:30")))
    assert moves(result) == [("A", "G", "H"), ("B", "G", "H"), ("C", "G", "H")]
    assert result.warnings == ("A is on block, but is released: gate G no longer exists.",)


def test_new_cancelled_and_changed_turns(morning):
    request = morning(cancelled=["A"], turns=[{"id": "B", "aircraft": "77W"}, turn("N", "06:00", "07:00", size="C")])
    assert [(row.id, row.size, row.previous_gate) for row in request.turns] == [
        ("B", Size.E, "G"), ("C", Size.C, "G"), ("N", Size.C, None),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cancelled": ["Z"]}, "cancelled[0] (Z): The plan has no such turn"),
        ({"canceled": ["A"]}, "Did you mean 'cancelled'?"),
        ({"turns": [{"id": "A"}], "cancelled": ["A"]}, "turns[0].id (A): Stands twice"),
        ({"turns": [{"id": "C", "departure": at("10:30")}]}, "turns[0].departure (C): The departure"),
        ({"turns": [{"id": "new", "size": "C"}]}, "turns[0].arrival (new)"),
    ],
)
def test_bad_changes_name_their_place(morning, changes, words):
    with pytest.raises(InvalidInput) as caught:
        morning(**changes)
    assert words in str(caught.value)


def test_with_few_tugs_the_count_program_reaches_the_fewest_on_the_apron_with_few_moves():
    document = CLASSIC | gateplan.example_request(turns=300, gates=34, towing=True)
    document["rules"]["towing"]["tugs"] = 1
    request = gateplan.Request.from_dict(document | {"solver": {"target_gap": 1, "time_limit_seconds": 300}})
    delay = timedelta(minutes=25)
    late = [
        {"id": row.id, "arrival": (row.arrival + delay).isoformat(), "departure": (row.departure + delay).isoformat()}
        for row in request.turns[::30]
    ]
    instance = Instance(replan(request, gateplan.solve(request).to_dict()["assignments"], {"turns": late}))
    first = first_plan(instance)
    least, gate_of = FewestApron(instance.counting_day(), lambda: False).solve(300, 1000, near=first.gate_of)
    assert Candidate.of(instance.day, repaired(instance.day, gate_of)).apron == least < first.apron
    assert np.count_nonzero((gate_of >= 0) & (gate_of != first.gate_of)) < len(request.turns) / 3
