"""What is to be planned. The constructors do not validate: validation/requests.py is the way in.

These classes also declare the request's document, as documents.py says.
Times carry a fixed offset, so that their differences are real time across a clock change.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property
from itertools import accumulate
from typing import Annotated, Any, ClassVar

from gateplan.model import limits
from gateplan.model.aircraft.sizes import SPAN_LIMITS, Size, aircraft_dimensions
from gateplan.model.alerts import Alert
from gateplan.model.delays import TYPICAL, DelayCurve
from gateplan.model.documents import (
    QUIET,
    About,
    Amount,
    Between,
    GateIds,
    Id,
    Key,
    Mark,
    Minutes,
    OneOf,
    Place,
    Population,
    SparseDocument,
    WithKeys,
)
from gateplan.model.presets import PRESETS

ALGORITHMS = ("wmsde", "wmsde-plain")
STATES = ("expected", "on_block", "departed")
EFFECTS = ("forbid", "require", "avoid", "prefer", "buffer", "limit", "priority")
PARTS = ("arrival", "parking", "departure")
EVENTS = ("arrival", "departure")
FACILITY_FIELDS = ("pinned_facilities", "previous_facilities", "actual_facilities")
FACTS = ("actual_arrival", "actual_departure", "actual_gate", "actual_tows")
TURN_TIMES = ("arrival", "departure", "scheduled_arrival", "scheduled_departure", "actual_arrival", "actual_departure")
_LIVE_WAIT_MINUTES = 60
_MIN_TURN_MINUTES = {Size.A: 30, Size.B: 30, Size.C: 30, Size.D: 45, Size.E: 60, Size.F: 60}

Selector = Mapping[str, Any]
Metres = Annotated[float, Between(0, 1_000), Mark.POSITIVE]
Weight = Annotated[float, Between(0, limits.MAX_WEIGHT)]
WaitMinutes = Annotated[int, Between(0, limits.MAX_WAIT_MINUTES)]
LaneIds = Annotated[tuple[Id, ...], Between(0, limits.MAX_LANES_PER_GATE)]
Offset = Annotated[float, Between(-limits.MAX_WINDOW_MINUTES, limits.MAX_WINDOW_MINUTES)]
FacilityIds = Annotated[Mapping[str, Id | None], About("By kind, the id of a facility.")]


@dataclass(frozen=True)
class Stay(SparseDocument):
    """Where a towed turn is between two moves. None is the apron."""

    gate: Place
    start: datetime
    end: datetime


def merged(stays: Iterable[Stay]) -> tuple[Stay, ...]:
    """Stays in a row at one gate are one."""
    found: list[Stay] = []
    for stay in stays:
        if found and found[-1].gate == stay.gate:
            stay = replace(found.pop(), end=stay.end)
        found.append(stay)
    return tuple(found)


@dataclass(frozen=True)
class Tow(SparseDocument):
    """A tow that has happened, and where it ended. None is the apron."""

    time: datetime
    gate: Place


@dataclass(frozen=True)
class Turn(SparseDocument):
    """`scheduled_` fields are the timetable, `previous_` fields the last plan, and `actual_` fields the facts."""

    id: Id
    arrival: datetime
    departure: datetime
    """These two are the latest estimates."""
    size: Size | None = None
    aircraft: str | None = None
    airline: str | None = None
    passengers: Amount = 0
    attributes: Mapping[str, str] = field(default_factory=dict)
    preferred_gates: GateIds = ()
    previous_gate: Id | None = None
    previous_apron: bool = False
    pinned_gate: Id | None = None
    state: Annotated[str | None, OneOf(STATES)] = None
    priority: Annotated[int, Between(1, limits.MAX_PRIORITY), QUIET] = 1
    wingspan: Metres | None = None
    length: Metres | None = None
    arriving_passengers: Amount | None = None
    departing_passengers: Amount | None = None
    previous_stays: Annotated[tuple[Stay, ...], Between(0, len(PARTS))] = ()
    pinned_parts: Annotated[Mapping[str, Id], WithKeys(PARTS, "PinnedParts")] = field(default_factory=dict)
    """The gate for each part that is named."""
    scheduled_arrival: datetime | None = None
    scheduled_departure: datetime | None = None
    actual_arrival: datetime | None = None
    actual_departure: datetime | None = None
    actual_gate: Annotated[Id | None, About("Where it came on block.")] = None
    actual_tows: Annotated[tuple[Tow, ...], Between(0, limits.MAX_TOWS)] = ()
    actual_gate_unknown: Annotated[bool, About("It has come, and previous_gate is a guess.")] = False
    """It came before any plan had it, and nobody has said where. Its previous places are only the solver's guess."""
    previous_wait_minutes: Annotated[Amount, QUIET, About("How long the last plan had it wait for its stand.")] = 0
    pinned_facilities: FacilityIds = field(default_factory=dict)
    previous_facilities: FacilityIds = field(default_factory=dict)
    actual_facilities: FacilityIds = field(default_factory=dict)
    """Those that are reported to be in use, or to have been."""
    series: Annotated[Id | None, About("The same flight on other days has it too. By default its number.")] = None
    usual_gates: Annotated[GateIds, About("Where its series mostly leaves from, and then where else it does.")] = ()

    @property
    def passengers_each_way(self) -> tuple[float, float]:
        half = self.passengers / 2
        arriving, departing = self.arriving_passengers, self.departing_passengers
        return half if arriving is None else arriving, half if departing is None else departing

    @property
    def metres(self) -> tuple[float | None, float | None]:
        """Wingspan and length: as given, or else its aircraft's."""
        wingspan, length = aircraft_dimensions(self.aircraft or "") or (None, None)
        return self.wingspan or wingspan, self.length or length

    @property
    def has_arrived(self) -> bool:
        """Whether its state says so. Where it stands, or stood, is then a fact."""
        return self.state in ("on_block", "departed")

    @property
    def has_facts(self) -> bool:
        return bool(self.actual_arrival or self.actual_departure or self.actual_gate or self.actual_tows)

    @property
    def last_stand(self) -> str | None:
        """Where it was last reported. None if that is the apron, or if no stand was reported."""
        return self.actual_tows[-1].gate if self.actual_tows else self.actual_gate

    @property
    def is_lost(self) -> bool:
        """It has come, and nothing says where."""
        if not self.has_arrived or self.actual_gate or self.actual_tows:
            return False
        return self.actual_gate_unknown or not (self.previous_gate or self.previous_apron or self.pinned_gate)

    @property
    def stands_used(self) -> set[str]:
        """Those that it is known to stand on, or to have stood on."""
        if not self.has_arrived or self.is_lost:
            return set()
        named = [self.actual_gate or self.previous_gate, *(tow.gate for tow in self.actual_tows)]
        return {name for name in named if name}

    @property
    def seconds(self) -> float:
        return (self.departure - self.arrival).total_seconds()

    @property
    def late_minutes(self) -> float:
        """Below zero if it is early."""
        return (self.arrival - (self.scheduled_arrival or self.arrival)).total_seconds() / 60

    def value_of(self, key: str) -> str | None:
        """What a gate's `accepts` entry of this name is held against."""
        own = self.airline if key == "airline" else self.aircraft if key == "aircraft" else None
        return self.attributes.get(key) if own is None else own

    def is_at_least(self, size: Size) -> bool:
        return (self.size or Size.A) >= size


