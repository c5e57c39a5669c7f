"""`gateplan season`, its report, and --like."""

import io
import json

import openpyxl
import pytest
from click.testing import CliRunner
from lxml import html

import gateplan
from gateplan.formats import Source, write
from gateplan.model import limits
from gateplan_service.cli import main
from tests.solver.seasons.seasons import FORTNIGHT, HEADER, STANDS, request_of

MARKUP = "<script>alert(1)</script>"
FORMULA = "=1+1"


def run(*words):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("season")
    (folder / "series.csv").write_text(FORTNIGHT)
    (folder / "stands.csv").write_text(STANDS.replace("South", MARKUP))
    (folder / "pier.json").write_text(json.dumps({"name": FORMULA, "gates": [{"id": "B2", "size": "E"}]}))
    outputs = [word for suffix in ("json", "csv", "html", "xlsx") for word in ("-o", folder / f"season.{suffix}")]
    questions = "--scenario", folder / "pier.json", "--close", "A1, A2", "--close-days", 2
    outcome = run("season", folder / "series.csv", "--gates", folder / "stands.csv", *questions, *outputs)
    assert outcome.exit_code == 0, outcome.stderr
    (folder / "summary.txt").write_text(outcome.stdout)
    return folder


def test_the_summary_answers_each_question(folder):
    summary = " ".join((folder / "summary.txt").read_text().split())
    for text in (
        "2 turns, proven to be the fewest",
        "Extra stands 1 of size E",
        "Turns without a stand 2 0",
        "2026-03-09 0 600",
    ):
        assert text in summary


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_the_plan_passes_check(folder, suffix):
    assert (
        run("check", folder / "series.csv", folder / f"season.{suffix}", "--gates", folder / "stands.csv").exit_code
        == 0
    )


def test_the_page_has_each_part_and_keeps_text_as_text(folder):
    page = html.parse(folder / "season.html").getroot()
    assert [heading.text_content().split()[0] for heading in page.iter("h2")] == [
        *("Extra", "Scenarios", "Closing", "Demand", "Turns", "Passengers", "Each", "Each")
    ]
    assert MARKUP in page.text_content()
    assert not page.xpath("//script | //*[@style] | //*[@src] | //a")
    assert [cell.text_content().split() for cell in page.xpath("//td[@class='shade-3']")] == [["4", "1"], ["11", "1"]]
    assert "XB3 – 0/2 2 without" in " ".join(page.find_class("gates")[0].text_content().split())


def test_the_workbook_has_the_figures_and_no_formula(folder):
    book = openpyxl.load_workbook(folder / "season.xlsx")
    rows = {sheet.title: list(sheet.values) for sheet in book}
    assert (rows["Figures"][0], rows["Figures"][2]) == (("figure", "season", FORMULA), ("Turns without a stand", 2, 0))
    assert ("XA1", "B1", 14, 1, None, 0) in rows["Series"]
    assert ("09:30", 3, 4, 2, 1) in rows["Demand"]
    assert len(rows["Days"]) == 15
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)


def test_an_ordinary_plans_workbook_has_the_demand_and_the_airlines():
    request = request_of(from_time="2026-03-04T07:00", to_time="2026-03-04T20:00")
    book = openpyxl.load_workbook(io.BytesIO(write("xlsx", request, gateplan.solve(request).to_dict())))
    assert ("10:00", 4, 4, 2, 1) in list(book["Demand"].values)
    assert ("XB", 1, 1, 0, 400, 0, 0) in list(book["Airlines"].values)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_like_carries_the_gates_into_a_day_and_the_bound_covers_them(folder, suffix):
    (folder / "day.csv").write_text(HEADER + "XC7,2026-04-01,2026-04-01,,10:00,10:45,320,200\n")
    words = "solve", folder / "day.csv", "--gates", folder / "stands.csv", "--json"
    alone, alike = (json.loads(run(*words, *more).stdout) for more in ((), ("--like", folder / f"season.{suffix}")))
    assert [result["assignments"][0]["gate"] for result in (alone, alike)] == ["A1", "A2"]
    assert alone["metrics"]["objective"] < alike["metrics"]["objective_bound"] <= alike["metrics"]["objective"]


def test_like_finds_the_series_that_a_days_result_states():
    plan = {
        "assignments": [{"turn": f"T{n}", "gate": gate, "series": "XC7"} for n, gate in enumerate(["A2", "A1", "A2"])]
    }
    request = request_of(like=Source("plan.json", json.dumps(plan).encode()))
    assert {turn.id[:3]: turn.usual_gates for turn in request.turns if turn.usual_gates} == {"XC7": ("A2",)}


def test_only_season_and_check_take_more_turns_than_a_day_may_have(folder, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TURNS", 20)
    files = folder / "series.csv", "--gates", folder / "stands.csv"
    assert "`gateplan season` plans up to" in run("solve", *files).stderr
    assert (
        json.loads(run("season", *files, "--scenario", folder / "pier.json", "--json").stdout)["metrics"]["turns"] == 51
    )
    assert run("check", *files, folder / "season.json").exit_code == 0
