import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from gateplan_service.cli import main

HISTORY = """Flight,Date,STA,ATA,STD,ATD
XA1,2026-03-02,08:00,08:00,09:00,09:22
XA3,2026-03-02,09:10,09:10,10:00,10:00
"""
FILES = {"past.csv": HISTORY, "stands.csv": "Stand\nA\n", "strict.toml": "[rules]\nmax_wait_minutes = 0\n"}
INPUT = ("past.csv", "--gates", "stands.csv")


def run(*arguments):
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def test_a_table_is_simulated_against_a_file_of_rules(folder):
    folder(FILES)
    done = run("simulate", *INPUT, "--against", "strict.toml", "--json", "-o", "report.html", "-o", "result.json")
    result = json.loads(done.stdout)
    assert (result["name"], result["disruption"], result["without_stand"]) == ("operations", 12, 0)
    assert (result["against"]["name"], result["against"]["without_stand"]) == ("strict.toml (operations)", 1)
    assert json.loads(Path("result.json").read_text()) == result
    assert "strict.toml (operations)" in Path("report.html").read_text()


def test_the_summary_sets_two_presets_side_by_side(folder):
    folder(FILES)
    lines = [line.split() for line in run("simulate", *INPUT, "--against", "classic").stdout.splitlines()]
    assert lines[0] == ["2", "turns", "operations", "classic"]
    assert ["Landed", "without", "a", "stand", "0", "1"] in lines


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (["--planned"], "No turn has an actual arrival time"),
        (["--against", "clasic"], "clasic is no file, and no preset: classic, operations"),
        (["--now", "2026-03-02T09:00"], "takes no --now"),
        (["--previous", "past.csv"], "takes no --previous"),
        (["--replan-seconds", "0"], "--replan-seconds"),
    ],
)
def test_bad_input_is_refused_with_its_cause(folder, more, words):
    folder(FILES)
    done = run("simulate", *INPUT, *more)
    assert (done.exit_code, words in done.stderr) == (2, True), done.stderr


def test_suggest_says_what_would_help(folder):
    flights = "Flight,Date,STA,STD\nXA1,2026-03-02,06:00,09:00\nXA3,2026-03-02,08:50,10:00\n"
    folder(FILES | {"past.csv": flights, "plan.csv": "turn,gate\nXA1,A\nXA3,\n"})
    assert "XA3 gets gate A if it comes and leaves 15 min later" in run("suggest", *INPUT, "plan.csv").stdout
    [found] = json.loads(run("suggest", *INPUT, "plan.csv", "--json", "--turn", "XA3").stdout)["turns"]
    assert found["suggestions"][0]["changes"]["turns"][0]["pinned_gate"] == "A"