@dataclass(frozen=True)
class Closure(SparseDocument):
    start: datetime
    end: datetime


@dataclass(frozen=True)
class Gate(SparseDocument):
    id: Id
    size: Size | None = None
    distance: Annotated[float, Between(0, 1e15)] = 0
    remote: bool = False
    accepts: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    closures: tuple[Closure, ...] = ()
    max_wingspan: Metres | None = None
    max_length: Metres | None = None
    zone: Id | None = None
    attributes: Mapping[str, str] = field(default_factory=dict)
    lanes: LaneIds = ()
    lanes_in: LaneIds = ()
    lanes_out: LaneIds = ()
    blocks_entry: GateIds = ()
    blocks_exit: GateIds = ()
    out_of_use: Annotated[bool, About("No turn is planned here, but one may stand here.")] = False
    """It is listed for an aircraft that stands on it, and for the gates which that blocks."""
    latitude: Annotated[float | None, Between(-90, 90), About("Degrees north, for the map.")] = None
    longitude: Annotated[float | None, Between(-180, 180), About("Degrees east, for the map.")] = None

    @cached_property
    def way_in(self) -> frozenset[str]:
        return frozenset(self.lanes + self.lanes_in)

    @cached_property
    def way_out(self) -> frozenset[str]:
        return frozenset(self.lanes + self.lanes_out)

    def value_of(self, key: str) -> str | None:
        """The text that a policy selects it by."""
        return self.zone if key == "zone" and self.zone is not None else self.attributes.get(key)

    def closures_during(self, start: datetime, end: datetime) -> list[Closure]:
        """In the order of `closures`."""
        if not self.closures:
            return []
        order, starts, closed_until = self._closure_index
        near = sorted(order[bisect_right(closed_until, start) : bisect_left(starts, end)])
        return [closed for closed in map(self.closures.__getitem__, near) if start < closed.end]

    @cached_property
    def _closure_index(self) -> tuple[list[int], list[datetime], list[datetime]]:
        starts, ends = [closed.start for closed in self.closures], [closed.end for closed in self.closures]
        order = sorted(range(len(starts)), key=starts.__getitem__)
        return order, sorted(starts), list(accumulate(map(ends.__getitem__, order), max))

    @cached_property
    def letter(self) -> Size | None:
        """Its size, or else that of the widest aircraft that it takes. Only `size` itself bars an aircraft."""
        if self.size is not None or self.max_wingspan is None:
            return self.size
        return Size(min(bisect_left(SPAN_LIMITS, self.max_wingspan), Size.F))

    def spare_steps(self, turn: Turn) -> int:
        """Size steps between this gate and the aircraft; below zero if the aircraft's letter is larger."""
        return 0 if self.letter is None or turn.size is None else self.letter - turn.size


