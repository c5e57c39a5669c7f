"""The stays in our own extension of a leg. AIDX itself has no place for where a turn parks between its two stands."""

import json
from collections.abc import Iterator, Mapping
from datetime import datetime, tzinfo
from xml.etree.ElementTree import Element

from gateplan.formats.reading.aidx.legs import Leg, Statement
from gateplan.formats.reading.aidx.markup import value_of
from gateplan.formats.reading.movements import Way
from gateplan.formats.reading.tows import Onward
from gateplan.model.request import PARTS
from gateplan.model.times import localise, parse_time


def stay_statements(leg: Element) -> Iterator[Statement]:
    for turn in leg.iterfind("TPA_Extension/Turn"):
        stays = [stay.attrib | {"gate": value_of(stay)} for stay in turn.findall("Stay")[: len(PARTS)]]
        yield ("stays",), json.dumps(stays) if stays else ""


def onward_in(leg: Leg, way: Way, stand: str, zone: tzinfo) -> Onward | None:
    """None if a later message has given the leg another stand. Raises ValueError for a time that is none."""
    stays = json.loads(stated) if (stated := leg.get("stays")) else []
    parking = next((stay for stay in stays if stay.get("Parking") == "true"), None)
    if parking is None or stays[0 if way == "arrival" else -1]["gate"] != stand:
        return None
    ends = (("Start", stays[0]), ("End", stays[-1]))
    first, second = (None if parking is outer else time_in(parking, end, zone) for end, outer in ends)
    return Onward(parking_gate=parking["gate"] or None, parking_tow=first, departure_tow=second)


def time_in(attributes: Mapping[str, str], name: str, zone: tzinfo) -> datetime:
    if (moment := parse_time(attributes.get(name, ""))).tzinfo is None:
        raise ValueError(f"{name} has no offset, such as Z.")
    return localise(moment, zone)
