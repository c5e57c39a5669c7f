"""Small inputs with their right answers. A case is a folder with a case.json: `about`, `run` and `expect`.

`run` holds the words after `gateplan`. In `expect`:
- `exit` is the status, by default 0. Each text of `says` is in standard error, or in the warnings and reasons.
- `turns` and `gates` match those of the printed request one to one, by the fields that they list. Null means absent.
- `plan` gives turns their gate, or a list of gates that will do. Null is the apron, and "a>b" a tow.
- `metrics` have these values, and `or` is a second `expect` that is as good.
"""

import json
from datetime import datetime
from pathlib import Path

import pytest
from click.testing import CliRunner

from gateplan_service.cli import main

FOLDERS = ["aidx", "delays", "lanes", "live", "rules", "tables", "towing", "transfers"]
CASES = [case.parent for folder in FOLDERS for case in sorted(Path(__file__).parent.glob(f"{folder}/*/case.json"))]


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: f"{folder.parent.name}/{folder.name}")
def test_case(folder, monkeypatch):
    case = json.loads((folder / "case.json").read_text(encoding="utf-8"))
    monkeypatch.chdir(folder)
    outcome = CliRunner().invoke(main, case["run"], catch_exceptions=False)
    expect = case["expect"]
    if "or" not in expect or list(misses(expect["or"], outcome)):
        assert not list(misses(expect, outcome)), f"{case['about']}\n{outcome.stderr}"


def test_every_folder_of_cases_is_listed():
    assert {case.parts[-3] for case in Path(__file__).parent.glob("*/*/case.json")} == set(FOLDERS)


def misses(expect, outcome):
    assert expect.keys() <= {"exit", "says", "turns", "gates", "plan", "metrics", "or"}
    if outcome.exit_code != expect.get("exit", 0):
        yield f"exit status {outcome.exit_code}"
        return
    printed = json.loads(outcome.stdout) if outcome.stdout.startswith("{") else {}
    assignments = printed.get("assignments", [])
    said = [outcome.stderr, *printed.get("warnings", ()), *(json.dumps(one.get("reason")) for one in assignments)]
    yield from (f"does not say {text}" for text in expect.get("says", ()) if text.lower() not in str(said).lower())
    for kind in {"turns", "gates"} & expect.keys():
        if len(expect[kind]) != len(printed[kind]) or not match_up(expect[kind], printed[kind]):
            yield f"{kind} are {printed[kind]}"
    plan = {one["turn"]: gates_of(one) for one in assignments}
    for turn, gates in expect.get("plan", {}).items():
        if plan.get(turn, "missing") not in (gates if isinstance(gates, list) else [gates]):
            yield f"{turn} is at {plan.get(turn, 'missing')}"
    for name, value in expect.get("metrics", {}).items():
        if printed["metrics"].get(name) != pytest.approx(value):
            yield f"{name} is {printed['metrics'].get(name)}"


def gates_of(assignment):
    return ">".join(str(stay["gate"]) for stay in assignment.get("stays", ())) or assignment["gate"]


def match_up(wanted, found):
    return not wanted or any(
        agrees(wanted[0], one) and match_up(wanted[1:], found[:index] + found[index + 1 :])
        for index, one in enumerate(found)
    )


def agrees(wanted, found, key=None):
    if isinstance(wanted, dict):
        return all(agrees(value, (found or {}).get(name), name) for name, value in wanted.items())
    if key in ("arrival", "departure") and wanted and found:
        wanted, found = datetime.fromisoformat(wanted), datetime.fromisoformat(found)
        return wanted == (found if wanted.tzinfo else found.replace(tzinfo=None))
    return wanted == found
