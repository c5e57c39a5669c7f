"""GeoJSON as a stand list: a row for each feature, with its properties and its position as the columns."""

import re
from statistics import fmean
from typing import Any

from gateplan.formats.reading.sources import Source, Table, refusal
from gateplan.model import limits

Feature = dict[str, Any]

_MOST_PROPERTIES = 200
# OpenStreetMap's tags for a stand and its name, and those that say nothing of it.
_STAND_TAG, _NAME_TAG = ("aeroway", "parking_position"), "ref"
_BOOKKEEPING = re.compile(r"@.*|id|aeroway|source.*|check_date.*")
_IN_DEGREES = re.compile(r"CRS84|4326")


def read_features(source: Source, document: Any) -> Table:
    features = document.get("features") if isinstance(document, dict) else None
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise refusal(source.name, 'GeoJSON must be a FeatureCollection, with a list of "features".')
    if document.get("crs") and not _IN_DEGREES.search(str(document["crs"])):
        raise refusal(source.name, "Its coordinates are not degrees of WGS 84. Export it again as EPSG:4326.")
    numbered = list(enumerate(features, 1))
    tagged = [(number, feature) for number, feature in numbered if _is_tagged_as_a_stand(feature)]
    stands = tagged or numbered
    if len(stands) > limits.MAX_GATES:
        raise refusal(source.name, f"It has {len(stands):,} features, and at most {limits.MAX_GATES:,} can be stands.")
    records = [_record(feature, is_tagged=bool(tagged)) for _, feature in stands]
    headers = list(dict.fromkeys(name for record in records for name in record))
    if len(headers) > _MOST_PROPERTIES:
        raise refusal(source.name, f"Its features have more than {_MOST_PROPERTIES} different properties.")
    rows = [[record.get(name) for name in headers] for record in records]
    places = [source.name, *(f"{source.name}, feature {number}" for number, _ in stands)]
    return Table(source.name, [headers, *rows], decimal=".", places=places)


def _properties(feature: Feature) -> dict[str, Any]:
    properties = feature.get("properties")
    return properties if isinstance(properties, dict) else {}


def _is_tagged_as_a_stand(feature: Feature) -> bool:
    key, value = _STAND_TAG
    return bool(_properties(feature).get(key) == value)


def _record(feature: Feature, *, is_tagged: bool) -> dict[str, object]:
    record = {name: _cell(value) for name, value in _properties(feature).items()}
    if is_tagged:
        record = {name: cell for name, cell in record.items() if not _BOOKKEEPING.fullmatch(name)}
    elif "id" in feature:
        record.setdefault("id", _cell(feature["id"]))
    if _NAME_TAG in record:
        record = {"stand": record.pop(_NAME_TAG)} | record
    geometry = feature.get("geometry")
    if position := _position(geometry):
        record["longitude"], record["latitude"] = position
    elif geometry:
        # The row then gets the warning of any position that cannot be read.
        record = dict.fromkeys(("longitude", "latitude"), _cell(geometry)) | record
    return record


def _cell(value: Any) -> object:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return str(value) if isinstance(value, dict) else value


def _position(geometry: Any) -> tuple[float, float] | None:
    """A point, the end of a lead-in line, or the middle of an outline."""
    try:
        kind, points = geometry["type"], geometry["coordinates"]
        if kind.startswith("Multi"):
            kind, points = kind.removeprefix("Multi"), points[0]
        if kind == "Polygon":
            corners = points[0][:-1]  # The last one repeats the first.
        elif kind == "LineString":
            corners = points[-1:]
        else:
            corners = [points]
        return fmean(float(corner[0]) for corner in corners), fmean(float(corner[1]) for corner in corners)
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError):
        return None
