"""A selector's range of times: two clock times on every day or on some weekdays, or two dates with times."""

import math
import re
from bisect import bisect_left
from collections.abc import Mapping
from datetime import UTC, datetime, time, timedelta, tzinfo
from typing import Any, NamedTuple

from marshmallow import ValidationError, fields, validates_schema

from gateplan.model.request import Turn
from gateplan.model.times import parse_time
from gateplan.validation.containers import Items, StrictSchema
from gateplan.validation.fields import Text, shown

TIME_KEYS = ("arrival_time", "departure_time", "on_ground")
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
Spans = tuple[tuple[float, float], ...]
"""Each starts at so many seconds, and lasts so many."""

_DAY = 24 * 3600
_WEEK = 7 * _DAY
_INSTANT = 1e-6
_CLOCK = re.compile(r"([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d)?|24:00(:00)?", re.ASCII)
_FULL_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class TimeRange(NamedTuple):
    cycle: int | None
    """The seconds of a day or of a week, within which the local clock is read. With None, times are timestamps."""
    periods: tuple[tuple[float, float], ...]
    """Each with its start and its end."""

    def meets(self, spans: Spans) -> bool:
        for begin, seconds in spans:
            for start, end in self.periods:
                if self.cycle is None:
                    if begin < end and (start <= begin or start - begin < seconds):
                        return True
                elif (begin - start) % self.cycle < end - start or (start - begin) % self.cycle < seconds:
                    return True
        return False


def time_range(condition: Mapping[str, Any], zone: tzinfo) -> TimeRange:
    """Of a condition that the schema has passed. A range that passes midnight belongs to the day on which it begins."""
    if dates := _dates_in(condition):
        stamps = {end: moment.replace(tzinfo=moment.tzinfo or zone).timestamp() for end, moment in dates.items()}
        return TimeRange(None, ((stamps.get("from", -math.inf), stamps.get("to", math.inf)),))
    start, end = _seconds_of(condition.get("from", "00:00")), _seconds_of(condition.get("to", "24:00"))
    if end < start:
        end += _DAY
    if "weekdays" not in condition:
        return TimeRange(_DAY, ((start, end),))
    midnights = [WEEKDAYS.index(day) * _DAY for day in condition["weekdays"]]
    return TimeRange(_WEEK, tuple((midnight + start, midnight + end) for midnight in midnights))


def spans_of(turn: Turn, key: str, cycle: int | None, zone: tzinfo) -> Spans:
    """What a range under one of TIME_KEYS is held against. A stay is in two pieces if the clock changes during it."""
    if key != "on_ground":
        return ((_position(turn.arrival if key == "arrival_time" else turn.departure, cycle), _INSTANT / 2),)
    if cycle is None or turn.arrival.utcoffset() == turn.departure.utcoffset():
        return ((_position(turn.arrival, cycle), turn.seconds),)

    def local(seconds: int) -> datetime:
        return (turn.arrival + timedelta(seconds=seconds)).astimezone(zone)

    change = bisect_left(range(int(turn.seconds)), True, key=lambda s: local(s).utcoffset() != turn.arrival.utcoffset())
    spans = (_position(turn.arrival, cycle), change), (_position(local(change), cycle), turn.seconds - change)
    return tuple(span for span in spans if span[1] > 0)


def _position(moment: datetime, cycle: int | None) -> float:
    if cycle is None:
        return moment.timestamp()
    seconds = moment.weekday() * _DAY + moment.hour * 3600 + moment.minute * 60 + moment.second
    return seconds % cycle + moment.microsecond / 1e6


def _seconds_of(clock: str) -> int:
    return sum(int(part) * unit for part, unit in zip(clock.split(":"), (3600, 60, 1), strict=False))


def _dates_in(condition: Mapping[str, Any]) -> dict[str, datetime]:
    ends = (end for end in ("from", "to") if end in condition)
    return {end: parse_time(condition[end]) for end in ends if not _CLOCK.fullmatch(condition[end])}


class _End(fields.Field[str]):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        text = value.isoformat() if isinstance(value, time | datetime) else value  # TOML has both.
        try:
            if isinstance(text, str) and (_CLOCK.fullmatch(text) or parse_time(text)):
                return text
        except ValueError:
            pass
        forms = 'a time of day, such as "22:00", or a date with a time, such as "2026-03-02T22:00"'
        raise ValidationError(f"Must be {forms}, not {shown(value)}.")


class _Weekday(Text):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        if (name := super()._deserialize(value).strip().lower()) not in (*WEEKDAYS, *_FULL_NAMES):
            raise ValidationError(f"Must be one of: {', '.join(WEEKDAYS)}.")
        return name[:3]


class _TimeRange(StrictSchema):
    error_messages = {"type": 'Must be an object with "from", "to" or both.'}  # noqa: RUF012

    @validates_schema
    def _be_of_one_form(self, condition: dict[str, Any], **kwargs: Any) -> None:
        for key in [key for key, value in condition.items() if value is None]:
            del condition[key]
        dates = _dates_in(condition)
        if dates and "weekdays" in condition:
            raise ValidationError("Goes with times of day, and not with dates.", "weekdays")
        if dates and len(dates) < len(condition):
            raise ValidationError('"from" and "to" must both be times of day, or both dates with times.')
        if len({moment.tzinfo is None for moment in dates.values()}) > 1:
            raise ValidationError('Give an offset to both "from" and "to", or to neither.')
        if len(dates) == 2 and dates["from"] >= dates["to"]:
            raise ValidationError('"to" must come after "from".', "to")
        if not dates and any(start == end for start, end in time_range(condition, UTC).periods):
            raise ValidationError("Begins where it ends. The whole day is from 00:00 to 24:00.")


TimeRangeSchema = _TimeRange.from_dict(
    {
        "from": _End(allow_none=True),
        "to": _End(allow_none=True),
        "weekdays": Items(_Weekday(), 1, len(WEEKDAYS), allow_none=True),
    }
)
