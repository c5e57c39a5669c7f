"""What reading and writing AIDX share: a leg's identifier, with its spelling in a turn's attributes."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC
from functools import cached_property, lru_cache
from typing import NamedTuple

from gateplan.model.times import parse_time

NOTIFICATION = "IATA_AIDX_FlightLegNotifRQ"
GENERAL_AVIATION = "GN"
"""The airline of a flight that has none."""
OWN_NAMESPACE = "urn:gateplan:aidx:1"
OWN_WAIT = "WaitMinutes"
FACILITY_TAGS = {"boarding_gate": ("departure", "PassengerGate"), "belt": ("arrival", "BaggageClaimUnit")}
"""By kind, the side of a leg and the element that AIDX has for it."""
OWN_TIMES = {
    f"{kind}{way}": f"{kind.removesuffix('_').title()}{event}"
    for kind in ("", "scheduled_", "estimated_", "actual_")
    for way, event in (("arrival", "OnBlock"), ("departure", "OffBlock"))
}
"""The attributes of our own extension that hold a turn's times, such as ActualOnBlock for actual_arrival."""


def own_name(field: str) -> str:
    """The attribute of our own extension that holds any other field of a turn."""
    return field.title().replace("_", "")


class _Part(NamedTuple):
    field: str
    tag: str
    form: str
    example: str


_AIRLINE = _Part("airline", "Airline", r"[A-Z0-9]{2,3}", "QF")
_SUFFIX = _Part("suffix", "OperationalSuffix", r"[A-Z]?", "Z")
_ORIGIN = _Part("origin", "DepartureAirport", r"[A-Z0-9]{3,4}", "SYD")
_REPEAT = _Part("repeat", "RepeatNumber", r"[0-9]{0,2}", "2")
# Both in the order of the schema.
_OF_AN_AIRLINE = (
    _AIRLINE,
    _Part("number", "FlightNumber", r"[0-9]{1,5}", "215"),
    _SUFFIX,
    _ORIGIN,
    _Part("destination", "ArrivalAirport", r"[A-Z0-9]{3,4}", "SYD"),
    _Part("date", "OriginDate", r"[0-9]{4}-[0-9]{2}-[0-9]{2}", "2026-03-02"),
    _REPEAT,
)
_OF_GENERAL_AVIATION = (
    _AIRLINE,
    _Part("name", "GeneralAviationIdentifier", r".{1,60}?", "N123AB"),
    _ORIGIN,
    _Part("date", "PlannedDepartureDateTime", r"[0-9-]{10}T[0-9:.]{8,15}Z", "2026-03-02T08:30:00Z"),
    _Part("number", "FlightNumber", r"[0-9]{0,5}", "215"),
    _SUFFIX,
    _Part("destination", "ArrivalAirport", r"(?:[A-Z0-9]{3,4})?", "SYD"),
    _REPEAT,
)
_CATEGORIES = ("Registration", "Callsign", "Other")
_AFTER_THE_DATE = re.compile(r"(?<=-\d\d)(T.*|Z|[+-]\d\d:\d\d)$")


def _spelling(template: str, parts: tuple[_Part, ...]) -> re.Pattern[str]:
    groups = {part.field: f"(?P<{part.field}>{part.form})" for part in parts}
    return re.compile(template.format(**groups, category=f"(?P<category>{'|'.join(_CATEGORIES)})"))


_SPELLINGS = (
    _spelling("{airline} {number}{suffix} {origin}-{destination} {date}(?: #)?{repeat}", _OF_AN_AIRLINE),
    _spelling(
        "{airline} ?{number}{suffix} {origin}-{destination} {date}(?: #)?{repeat} {category} {name}",
        _OF_GENERAL_AVIATION,
    ),
)


@dataclass(frozen=True)
class LegId:
    airline: str
    number: str
    suffix: str
    origin: str
    destination: str
    date: str
    """Of the flight's first departure, in UTC. For general aviation, with its planned time."""
    repeat: str = ""
    name: str = ""
    """What general aviation has in place of a flight number. It may then lack a destination."""
    category: str = ""
    """What kind of name that is."""

    @classmethod
    def from_parts(cls, text_under: Callable[[str], str], category: str | None = None) -> "LegId":
        """A category makes it general aviation's. Raises ValueError, naming each part that is missing or malformed."""
        parts = _OF_AN_AIRLINE if category is None else _OF_GENERAL_AVIATION
        values = {part.field: text_under(part.tag) for part in parts}
        values = {field: value if field == "name" else value.upper() for field, value in values.items()}
        if category is None:
            values["date"] = _AFTER_THE_DATE.sub("", values["date"][:60])
        else:
            values |= {"airline": values["airline"] or GENERAL_AVIATION, "date": _in_utc(values["date"])}
            values["category"] = category.title() if category.title() in _CATEGORIES else "Other"
        if not values["suffix"] and re.fullmatch(r"\d+[A-Z]", flight := values["number"]):
            values |= {"number": flight[:-1], "suffix": flight[-1]}
        faults = [
            f"{tag} {values[field][:60]!r} is not of the form {example}." if values[field] else f"{tag} is missing."
            for field, tag, form, example in parts
            if not re.fullmatch(form, values[field])
        ]
        if faults:
            raise ValueError(" ".join(faults))
        return cls(**values)

    @classmethod
    @lru_cache(2**14)  # A feed's legs are read again with each message.
    def from_text(cls, text: str) -> "LegId | None":
        return next((cls(**parts.groupdict()) for form in _SPELLINGS if (parts := form.fullmatch(text))), None)

    def __str__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        words = (self.airline, self.number + self.suffix, f"{self.origin}-{self.destination}", self.date)
        return " ".join(filter(None, (*words, self.repeat and f"#{self.repeat}", self.category, self.name)))

    def elements(self) -> dict[str, str]:
        parts = _OF_GENERAL_AVIATION if self.name else _OF_AN_AIRLINE
        return {part.tag: value for part in parts if (value := getattr(self, part.field))}

    @property
    def attempt(self) -> int:
        return max(int(self.repeat or 1), 1)

    @cached_property
    def key(self) -> "LegId":
        """The same for every spelling: flight 0012 is flight 12, and the first attempt needs no number."""
        if self.name:
            return LegId(self.airline, "", "", self.origin, "", self.date, str(self.attempt), self.name.upper())
        return replace(self, number=str(int(self.number)), repeat=str(self.attempt))

    @cached_property
    def journey(self) -> "LegId":
        """The same for every attempt."""
        return replace(self.key, repeat="")

    @property
    def flight(self) -> str:
        return self.name or f"{self.airline}{self.number}{self.suffix}"


def _in_utc(text: str) -> str:
    try:
        moment = parse_time(text)
    except ValueError as error:
        raise ValueError(f"PlannedDepartureDateTime {error if text else 'is missing.'}") from None
    return f"{(moment.astimezone(UTC) if moment.tzinfo else moment).replace(tzinfo=None).isoformat()}Z"
