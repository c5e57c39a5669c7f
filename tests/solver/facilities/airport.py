"""Two bridges with their own boarding gates, two remote stands with one bus gate, and two belts."""

import gateplan
from gateplan import Request

GATES = [
    {"id": "A1", "distance": 100},
    {"id": "A2", "distance": 200},
    {"id": "R1", "distance": 300, "remote": True},
    {"id": "R2", "distance": 400, "remote": True},
]
BOARDING_GATES = [
    {"id": "G1", "kind": "boarding_gate", "gates": {"id": ["A1"]}},
    {"id": "G2", "kind": "boarding_gate", "gates": {"id": ["A2"]}},
    {"id": "BUS", "kind": "boarding_gate", "gates": {"remote": True}},
]
BELTS = [{"id": "1", "kind": "belt"}, {"id": "2", "kind": "belt"}]
SHARED_GATES = [{"id": "G1", "kind": "boarding_gate"}, {"id": "G2", "kind": "boarding_gate"}]


def request_of(turns, facilities=(*BOARDING_GATES, *BELTS), gates=GATES, **more):
    return Request.from_dict({"turns": turns, "gates": gates, "facilities": list(facilities), **more})


def solved(request):
    result = gateplan.solve(request, threads=1)
    assert gateplan.check(request, result.assignments).valid
    return result.to_dict()


def given(result, kind):
    return {one["turn"]: one.get("facilities", {}).get(kind) for one in result["assignments"]}


def stands(result):
    return {one["turn"]: one["gate"] for one in result["assignments"]}


def codes(result):
    return [alert["code"] for alert in result["alerts"]]
