"""Where stands are on the map, from stand lists and GeoJSON."""

import json
import random

import pytest

from gateplan import InvalidInput, Request
from gateplan.formats import ReadOptions, read
from gateplan.formats.reading.tables.gates.positions import degrees_of
from tests.solver.formats.tabular import errors, reading, request, source

TURNS = "id,sta,std,size\nT,2026-03-14 08:00,2026-03-14 09:00,C"


def positions(gates):
    return {gate.id: (gate.latitude, gate.longitude) for gate in request(TURNS, gates).gates}


def collection(*features, **members):
    listed = [{"type": "Feature", "properties": properties, "geometry": geometry} for properties, geometry in features]
    return json.dumps({"type": "FeatureCollection", "features": listed} | members)


@pytest.mark.parametrize(
    "table",
    [
        "Stand,Latitude,Longitude\nA1,51.4775,-0.461389",
        "Stand;Lat;Long\nA1;51,4775;-0,461389",
        "Stand;Latitud;Longitud\nA1;51.4775 N;0.461389 W",
        "Stand;Lat;Lon\nA1;51°28′39″N;0°27′41″W",
        "Stand,LAT,LNG\nA1,512839.00N,0002741.00W",
        "Stand,Latitude,Longitude\nA1,N51 28.65,W000 27.6833",
    ],
)
def test_a_position_is_read_as_people_write_it(table):
    assert positions(table)["A1"] == pytest.approx((51.4775, -0.461389), abs=1e-5)


@pytest.mark.parametrize("cells", ["91,0", "512839,4", "51 61 00N,4", "52,4 O", "-52S,4", "soon,4", "52,"])
def test_a_position_that_cannot_be_read_costs_only_the_place_on_the_map(cells):
    found = reading(gates=f"Stand,Latitude,Longitude\nA1,{cells}\nA2,1,2")
    assert [(gate.latitude, gate.longitude) for gate in found.request.gates] == [(None, None), (1, 2)]
    [warning] = found.warnings
    assert "row 2 (A1)" in warning and "not on the map" in warning


def test_degrees_minutes_and_seconds_come_back_as_they_were():
    rng = random.Random(0)
    for _ in range(200):
        degrees, minutes, seconds, side = (
            rng.randrange(180),
            rng.randrange(60),
            rng.randrange(6000) / 100,
            rng.choice("EW"),
        )
        expected = (degrees + minutes / 60 + seconds / 3600) * (-1 if side == "W" else 1)
        for text in (f"{degrees:03}{minutes:02}{seconds:05.2f}{side}", f"{degrees}° {minutes}' {seconds}\" {side}"):
            assert degrees_of(text, "longitude") == pytest.approx(expected, abs=1e-6)


def test_geojson_is_a_stand_list_whatever_its_shapes():
    square = [[[4, 52], [6, 52], [6, 54], [4, 54], [4, 52]]]
    gates = collection(
        ({"stand": "A1", "size": "E", "conflicts": ["A2"]}, {"type": "Point", "coordinates": [4.5, 52.5, 3]}),
        ({"stand": "A2", "size": "C"}, {"type": "LineString", "coordinates": [[0, 0], [-4, -52]]}),
        ({"stand": "A3", "size": "C"}, {"type": "Polygon", "coordinates": square}),
        ({"stand": "A4", "size": "C"}, None),
    )
    assert positions(gates) == {"A1": (52.5, 4.5), "A2": (-52, -4), "A3": (53, 5), "A4": (None, None)}
    assert [conflict.gates for conflict in request(TURNS, gates).rules.conflicts] == [("A1", "A2")]


def test_of_an_openstreetmap_export_only_the_stands_count():
    point = {"type": "Point", "coordinates": [4, 52]}
    stand = {"@id": "node/1", "aeroway": "parking_position", "ref": "007"}
    assert positions(collection(({"aeroway": "taxiway", "ref": "B"}, point), (stand, point))) == {"007": (52, 4)}


def test_geojson_in_metres_is_refused():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}}
    gates = collection(({"stand": "A1"}, {"type": "Point", "coordinates": [112000, 480000]}), crs=crs)
    assert "EPSG:4326" in str(errors(gates=gates))


def test_a_request_refuses_a_latitude_beyond_the_pole():
    turns = [{"id": "T", "arrival": "2026-03-02T08:00", "departure": "2026-03-02T09:00"}]
    with pytest.raises(InvalidInput, match=r"gates\[0\].latitude.*at least -90 and at most 90"):
        Request.from_dict({"turns": turns, "gates": [{"id": "A1", "latitude": -91, "longitude": -180}]})


def test_coordinates_in_quotes_are_read_and_missing_ones_are_warned_of():
    gates = collection(
        ({"stand": "A1"}, {"type": "Point", "coordinates": ["4.5", "52.5"]}),
        ({"stand": "A2"}, {"type": "Point", "coordinates": [None, None]}),
    )
    assert positions(gates) == {"A1": (52.5, 4.5), "A2": (None, None)}
    [warning] = reading(gates=gates).warnings
    assert "feature 2" in warning and "not on the map" in warning


def test_geojson_in_utf_16_is_read():
    gates = collection(({"stand": "A1"}, {"type": "Point", "coordinates": [4.5, 52.5]}))
    assert positions(gates.encode("utf-16")) == {"A1": (52.5, 4.5)}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"// The apron\n{collection()}", "line 1, column 1: Not valid JSON"),
        ('{"type": "Feature"}', "FeatureCollection"),
    ],
)
def test_a_broken_geojson_file_is_reported_as_such(text, cause):
    with pytest.raises(InvalidInput, match=cause):
        read([source(TURNS, "turns.csv")], ReadOptions(gates=source(text, "stands.geojson")))