@dataclass(frozen=True)
class Window(SparseDocument):
    """A period in minutes from a turn's on-block or off-block. It includes its start, but not its end."""

    event: Annotated[str, OneOf(EVENTS)]
    start: Annotated[Offset, Key("from")]
    end: Annotated[Offset, Key("to")]

    def of(self, turn: Turn) -> tuple[datetime, datetime]:
        moment = turn.arrival if self.event == "arrival" else turn.departure
        return moment + timedelta(minutes=self.start), moment + timedelta(minutes=self.end)


@dataclass(frozen=True)
class Need(Window):
    """When a turn needs a facility of some kind, and which turns do."""

    turns: Selector = field(default_factory=dict)


def in_words(kind: str) -> str:
    return kind.replace("_", " ")


USUAL_NEEDS = {"boarding_gate": Need("departure", -40, 0), "belt": Need("arrival", 10, 40)}


@dataclass(frozen=True)
class Facility(SparseDocument):
    """A boarding gate, a belt or the like. It serves the gates and the turns that its selectors take."""

    id: Id
    kind: Id
    gates: Selector = field(default_factory=dict)
    turns: Selector = field(default_factory=dict)
    capacity: Annotated[int, Between(1, limits.MAX_GATES), QUIET] = 1
    closures: tuple[Closure, ...] = ()

    @property
    def label(self) -> str:
        return f"{in_words(self.kind)} {self.id}"

    def closures_during(self, start: datetime, end: datetime) -> list[Closure]:
        return [closure for closure in self.closures if closure.start < end and start < closure.end]


@dataclass(frozen=True)
class Conflict(SparseDocument):
    gates: tuple[Id, Id]
    from_sizes: Annotated[tuple[Size, Size], QUIET] = (Size.A, Size.A)


@dataclass(frozen=True)
class Policy(SparseDocument):
    name: Id
    effect: Annotated[str, OneOf(EFFECTS)]
    turns: Selector = field(default_factory=dict)
    gates: Selector = field(default_factory=dict)
    points: Annotated[float | None, Between(0, 1e6)] = None
    minutes: Minutes | None = None
    most: Amount | None = None
    during: tuple[Window, ...] = ()
    """With these, a limit counts a turn only then, and not for its stay."""


@dataclass(frozen=True)
class TowingException(SparseDocument):
    """Other times for some turns. Those that it leaves out are the usual ones."""

    turns: Selector = field(default_factory=dict)
    min_stay_minutes: Minutes | None = None
    after_arrival_minutes: Minutes | None = None
    before_departure_minutes: Minutes | None = None


@dataclass(frozen=True)
class Towing(SparseDocument):
    turns: Selector = field(default_factory=dict)
    min_stay_minutes: Minutes = 180
    after_arrival_minutes: Minutes = 45
    before_departure_minutes: Minutes = 60
    park_on_apron: bool = False
    tow_minutes: Minutes = 15
    tugs: Amount | None = None
    exceptions: tuple[TowingException, ...] = ()

    def but(self, exception: TowingException) -> "Towing":
        times = {name: value for name, value in vars(exception).items() if name != "turns" and value is not None}
        return replace(self, exceptions=(), **times)

    @property
    def shortest_stay_minutes(self) -> float:
        """No shorter turn is towed, whichever exception selects it."""
        return min(towing.min_stay_minutes for towing in (self, *map(self.but, self.exceptions)))


@dataclass(frozen=True)
class Transfer(SparseDocument):
    """Passengers who come with one turn and go on with another."""

    from_turn: Annotated[Id, Key("from")]
    to_turn: Annotated[Id, Key("to")]
    passengers: Amount
    kind: Id | None = None


@dataclass(frozen=True)
class Walk(SparseDocument):
    from_zone: Annotated[Id, Key("from")]
    to_zone: Annotated[Id, Key("to")]
    minutes: Minutes
    kind: Id | None = None


