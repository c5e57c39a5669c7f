"""Each recipe is read from the docs, and held against turns that it should and should not concern."""

import json
import re

import pytest

from gateplan import check
from gateplan.validation.requests import load_request
from tests.days import plan, turn
from tests.paths import ROOT

PAGE = (ROOT / "docs/tasks/policies.md").read_text(encoding="utf-8").partition("## Recipes")[2]
RECIPES = {sentence: json.loads(policy) for sentence, policy in re.findall(r"^\| (.+) \| `(.+)` \|$", PAGE, re.M)}
GATES = [{"id": "A1", "attributes": {"pier": "domestic"}}, {"id": "A2"}, {"id": "F1"}, {"id": "R1", "remote": True}]
GATES += [{"id": "R2", "remote": True}]
TURNS = {
    "XA": turn("XA", "08:00", "09:00", airline="XA", size="C", attributes={"origin": "EGPH"}),
    "cargo": turn("cargo", "08:00", "09:00", size="E", attributes={"service": "cargo"}),
    "wide": turn("wide", "08:30", "10:00", size="E"),
    "next": turn("next", "09:10", "10:00", size="C", attributes={"service": "ambulance"}),
    "early": turn("early", "07:00", "09:35", size="C"),
    "long": turn("long", "00:30", "14:00", size="C"),
    "night": turn("night", "22:30", "", size="C") | {"departure": "2026-03-03T06:00"},
}
# For each plan: "barred", or its points plus the priority on the apron.
OUTCOMES = {
    "Stand A1 takes all but XA": {"XA=A1": "barred", "XA=A2": 0, "wide=A1": 0},
    "Freighters use the cargo apron": {"cargo=A1": "barred", "cargo=F1": 0, "XA=F1": 0},
    "The cargo apron is for freighters only": {"XA=F1": "barred", "cargo=F1": 0, "cargo=A1": 0},
    "UK arrivals use the domestic pier": {"XA=A2": "barred", "XA=A1": 0, "wide=A2": 0},
    "Stand R1 is given by hand only": {"XA=R1": "barred", "XA=A1": 0},
    "Stand A1 is closed at night": {"night=A1": "barred", "night=A2": 0, "XA=A1": 0},
    "Stand A2 is a last resort": {"XA=A2": 3, "XA=A1": 0},
    "Night stops go remote": {"night=A1": 2, "night=R1": 0, "XA=A1": 0},
    "Leave 20 minutes after a wide-body": {"cargo=A1 next=A1": "barred", "XA=A1 next=A1": 0},
    "Pier A holds one wide-body at a time": {"cargo=A1 wide=A2": "barred", "cargo=F1 wide=A2 XA=A1": 0},
    "Stands A1 and A2 share a lounge": {"XA=A1 early=A2": "barred", "XA=A1 wide=A2": 0, "XA=A1 early=F1": 0},
    "The buses serve one aircraft at a time": {"XA=R1 wide=R2": "barred", "XA=R1 long=R2": 0},
    "A1 and A2 push back five minutes apart": {"XA=A1 cargo=A2": "barred", "XA=A1 early=A2": 0, "XA=A1 cargo=F1": 0},
    "Stand A1 has works on the morning of 2 March": {"XA=A1": "barred", "XA=A2": 0, "night=A1": 0},
    "Stand A2 is serviced on Tuesday nights": {"night=A2": "barred", "long=A2": 0, "night=A1": 0},
    "Over six hours must be towed off the bridge": {"long=A1": "barred", "long=R1": 0, "XA=A1": 0},
    "Ambulance flights come first": {"next=": 100, "XA=": 1},
}


@pytest.mark.parametrize("sentence", sorted(RECIPES.keys() | OUTCOMES.keys()))
def test_recipe(sentence):
    for placing, expected in OUTCOMES[sentence].items():
        gates = {name: gate or None for name, gate in (pair.split("=") for pair in placing.split())}
        turns = [TURNS[name] for name in gates]
        rules = {"policies": [RECIPES[sentence]], "towing": {} if "towed" in sentence else None}
        request = load_request({"turns": turns, "gates": GATES, "rules": rules})
        report = check(request, plan(**gates))
        points = report.metrics.terms["policies"] * len(gates) + report.metrics.apron_priority
        assert (points if report.valid else "barred") == expected, placing
