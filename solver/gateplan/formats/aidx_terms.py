"""What reading and writing AIDX share: a leg's identifier, with its spelling in a turn's attributes."""

import re
from collections.abc import Callable
from dataclasses import astuple, dataclass, replace

NOTIFICATION = "IATA_AIDX_FlightLegNotifRQ"

# In the order of LegId's fields, which is that of the schema: the element, its form, and an example.
_PARTS = (
    ("Airline", r"[A-Z0-9]{2,3}", "QF"),
    ("FlightNumber", r"[0-9]{1,5}", "215"),
    ("OperationalSuffix", r"[A-Z]?", "Z"),
    ("DepartureAirport", r"[A-Z0-9]{3,4}", "SYD"),
    ("ArrivalAirport", r"[A-Z0-9]{3,4}", "SYD"),
    ("OriginDate", r"[0-9]{4}-[0-9]{2}-[0-9]{2}", "2026-03-02"),
    ("RepeatNumber", r"[0-9]{0,2}", "2"),
)
_SPELLED = re.compile("({}) ({})({}) ({})-({}) ({})(?: #)?({})".format(*(form for _, form, _ in _PARTS)))
_AFTER_THE_DATE = re.compile(r"(?<=-\d\d)(T.*|Z|[+-]\d\d:\d\d)$")


@dataclass(frozen=True)
class LegId:
    airline: str
    number: str
    suffix: str
    origin: str
    destination: str
    date: str
    repeat: str

    @classmethod
    def from_parts(cls, text_under: Callable[[str], str]) -> "LegId":
        """Raises ValueError, naming each part that is missing or malformed."""
        values = {tag: text_under(tag).upper() for tag, _, _ in _PARTS}
        values["OriginDate"] = _AFTER_THE_DATE.sub("", values["OriginDate"][:60])
        if not values["OperationalSuffix"] and re.fullmatch(r"\d+[A-Z]", flight := values["FlightNumber"]):
            values |= {"FlightNumber": flight[:-1], "OperationalSuffix": flight[-1]}
        faults = [
            f"{tag} {values[tag][:60]!r} is not of the form {example}." if values[tag] else f"{tag} is missing."
            for tag, form, example in _PARTS
            if not re.fullmatch(form, values[tag])
        ]
        if faults:
            raise ValueError(" ".join(faults))
        return cls(*values.values())

    @classmethod
    def from_text(cls, text: str) -> "LegId | None":
        parts = _SPELLED.fullmatch(text)
        return cls(*parts.groups()) if parts else None

    def __str__(self) -> str:
        repeat = f" #{self.repeat}" if self.repeat else ""
        return f"{self.airline} {self.number}{self.suffix} {self.origin}-{self.destination} {self.date}{repeat}"

    def elements(self) -> dict[str, str]:
        return {tag: value for (tag, _, _), value in zip(_PARTS, astuple(self), strict=True) if value}

    @property
    def key(self) -> "LegId":
        """The same for every spelling: flight 0012 is flight 12, and the first attempt needs no number."""
        return replace(self, number=str(int(self.number)), repeat=str(max(int(self.repeat or 1), 1)))

    @property
    def flight(self) -> str:
        attempt = self.key.repeat
        return f"{self.airline}{self.number}{self.suffix}{'' if attempt == '1' else f'#{attempt}'}"
