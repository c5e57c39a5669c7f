import csv
import json
import os
from pathlib import Path

import pytest
from click.testing import CliRunner

import gateplan
from gateplan.formats import OUTPUT_FORMATS
from gateplan_service.cli import main
from tests.days import turn, worked_example
from tests.paths import ROOT

EXAMPLES = ROOT / "examples" / "tables"

DAY = worked_example() | {"solver": {"max_generations": 5}}


@pytest.fixture(autouse=True)
def in_a_folder_with_the_day(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("day.json").write_text(json.dumps(DAY))


def run(line, *more, status=0, input=None):
    outcome = CliRunner().invoke(main, [*line.split(), *map(str, more)], input=input, catch_exceptions=False)
    assert outcome.exit_code == status, outcome.output
    return outcome


def gates_of(outcome):
    return [item["gate"] for item in json.loads(outcome.stdout)["assignments"]]


def test_solve_prints_a_summary_with_figures_and_reasons():
    summary = run("solve day.json").stdout
    for part in (
        "Assigned 3 of 4 turns (75.0%)",
        "0.404320",
        "At contact gates",
        "5 min at A1",
        "On the apron (1)\n  T3: ",
    ):
        assert part in summary


def test_solve_reads_standard_input_and_takes_settings():
    outcome = run(
        "solve - --json --seed 7 --algorithm wmsde-plain --max-generations 2 --threads 1", input=json.dumps(DAY)
    )
    solver = json.loads(outcome.stdout)["solver"]
    assert (solver["algorithm"], solver["seed"]) == ("wmsde-plain", 7)
    assert solver["generations"] <= 2


def test_bad_settings_are_named_all_at_once():
    errors = run("solve day.json --time-limit nan --seed -1 --target-gap 2 --now noon", status=2).stderr
    assert all(f"Error: {option}: " in errors for option in ("--time-limit", "--seed", "--target-gap", "--now"))


def test_the_compilation_is_announced_only_when_it_happens(monkeypatch):
    for is_compiled in (False, True):
        monkeypatch.setattr(gateplan, "is_compiled", lambda answer=is_compiled: answer)
        assert ("Compiling" in run("solve day.json").stderr) != is_compiled


def test_solve_writes_every_format_and_check_reads_the_tables_back():
    names = [f"plan{output.suffix}" for output in OUTPUT_FORMATS.values()]
    run("solve day.json --airport AAA", *(f"--output={name}" for name in names))
    assert sorted(os.listdir()) == sorted(["day.json", *names])
    assert all(b"T4" in Path(name).read_bytes() for name in names if name != "plan.xlsx")
    assert [row["gate"] for row in csv.DictReader(Path("plan.csv").read_text().splitlines())] == ["A1", "A2", "", "A1"]
    for name in ("plan.json", "plan.csv", "plan.xlsx"):
        report = json.loads(run(f"check day.json {name} --json").stdout)
        assert report["valid"] and report["metrics"]["objective"] == pytest.approx(0.40431955)


@pytest.mark.parametrize(
    ("name", "cause"), [("plan.pdf", "must end in"), ("none/plan.csv", "cannot be written"), ("day.json", "overwrite")]
)
def test_the_output_is_checked_before_solving(name, cause, monkeypatch):
    monkeypatch.setattr(gateplan, "solve", lambda *_, **__: pytest.fail("It solved."))
    assert cause in run("solve day.json -o", name, status=2).stderr
    assert json.loads(Path("day.json").read_text()) == DAY


def test_a_failed_write_keeps_the_old_file_and_still_shows_the_plan(monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    Path("plan.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    outcome = run("solve day.json --json -o plan.csv", status=2)
    assert "plan.csv: Cannot be written: No space" in outcome.stderr
    assert gates_of(outcome) == ["A1", "A2", None, "A1"]
    assert (sorted(os.listdir()), Path("plan.csv").read_text()) == (["day.json", "plan.csv"], "old")


def test_previous_keeps_what_it_can_and_now_holds_what_is_on_block():
    Path("manual.csv").write_text("Flight;Stand\nT1;A2\nT2;\nT3;A1\nT4;A2\nT9;A1\n")
    assert gates_of(run("solve day.json --json --previous manual.csv")) == ["A2", None, "A1", "A2"]
    Path("manual.csv").write_text("Flight;Stand\nT1;\nT2;\nT3;A1\nT4;A1\n")
    summary = run("solve day.json --previous manual.csv --now 2026-03-02T08:50").stdout
    assert "Assigned 2 of 4" in summary and "Moves (1)\n  T4: A1 -> A2" in summary


def test_a_previous_plan_that_cannot_help_is_pointed_out():
    Path("other.csv").write_text("turn,gate\nX,A1\n")
    assert "names none of these turns" in run("solve day.json --previous other.csv").stderr
    assert "--previous" in run("solve day.json --now 2026-03-02T08:50", status=2).stderr


def test_check_names_every_violation_and_exits_with_1():
    plan = "turn,gate\nT1,A1\nT2,A1\nT3,\n"
    report = json.loads(run("check day.json - --json", input=plan, status=1).stdout)
    assert {violation["rule"] for violation in report["violations"]} == {"size", "buffer", "missing_turn"}
    assert "not valid: 3 violations" in run("check day.json -", input=plan, status=1).stdout


@pytest.mark.parametrize("name", ["flights.csv", "legs.csv"])
def test_convert_prints_a_request_and_explains_on_standard_error(name):
    outcome = run("convert --timezone Europe/Paris --buffer 10", EXAMPLES / name, "--gates", EXAMPLES / "stands.csv")
    request = gateplan.Request.from_dict(json.loads(outcome.stdout))
    assert (request.timezone, request.rules.buffer_minutes, request.gates[0].id) == ("Europe/Paris", 10, "007")
    assert "passengers <- 'Pax'" in outcome.stderr


def test_reading_options_reach_the_reader_and_skipped_rows_reach_the_result():
    os.mkdir("in")
    Path("in/a.csv").write_text("Vol,sta,std,type\nA,0800,0900,ZZZ\nB,0800,never,738\n")
    Path("in/b.csv").write_text("Poste,size\n1,C\n")
    line = "solve in --json --map id=Vol --map id=Poste --date 2026-03-14 --aircraft-size ZZZ=C"
    assert "--skip-invalid" in run(line, status=2).stderr
    outcome = run(line, "--skip-invalid")
    assert gates_of(outcome) == ["1"]
    [warning] = json.loads(outcome.stdout)["warnings"]
    assert "row 3, column C" in warning and warning in outcome.stderr


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve absent.json", "absent.json: Cannot be read"),
        ("solve -", "standard input: The file is empty"),
        ("convert day.json --map arrival", "FIELD=HEADER"),
        ("check - -", "Only one input"),
        ("check day.json", "Missing argument"),
        ("check day.json day.json", 'needs "assignments"'),
        ("slove day.json", "Did you mean 'solve'?"),
    ],
)
def test_bad_input_exits_with_2_and_prints_no_data(line, cause):
    outcome = run(line, status=2, input="")
    assert cause in outcome.stderr and outcome.stdout == ""


def test_help_loads_and_lists_every_command():
    listed = [line.split()[0] for line in run("--help").stdout.partition("Commands:\n")[2].splitlines()]
    assert listed[:8] == ["solve", "season", "check", "explain", "compare", "convert", "delays", "replay"]
    assert listed[8:] == ["example", "suggest", "simulate", "serve", "submit", "api", "worker", "scheduler", "nightly"]


def test_ids_cannot_steer_the_terminal():
    day = DAY | {"turns": [turn("\x1b]0;x\x07\nAssigned", "08:00", "09:00", size="F")]}
    assert r"\x1b]0;x\x07\nAssigned: " in run("solve -", input=json.dumps(day)).stdout


@pytest.mark.slow
def test_a_real_workbook_is_planned_without_a_mapping(shared):
    outcome = run(
        "solve --skip-invalid --buffer 10 --json --max-generations 1 --time-limit 120",
        shared / "files/baiyun-2015.xlsx",
    )
    assert json.loads(outcome.stdout)["metrics"]["assigned"] == 665


def test_check_with_one_file_misses_the_plan():
    assert "Missing argument 'PLAN'" in run("check day.json", status=2).stderr
    assert "Missing argument 'REQUEST... PLAN'" in run("check", status=2).stderr


@pytest.mark.parametrize(("now", "warned"), [("2026-03-02T09:59", False), ("2026-03-03T08:00", True)])
def test_a_now_after_the_day_is_pointed_out(now, warned):
    Path("manual.csv").write_text("turn,gate\nT1,A1\nT2,A2\nT3,\nT4,A1\n")
    outcome = run("solve day.json --json --previous manual.csv --now", now)
    assert ("Every turn has left by now" in outcome.stderr) == bool(json.loads(outcome.stdout)["warnings"]) == warned


def test_a_plan_with_the_same_header_twice():
    Path("plan.csv").write_text("Turn,Stand,Stand\nT1,A1,A1\nT2,A1,A2\nT3,A1,\nT4,A1,A1\n")
    for option in ("", "--map plan.gate=Stand"):
        assert "--map 'plan.gate=Stand#2'" in run(f"check day.json plan.csv {option}", status=2).stderr
    run("check day.json plan.csv --map plan.gate=Stand#2")
