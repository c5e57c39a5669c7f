"""What settles how an input is read, and what comes of reading it."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any

from marshmallow import ValidationError, validate
from marshmallow.fields import Field, Float

from gateplan.formats.reading.option_declarations import Option, Use, declared
from gateplan.formats.reading.period import Moment, Period, moment_of, zone_named
from gateplan.formats.reading.sources import Source, Table, refusal
from gateplan.model import limits
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.presets import PRESETS
from gateplan.model.request import Request
from gateplan.validation.fields import Number, SizeLetter, Text, ZoneName

DATE_ORDERS = ("dmy", "mdy", "ymd")
DECIMAL_MARKS = {"point": ".", "comma": ","}

StatedTimes = Mapping[str, Mapping[Any, dt.datetime]]
"""A turn's block times whose kind the input states: by arrival or departure, then scheduled, estimated or actual."""


_MINUTES = limits.MAX_DAYS * 24 * 60
_EVERYWHERE = ("history", "setup", "nightly")


def _check_encoding(name: str) -> None:
    try:
        b"text".decode(name, "ignore")
    except (LookupError, ValueError):
        raise ValidationError(f"Unknown encoding {name!r}. Use a name such as utf-8, gbk or cp1252.") from None


_check_speed = validate.Range(10, 1000, error="Must be metres a minute, between 10 and 1000.")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """A field that is `declared` is an option of the command and of uploads; see docs/reference/cli.md."""

    # fmt: off
    gates: Source | None = field(default=None, metadata=declared(
        "file", "The gates, if the schedule does not hold them: a table or JSON."))
    facilities: Source | Table | None = field(default=None, metadata=declared(
        "file", "Boarding gates, belts and the like: a table or JSON."))
    rules: Source | None = field(default=None, metadata=declared(
        "file", "The airport's rules, weights and preset, in TOML or JSON."))
    preset: str | None = field(default=None, metadata=declared(
        "text", "What a good plan is: operations, the default, or the paper's classic.", choices=PRESETS))
    delays: Source | str | None = field(default=None, metadata=declared(
        "file", "A curve from `gateplan delays`, or the word typical.", words=("typical",)))
    like: Source | None = field(default=None, metadata=declared(
        "file", "A plan, such as a season's. Each series prefers the gate that it mostly has there."))
    transfers: Source | Table | None = field(default=None, metadata=declared(
        "file", "Passengers between flights: a list, a matrix or JSON."))
    transfers_sheet: str | None = field(default=None, metadata=declared(
        "text", "The sheet with the transfers, in the schedule or their own file.", "NAME", also_for=("nightly",)))
    walks: Source | Table | None = field(default=None, metadata=declared(
        "file", "Minutes or metres between gates or zones: a list, a matrix or JSON."))
    walks_sheet: str | None = field(default=None, metadata=declared(
        "text", "The sheet with the walks, in the schedule or their own file.", "NAME", also_for=("nightly",)))
    walking_speed: float | None = field(default=None, metadata=declared(
        "number", "Metres a minute, for walks in metres. Default: 75.", "METRES",
        check=partial(Float, validate=_check_speed), also_for=("nightly",)))
    towing: bool = field(default=False, metadata=declared(
        "flag", "Let long stays be towed, and read a turn's two stands as a tow."))
    lanes: bool = field(default=False, metadata=declared(
        "flag", "Read the gates' taxilanes, and whose way in or out they block.", also_for=("nightly",)))
    from_time: Moment | None = field(default=None, metadata=declared(
        "text", "Leave out turns that are gone by this day or time.", "TIME", key="from", also_for=("history",)))
    to_time: Moment | None = field(default=None, metadata=declared(
        "text", "Leave out turns that come at this day or time, or later.", "TIME", key="to", also_for=("history",)))
    planned: bool = field(default=False, metadata=declared(
        "flag", "Read scheduled times, and ignore estimates and all that has happened.", also_for=("setup", "nightly")))
    now: Moment | None = field(default=None, metadata=declared(
        "text", "Turns that are on block by this ISO 8601 time keep their gates.", "TIME"))
    mapping: Mapping[str, str | Sequence[str]] = field(default_factory=dict, metadata=declared(
        "pairs", "Take a field from this column, as in arrival=Inbound or gate.id=Bay.", "FIELD=HEADER",
        key="map", also_for=("history", "setup")))
    """Of several headers, the first with a value counts; an empty header turns the field off."""
    ignore: Sequence[str] = field(default=(), metadata=declared(
        "texts", "The header of a column that does not matter.", "HEADER", also_for=_EVERYWHERE))
    date: dt.date | None = field(default=None, metadata=declared(
        "date", "The day of bare times.", "YYYY-MM-DD", also_for=("history",)))
    timezone: str | None = field(default=None, metadata=declared(
        "text", "The zone of times without an offset, such as Asia/Shanghai.", "ZONE",
        check=ZoneName, also_for=("history", "setup")))
    buffer: float | None = field(default=None, metadata=declared(
        "number", "The least minutes between two turns at one gate.", "MINUTES", check=partial(Number, _MINUTES)))
    airport: str | None = field(default=None, metadata=declared(
        "text", "The airport that is planned.", "CODE", check=Text, also_for=("history",)))
    aircraft_sizes: Mapping[str, str] = field(default_factory=dict, metadata=declared(
        "pairs", "The size of an aircraft type, as in 33E=E.", "TYPE=SIZE", key="aircraft_size"))
    skip_invalid: bool = field(default=False, metadata=declared(
        "flag", "Leave out the turns and gates that have errors, and list them.", also_for=("history",)))
    date_order: str | None = field(default=None, metadata=declared(
        "text", "How to read 03/04/26.", choices=DATE_ORDERS, also_for=_EVERYWHERE))
    decimal: str | None = field(default=None, metadata=declared(
        "text", "The decimal mark, which settles 1,050.", choices=DECIMAL_MARKS, also_for=_EVERYWHERE))
    encoding: str | None = field(default=None, metadata=declared(
        "text", "The encoding of text files, such as cp1250, if it is misjudged.", "NAME",
        check=partial(Text, validate=_check_encoding), also_for=_EVERYWHERE))
    sheet: str | None = field(default=None, metadata=declared(
        "text", "The sheet with the turns, if several could be.", "NAME", also_for=_EVERYWHERE))
    gates_sheet: str | None = field(default=None, metadata=declared(
        "text", "The sheet with the gates, if several could be.", "NAME", also_for=("nightly",)))
    default_stay: float = field(default=60, metadata=declared(
        "number", "Minutes on the stand for an arrival or a departure that has no partner. Default: 60.", "MINUTES",
        check=partial(Number, _MINUTES, positive=True), also_for=_EVERYWHERE))
    # fmt: on
    replanning: bool = False
    """Set by --previous and --now: of two pins that overlap, the later is released and not refused."""
    last_stand: Callable[[str, dt.datetime], str | None] | None = None
    """Set by --previous: a turn's gate there, by its id and arrival. A bad row is kept if its aircraft is on it."""

    @property
    def period(self) -> Period:
        """Raises InvalidInput, as `present` does. Both need `timezone` to be settled."""
        period = Period(self._moment("--from", self.from_time), self._moment("--to", self.to_time))
        if period.start and period.end and period.end <= period.start:
            raise refusal("--to", f"The period must end after it starts, but runs {period}.")
        return period

    @property
    def present(self) -> dt.datetime | None:
        return self._moment("--now", self.now)

    def _moment(self, option: str, given: Moment | None) -> dt.datetime | None:
        try:
            return None if given is None else moment_of(given, zone_named(self.timezone))
        except ValueError as error:
            raise refusal(option, str(error)) from None


