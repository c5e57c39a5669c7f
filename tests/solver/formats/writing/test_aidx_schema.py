"""Whatever a plan was made from, its AIDX is valid by IATA's schema."""

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from gateplan import Request
from gateplan.formats import ReadOptions, Source, load_sources, read, write_warnings
from gateplan_service.cli import main
from tests.paths import ROOT
from tests.solver.formats.reading.aidx.feed import GATES, arrival, message, private, read_feed, time
from tests.solver.formats.writing.test_aidx import FEED, legs_in, written
from tests.solver.formats.writing.test_waits import DAY as DAY_WITH_A_WAIT

STAY = {"arrival": "2026-03-02T08:00", "departure": "2026-03-02T09:00"}
TABLE = """Flight,Type,Arrival,Departure
XA101,320,2026-03-02 08:00,2026-03-02 09:00
17,320,2026-03-02 10:00,2026-03-02 11:00
"""


@pytest.fixture(scope="module")
def schema(shared):
    return etree.XMLSchema(file=str(shared / "files/aidx-schema/IATA_AIDX_FlightLegNotifRQ.xsd"))


def assert_valid(schema, request):
    for gate in (request.gates[0].id, None):
        schema.assertValid(etree.fromstring(written(request, *[gate] * len(request.turns))))


def request_of(*turns, **more):
    return Request.from_dict({"turns": [STAY | turn for turn in turns], "gates": [{"id": "A1"}], **more})


def test_the_validator_refuses_a_stand_without_its_qualifier(schema):
    data = written(request_of({"id": "XA1"}), None)
    assert not schema.validate(etree.fromstring(data.replace(b' Qualifier="Other"', b"")))


def test_with_a_wait(schema):
    assert_valid(schema, Request.from_dict(DAY_WITH_A_WAIT))


def test_from_ssim(schema):
    season = ROOT / "tests/cases/tables/ssim-season/season.ssim"
    request = read(load_sources(season), ReadOptions(gates=GATES)).request
    assert_valid(schema, request)
    assert write_warnings("xml", request) == []


def test_from_a_table(schema):
    assert_valid(schema, read([Source("day.csv", TABLE.encode())], ReadOptions(gates=GATES)).request)


@pytest.mark.parametrize("pattern", ["wsi_*", "lgw*", "bhx*"])
def test_from_real_messages(schema, shared, pattern):
    request = read(load_sources(sorted((shared / "files/aidx").glob(pattern))), ReadOptions(gates=GATES)).request
    assert_valid(schema, request)
    assert write_warnings("xml", request) == []


def test_from_legs_that_the_reader_takes_and_the_schema_does_not(schema):
    lenient = message(
        arrival(12345, "08:00"), arrival(7, "09:00", RepeatNumber=0), arrival(8, "10:00", date="2026-13-45")
    )
    assert_valid(schema, read_feed(FEED, lenient, airport="XMP").request)


def test_general_aviation_keeps_its_identifier(schema):
    request = read_feed(message(private("N12 AB", "AAA", None, time("ONB", "08:00"))), airport="XMP").request
    assert_valid(schema, request)
    assert list(legs_in(written(request, "A1"))) == [(["GN", "N12 AB", "AAA", "2026-03-02T07:00:00Z"], "Arrival", "A1")]


TEXTS = st.text(min_size=1, max_size=8).filter(str.strip) | st.sampled_from(
    [
        "XA 0012z",
        "12",
        "XA12345",
        "syd",
        "São Paulo",
        "--",
        "]]>",
        "12 7 AAA-B2B 2026-02-30 #0",
        "XA 1 AAA-BBB 2026-03-02",
    ]
)
DETAILS = (
    "arrival_flight",
    "departure_flight",
    "registration",
    "origin",
    "destination",
    "arrival_leg",
    "departure_leg",
)


@pytest.mark.slow
@settings(max_examples=150, derandomize=True, deadline=None)
@given(TEXTS, st.none() | TEXTS, st.none() | TEXTS, st.dictionaries(st.sampled_from(DETAILS), TEXTS))
def test_from_json_with_any_text(schema, name, airline, airport, attributes):
    turn = {"id": name, "airline": airline, "attributes": attributes}
    assert_valid(schema, request_of(turn, airport=airport, gates=[{"id": name}]))


def test_flight_details_make_the_identifiers():
    details = {"arrival_flight": "XA 101", "departure_flight": "102", "origin": "aaa", "destination": "BBB"}
    request = request_of({"id": "7", "airline": "XA", "attributes": details}, airport="XMP", timezone="Asia/Tokyo")
    assert list(legs_in(written(request, "A1"))) == [
        (["XA", "101", "AAA", "XMP", "2026-03-01"], "Arrival", "A1"),
        (["XA", "102", "XMP", "BBB", "2026-03-02"], "Departure", "A1"),
    ]
    [warning] = write_warnings("xml", request)
    assert "date on which the flight set off is not known" in warning
    assert write_warnings("csv", request) == []


def test_the_command_says_what_was_filled_in(tmp_path):
    (tmp_path / "day.csv").write_text(TABLE)
    (tmp_path / "gates.json").write_bytes(GATES.data)
    files = [tmp_path / "day.csv", "--gates", tmp_path / "gates.json", "-o", tmp_path / "plan.xml"]
    run = CliRunner().invoke(main, ["solve", *map(str, files), "--max-generations", "1", "--threads", "1"])
    assert run.exit_code == 0
    assert "plan.xml: This airport's code is not known (--airport), so it is ZZZZ, for XA101, 17." in run.stderr
