"""Requests and results, as dataclasses."""

from gateplan.model.aircraft.sizes import Size
from gateplan.model.alerts import SEVERITIES, alert_fields
from gateplan.model.delays import TYPICAL
from gateplan.model.documents import plain
from gateplan.model.facts import as_planned
from gateplan.model.flight_matching import Flight, FlightMatcher
from gateplan.model.limits import (
    MAX_BYTES,
    MAX_DAYS,
    MAX_GATES,
    MAX_PROBLEMS,
    MAX_SECONDS,
    MAX_TEXT_LENGTH,
    MAX_TURNS,
    for_a_season,
)
from gateplan.model.presets import PRESETS
from gateplan.model.request import ALGORITHMS, PARTS, TURN_TIMES, Stay, Tow, Turn, in_words
from gateplan.model.result import STAGES, Alternative, Assignment
from gateplan.model.times import localise, time_text

__all__ = [
    "ALGORITHMS",
    "MAX_BYTES",
    "MAX_DAYS",
    "MAX_GATES",
    "MAX_PROBLEMS",
    "MAX_SECONDS",
    "MAX_TEXT_LENGTH",
    "MAX_TURNS",
    "PARTS",
    "PRESETS",
    "SEVERITIES",
    "STAGES",
    "TURN_TIMES",
    "TYPICAL",
    "Alternative",
    "Assignment",
    "Flight",
    "FlightMatcher",
    "Size",
    "Stay",
    "Tow",
    "Turn",
    "alert_fields",
    "as_planned",
    "for_a_season",
    "in_words",
    "localise",
    "plain",
    "time_text",
]