@dataclass(frozen=True)
class Reading:
    request: Request
    warnings: tuple[str, ...] = ()
    """What belongs with the plan. Each skipped problem is among them."""
    notes: tuple[str, ...] = ()
    """How the input was understood: which column gave which field, and which were ignored."""
    skipped: tuple[Problem, ...] = ()
    times: Mapping[str, StatedTimes] = field(default_factory=dict, repr=False, compare=False)
    """By turn id."""


OPTIONS: Mapping[str, Option] = {one.name: one.metadata["option"] for one in fields(ReadOptions) if one.metadata}
"""By the attribute of ReadOptions."""


def options_for(*uses: Use) -> dict[str, Option]:
    """Those that all of these take."""
    return {name: option for name, option in OPTIONS.items() if set(uses) <= set(option.also_for)}


def strict_fields(*uses: Use, **arguments: Any) -> dict[str, Field[Any]]:
    """The options of `uses` as fields of a schema for JSON or TOML, by their keys."""
    return {option.key or name: option.strict_field(**arguments) for name, option in options_for(*uses).items()}


def options_of(given: Mapping[str, Any]) -> ReadOptions:
    """From values by attribute, as a command or a form gives them: pairs are still a list of (name, value)."""
    values = {name: value for name, value in given.items() if name in OPTIONS and value is not None}
    mapping: dict[str, list[str]] = {}
    for name, header in values.pop("mapping", ()):
        mapping.setdefault(name, []).append(header)
    return ReadOptions(mapping=mapping, aircraft_sizes=dict(values.pop("aircraft_sizes", ())), **values)


_CHECKS = {name: option.strict_field() for name, option in OPTIONS.items() if option.check or option.choices}


def check_options(options: ReadOptions | None) -> ReadOptions:
    """Raises InvalidInput, naming each option that is at fault."""
    options = options or ReadOptions()
    checks = [(f"--{name.replace('_', '-')}", check, getattr(options, name)) for name, check in _CHECKS.items()]
    checks += [(f"--aircraft-size {code}", SizeLetter(), size) for code, size in options.aircraft_sizes.items()]
    problems = []
    for option, check, value in checks:
        try:
            if value is not None:
                check.deserialize(value)
        except ValidationError as error:
            problems += [Problem((), str(message), place=option) for message in error.messages]
    if problems:
        raise InvalidInput(problems)
    return options
