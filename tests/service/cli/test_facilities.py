"""The manual's example of facilities, through the commands."""

import json

from click.testing import CliRunner

from gateplan_service.cli import main
from tests.paths import ROOT

TABLES = ROOT / "examples/tables"
DAY = [f"{TABLES}/flights.csv", "--gates", f"{TABLES}/stands.csv", "--facilities", f"{TABLES}/facilities.csv"]


def run(*words):
    outcome = CliRunner().invoke(main, words, catch_exceptions=False)
    assert outcome.exit_code == 0, outcome.output
    return outcome.stdout


def test_a_plan_with_facilities_is_solved_checked_and_explained(tmp_path):
    plan = str(tmp_path / "plan.csv")
    assert "Facilities        1 turn without" in run("solve", *DAY, "-o", plan)
    header, first, *_ = (tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines()
    assert ",boarding_gate,belt,facility_reason" in header
    assert json.loads(run("check", *DAY, plan, "--json"))["metrics"]["without_facility"] == 1
    assert "Boarding gate: " in run("explain", *DAY, plan, first.partition(",")[0])
