"""Plans out: JSON, spreadsheets, the chart and AIDX."""

from gateplan.formats.flight_details import FLIGHT_DETAILS
from gateplan.formats.writing.alerts import gravest_first, with_warnings
from gateplan.formats.writing.details import STATED_TIMES, stated_times
from gateplan.formats.writing.facilities import facilities_of, why_without
from gateplan.formats.writing.stays import (
    TOWING_COLUMNS,
    ListedTow,
    has_happened,
    listed_stays,
    moved_between,
    planned_turns,
    towing_cells,
    towing_of,
    tows_by_time,
)

__all__ = [
    "FLIGHT_DETAILS",
    "STATED_TIMES",
    "TOWING_COLUMNS",
    "ListedTow",
    "facilities_of",
    "gravest_first",
    "has_happened",
    "listed_stays",
    "moved_between",
    "planned_turns",
    "stated_times",
    "towing_cells",
    "towing_of",
    "tows_by_time",
    "why_without",
    "with_warnings",
]
