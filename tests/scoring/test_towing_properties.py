"""Random days with tows and lanes, on which the parts of the scoring must agree with each other."""

import pytest

from gateplan import Request
from gateplan.model.live import as_planned
from gateplan.scoring.checker import check_plan
from gateplan.scoring.parts import parts_of
from gateplan.scoring.pins import find_pins
from gateplan.scoring.plan import Plan
from tests.days import EVERYTHING, mixed_day


def random_day(seed, turns=10, gates=4):
    features = EVERYTHING if seed % 2 else {"freeze": seed % 4 == 0}
    return as_planned(Request.from_dict(mixed_day(seed, turns, gates, towing=True, lanes=seed % 3, **features)))


def fallback(request, pins):
    gates = {gate.id: gate for gate in request.gates}
    parts = {turn: tuple(map(gates.get, held.gates)) for turn, held in pins.parts.items()}
    arrivals = [parts[row.id][0] if row.id in parts else gates.get(pins.gates.get(row.id)) for row in request.turns]
    return Plan(request, arrivals, {turn: way for turn, way in parts.items() if len(set(map(id, way))) > 1})


@pytest.mark.parametrize("batch", range(4))
def test_what_is_held_can_always_be_completed(batch):
    for seed in range(100 * batch, 100 * batch + 100):
        request = random_day(seed)
        pins = find_pins(request)
        assert all(part.start < part.end for parts in parts_of(request).values() for part in parts), seed
        assert not any(pins.gates.get(turn) for turn in parts_of(request)), seed
        assert check_plan(fallback(request, pins), pins).violations == (), seed