@dataclass(frozen=True)
class Rules(SparseDocument):
    buffer_minutes: Minutes = 5
    conflicts: Annotated[tuple[Conflict, ...], Between(0, limits.MAX_CONFLICTS)] = ()
    aircraft_sizes: Mapping[str, Size] = field(default_factory=dict)
    overdue_minutes: Minutes | None = None
    max_wait_minutes: WaitMinutes | None = None
    """The defaults of these two depend on the preset."""
    freeze_minutes: Annotated[Minutes, QUIET] = 0
    max_moves: Amount | None = None
    policies: tuple[Policy, ...] = ()
    delays: DelayCurve | str | None = None
    towing: Towing | None = None
    lanes: Annotated[str, OneOf(("soft", "hard")), QUIET] = "soft"
    lane_minutes: Annotated[Minutes, QUIET] = 5
    walks: tuple[Walk, ...] = ()
    min_turn_minutes: Minutes | Mapping[str, float] | None = None
    """For all aircraft, or by size letter."""
    facilities: Mapping[str, Need] = field(default_factory=dict)
    """By kind. They add to USUAL_NEEDS, and outrank those."""

    def min_turn(self, size: Size | None) -> timedelta:
        """The time that an aircraft needs between on block and off block. One without a size counts as a C."""
        size, given = Size.C if size is None else size, self.min_turn_minutes
        minutes = given.get(size.name) if isinstance(given, Mapping) else given
        return timedelta(minutes=_MIN_TURN_MINUTES[size] if minutes is None else minutes)

    @property
    def delay_curve(self) -> DelayCurve | None:
        return TYPICAL if isinstance(self.delays, str) else self.delays

    @property
    def buffer(self) -> timedelta:
        return timedelta(minutes=self.buffer_minutes)


@dataclass(frozen=True)
class Weights(SparseDocument):
    idle: Weight = 0.2
    walking: Weight = 0.2
    oversize: Weight = 0.2
    occupancy: Weight = 0.2
    mismatch: Weight = 0.2
    remote: Weight = 1.0
    preference: Weight = 0.5
    changes: Weight = 5.0
    apron: Weight | None = None
    policies: Weight = 1.0
    bussing: Weight = 0.0
    risk: Weight = 1.0
    tows: Weight = 0.2
    lane_conflicts: Weight = 0.5
    transfers: Weight = 1.0
    waiting: Annotated[Weight, QUIET] = 0.2
    consistency: Weight | None = None


@dataclass(frozen=True)
class SolverSettings(SparseDocument):
    algorithm: Annotated[str, OneOf(ALGORITHMS)] = "wmsde"
    time_limit_seconds: Annotated[float, Between(0, limits.MAX_SECONDS), Mark.POSITIVE] = 10
    target_gap: Annotated[float, Between(0, 1)] = 0.0001
    seed: Annotated[int, Between(0, 2**64 - 1)] = 0
    max_generations: Amount | None = None
    population: Population = ()


@dataclass(frozen=True, kw_only=True)
class Request(SparseDocument):
    airport: str | None = None
    timezone: str = "UTC"
    now: datetime | None = None
    turns: tuple[Turn, ...]
    gates: Annotated[tuple[Gate, ...], Between(1, limits.MAX_GATES)]
    facilities: tuple[Facility, ...] = ()
    transfers: tuple[Transfer, ...] = ()
    rules: Rules = Rules()
    weights: Weights = Weights()
    solver: SolverSettings = SolverSettings()
    preset: Annotated[str, OneOf(tuple(PRESETS))] = "classic"
    """Its defaults are already in `rules` and `weights`. Those of the bare classes are `classic`'s."""
    afresh: Annotated[bool, About("Moves cost nothing. A re-plan does not inherit this.")] = False
    warnings: Annotated[tuple[str, ...], Between(0, 2 * limits.MAX_TURNS)] = ()
    alerts: Annotated[tuple[Alert, ...], Between(0, 4 * limits.MAX_TURNS)] = ()
    """Both say what was changed on the way to this request. Results and reports pass them on as alerts."""

    from_dict: ClassVar[Callable[[object], "Request"]]
    """Validates a request document, and raises InvalidInput with every problem in it.

    The package sets it to validation's `load_request`, so that the model need not import the layer above it.
    """

    @property
    def is_dispatched(self) -> bool:
        """Whether its preset runs a live day as a dispatcher does: with waits, and with moves priced by notice."""
        return self.preset == "operations"

    @property
    def max_wait_minutes(self) -> int:
        if self.rules.max_wait_minutes is not None:
            return self.rules.max_wait_minutes
        return _LIVE_WAIT_MINUTES if self.now and self.is_dispatched else 0

    @property
    def needs(self) -> dict[str, Need]:
        """By each kind of which there is a facility."""
        known = {**USUAL_NEEDS, **self.rules.facilities}
        return {facility.kind: known[facility.kind] for facility in self.facilities}

    @property
    def has_lanes(self) -> bool:
        return any(gate.lanes or gate.lanes_in or gate.lanes_out for gate in self.gates)
