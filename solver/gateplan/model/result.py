"""What comes back: a plan with its figures, progress on the way there, a checked plan's report, an explanation."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Annotated

from gateplan.model.alerts import Alert, input_alerts
from gateplan.model.documents import QUIET, About, Document, Key, Place, Population
from gateplan.model.request import Stay

STAGES = ("first plan", "local search", "counting", "auction", "annealing", "evolution", "branching", "integer program")

AlertMessages = Annotated[tuple[str, ...], About("The messages of the alerts.")]


@dataclass(frozen=True)
class Reason(Document):
    code: str
    message: str


@dataclass(frozen=True)
class Assignment(Document):
    turn: str
    gate: Place
    arrival: datetime
    departure: datetime
    reason: Annotated[Reason | None, QUIET] = None
    stays: Annotated[tuple[Stay, ...], QUIET, About("Of a towed turn. gate is then where it arrives.")] = ()
    guessed: Annotated[bool, QUIET, About("It has come, and nobody has said where.")] = False
    """A re-plan must not take this gate for a fact."""
    wait_minutes: Annotated[int, QUIET, About("It waits so long for its stand. arrival is after the wait.")] = 0
    facilities: Annotated[Mapping[str, str | None], QUIET, About("By kind. Null where none is free.")] = field(
        default_factory=dict, hash=False
    )
    facility_reasons: Annotated[Mapping[str, Reason], QUIET, About("By kind, why it has none.")] = field(
        default_factory=dict, hash=False
    )
    series: Annotated[str | None, QUIET, About("If the turn states one.")] = None


@dataclass(frozen=True)
class Move(Document):
    turn: str
    from_gate: Annotated[Place, Key("from")]
    to_gate: Annotated[Place, Key("to")]
    part: Annotated[str | None, QUIET, About("The first part that changed, of a turn that is or was towed.")] = None


@dataclass(frozen=True)
class FacilityMove(Document):
    turn: str
    kind: str
    from_facility: Annotated[str, Key("from")]
    to_facility: Annotated[str | None, Key("to")]


@dataclass(frozen=True)
class GateUse(Document):
    gate: str
    turns: int
    minutes: float
    share: float


@dataclass(frozen=True)
class TightGap(Document):
    gate: str
    before: str
    after: str
    minutes: float


@dataclass(frozen=True)
class RiskyGap(TightGap):
    chance: float


@dataclass(frozen=True)
class Connection(Document):
    """A transfer under a plan. None is the apron."""

    from_turn: str
    to_turn: str
    from_gate: Place
    to_gate: Place
    passengers: int
    minutes_needed: float
    minutes_available: float


@dataclass(frozen=True)
class Metrics(Document):
    turns: int
    assigned: int
    apron: int
    assignment_rate: float
    contact_rate: float
    passenger_contact_rate: float
    mean_walk: float
    objective: float
    terms: Mapping[str, float]
    gate_use: tuple[GateUse, ...]
    tightest_gaps: tuple[TightGap, ...]
    apron_bound: int | None = None
    objective_bound: float | None = None
    gap: float | None = None
    run_seconds: float | None = None
    apron_priority: int | None = None
    apron_priority_bound: int | None = None
    expected_conflicts: float | None = None
    riskiest_gaps: tuple[RiskyGap, ...] = ()
    tows: int = 0
    lane_conflicts: Annotated[int, About("Turns that have at least one.")] = 0
    missed_connections: Annotated[int, About("Passengers who need more minutes than they have.")] = 0
    tightest_connections: tuple[Connection, ...] = ()
    minutes_waited: Annotated[int, About("The sum of the planned waits for stands.")] = 0
    without_facility: Annotated[int | None, QUIET, About("Turns that lack one, if the request has any.")] = None


def relative_gap(objective: float, bound: float | None) -> float | None:
    if bound is None:
        return None
    return max(0.0, objective - bound) / objective if objective > 0 else 0.0


@dataclass(frozen=True)
class Progress(Document):
    """The best plan and the bounds at one moment of a run."""

    seconds: float
    generation: int
    apron: int
    objective: float
    apron_bound: int | None
    objective_bound: float | None
    apron_priority: int | None = None
    apron_priority_bound: int | None = None

    derived = ("gap",)

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.objective_bound)


@dataclass(frozen=True)
class SolverRun(Document):
    algorithm: str
    seed: int
    generations: int
    stopped_by: Annotated[str, About("target_gap, time_limit, max_generations or cancelled.")]
    found_by: Annotated[str | None, About(f"Which stage found the plan: {', '.join(STAGES)}.")] = None
    population: Population = ()


@dataclass(frozen=True)
class Result(Document):
    assignments: tuple[Assignment, ...]
    metrics: Metrics
    solver: SolverRun
    alerts: tuple[Alert, ...]
    moves: tuple[Move, ...]
    convergence: tuple[Progress, ...]
    now: Annotated[datetime | None, QUIET, About("The request's, if it has one. A re-plan inherits it.")] = None
    facility_moves: Annotated[tuple[FacilityMove, ...], QUIET] = ()

    derived = ("warnings",)

    @property
    def warnings(self) -> AlertMessages:
        return tuple(alert.message for alert in self.alerts)

    def with_warnings(self, warnings: Iterable[str]) -> "Result":
        """This result with more warnings in front, such as those from reading a file."""
        return replace(self, alerts=(*input_alerts(warnings), *self.alerts))


@dataclass(frozen=True)
class Violation(Document):
    rule: str
    turns: tuple[str, ...]
    gates: tuple[str, ...]
    message: str
    policy: Annotated[str | None, QUIET, About("The name of the broken policy.")] = None
    lane: Annotated[str | None, QUIET, About("The lane that both turns hold.")] = None
    parts: Annotated[tuple[str, ...], QUIET, About("Of the stay that breaks a rule about one gate.")] = ()
    kind: Annotated[str | None, QUIET, About("Of the facility that it is about.")] = None
    facility: Annotated[str | None, QUIET] = None


@dataclass(frozen=True)
class Report(Document):
    violations: tuple[Violation, ...]
    metrics: Metrics
    alerts: tuple[Alert, ...]

    derived = ("valid", "warnings")

    @property
    def warnings(self) -> AlertMessages:
        return tuple(alert.message for alert in self.alerts)

    @property
    def valid(self) -> bool:
        return not self.violations


@dataclass(frozen=True)
class Alternative(Document):
    """A move of one turn, with all others where they are. None is the apron."""

    gate: Place
    obstacles: tuple[Violation, ...]
    cost: Annotated[float | None, About("The change of the objective. It is null if there are obstacles.")]
    terms: Mapping[str, float]
    """The weighted terms that change. They add up to `cost`."""
    apron_priority: int
    """The change of that metric."""


@dataclass(frozen=True)
class FacilityChoice(Document):
    kind: str
    facility: Annotated[str | None, About("Null if it has none.")]
    reason: Reason
    free: Annotated[tuple[str, ...], About("The others of this kind that could take it.")]


@dataclass(frozen=True)
class Explanation(Document):
    turn: str
    gate: Place
    reason: Reason
    alternatives: tuple[Alternative, ...]
    stays: Annotated[tuple[Stay, ...], QUIET, About("Of a towed turn.")] = ()
    parts: Annotated[tuple[str, ...], QUIET, About("Those asked about. gate is then where the first of them is.")] = ()
    facilities: Annotated[tuple[FacilityChoice, ...], QUIET] = ()
