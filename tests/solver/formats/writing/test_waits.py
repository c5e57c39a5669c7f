"""A wait shows in every output, and reads back from each."""

import csv
import io

import pytest

import gateplan
from gateplan import InvalidInput, Request
from gateplan.formats import ReadOptions, Source, read, read_plan, write
from tests.days import at, turn

DAY = {
    "airport": "XHA",
    "now": at("10:00"),
    "turns": [
        turn("XA1", "09:00", "10:30", actual_arrival=at("09:00"), actual_gate="A"),
        turn("XA3", "10:25", "11:00", state="expected"),
    ],
    "gates": [{"id": "A"}],
}


@pytest.fixture(scope="module")
def planned():
    request = Request.from_dict(DAY)
    return request, gateplan.solve(request).to_dict()


def test_the_table_has_the_wait_and_the_times_before_and_after_it(planned):
    _, row = csv.DictReader(io.StringIO(write("csv", *planned).decode()))
    times = [row[name][11:16] for name in ("estimated_arrival", "arrival", "estimated_departure", "departure")]
    assert (row["wait_minutes"], times) == ("10", ["10:25", "10:35", "11:00", "11:05"])


def test_aidx_has_an_estimated_on_block_only_for_the_turn_that_waits(planned):
    text = write("xml", *planned).decode()
    assert text.count("<OperationTime") == 1
    assert 'OperationQualifier="ONB" CodeContext="9750" TimeType="EST">2026-03-02T10:35:00Z<' in text


@pytest.mark.parametrize("format", ["svg", "html"])
def test_the_chart_marks_the_wait(planned, format):
    text = write(format, *planned).decode()
    assert text.count('<line class="wait"') == 1
    assert "Due at 10:25, it waits 10 min for its gate." in text
    assert "late: it was due" not in text


@pytest.mark.parametrize("format", ["json", "csv", "xlsx", "xml"])
def test_a_written_plan_is_valid_when_read_back(planned, format):
    request, result = planned
    report = gateplan.check(request, read_plan(Source(f"plan.{format}", write(format, *planned)), request))
    assert (report.violations, report.metrics.objective) == ((), result["metrics"]["objective"])


@pytest.mark.parametrize("format", ["csv", "xlsx", "xml"])
def test_read_as_a_schedule_the_wait_is_no_delay(planned, format):
    options = ReadOptions(gates=Source("stands.csv", b"Stand\nA\n"), now=at("10:00"))
    reading = read([Source(f"plan.{format}", write(format, *planned))], options)
    assert (f"{reading.request.turns[1].arrival:%H:%M}", reading.warnings) == ("10:25", ())


def test_a_wait_that_is_no_number_names_its_cell(planned):
    with pytest.raises(InvalidInput, match=r"row 3.*whole number of minutes"):
        read_plan(Source("plan.csv", b"turn,gate,wait_minutes\nXA1,A,\nXA3,A,soon\n"), planned[0])
