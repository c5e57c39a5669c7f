"""Runs every case that is a command. README.md describes them."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from gateplan_service.cli import main
from tests.cases.expectations import KEYS, differences

CLASSIC_FOLDERS = {"aidx", "delays", "lanes", "live", "rules", "tables", "towing", "transfers"}


def read(file):
    return json.loads(file.read_text(encoding="utf-8"))


CASES = [file.parent for file in sorted(Path(__file__).parent.glob("*/*/case.json")) if "steps" not in read(file)]


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: f"{folder.parent.name}/{folder.name}")
def test_case(folder, monkeypatch):
    case = read(folder / "case.json")
    words = case["run"]
    if folder.parent.name in CLASSIC_FOLDERS and not names_a_preset(folder, words):
        words = [*words, "--preset", "classic"]
    monkeypatch.chdir(folder)
    outcome = CliRunner().invoke(main, words, catch_exceptions=False)
    expect = case["expect"]
    if "or" not in expect or list(misses(expect["or"], outcome)):
        assert not list(misses(expect, outcome)), f"{case['about']}\n{outcome.stderr}"


def test_the_cases_are_found():
    others = {"safety", "exports", "manuals", "facilities", "seasons"}
    assert {folder.parent.name for folder in CASES} >= CLASSIC_FOLDERS | others


def names_a_preset(folder, words):
    return "--preset" in words or ("request.json" in words and "preset" in read(folder / "request.json"))


def misses(expect, outcome):
    assert expect.keys() <= KEYS | {"exit", "says", "or"}
    if outcome.exit_code != expect.get("exit", 0):
        yield f"exit status {outcome.exit_code}"
        return
    printed = json.loads(outcome.stdout) if outcome.stdout.startswith("{") else {}
    reasons = [assignment.get("reason") for assignment in printed.get("assignments", ())]
    said = "\n".join([outcome.stderr, *printed.get("warnings", ()), json.dumps(reasons, ensure_ascii=False)])
    for text in expect.get("says", ()):
        if text.lower() not in said.lower():
            yield f"does not say {text}"
    yield from differences(expect, printed)
