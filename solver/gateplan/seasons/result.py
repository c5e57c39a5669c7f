"""What comes back for a season. Dates are in ISO 8601, and are those of the arrivals in the request's time zone."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

from gateplan.model.alerts import Alert
from gateplan.model.documents import QUIET, About, Document, Place
from gateplan.model.result import AlertMessages, Assignment, FacilityMove, Metrics, Move
from gateplan.scoring.contact import ContactShare
from gateplan.scoring.demand import BusiestDay

ByLetter = Mapping[str, int]


@dataclass(frozen=True)
class SeasonProgress(Document):
    stage: str
    done: int
    total: int


@dataclass(frozen=True)
class SeasonMetrics(Metrics):
    gates_per_series: Annotated[float | None, About("The mean over the series with more than one turn.")] = None


@dataclass(frozen=True)
class DayFigures(Document):
    date: str
    turns: int
    apron: int
    passenger_contact_rate: float
    tows: int


@dataclass(frozen=True)
class SeriesGate(Document):
    series: str
    turns: int
    gate: Place
    """The one that it mostly leaves from."""
    share: Annotated[float, About("Of its turns, those that leave from that gate.")]
    other_gates: tuple[str, ...]
    apron: int


@dataclass(frozen=True)
class Shortage(Document):
    """With these extra stands, the turns of these days alone leave one on the apron in any plan."""

    stands: ByLetter
    first_day: str
    last_day: str


@dataclass(frozen=True)
class ExtraStandsProof(Document):
    is_proven: Annotated[bool, About("No fewer stands would do, and no smaller ones.")]
    at_least: Annotated[int, About("No fewer extra stands leave the apron empty.")]
    shortages: tuple[Shortage, ...]


@dataclass(frozen=True)
class ScenarioResult(Document):
    name: str
    metrics: SeasonMetrics
    days: tuple[DayFigures, ...]
    peak_demand: ByLetter
    extra_stands: ByLetter
    extra_stands_proof: ExtraStandsProof


@dataclass(frozen=True)
class ClosureWeek(Document):
    """What the closure adds to the season's figures."""

    first_day: str
    last_day: str
    apron: int
    passengers_off_contact: int
    walking_km: float
    turns_moved: int


@dataclass(frozen=True)
class ClosureStudy(Document):
    gates: tuple[str, ...]
    days: int
    best_first_day: str
    weeks: tuple[ClosureWeek, ...]


@dataclass(frozen=True)
class SeasonRun(Document):
    days: Annotated[int, About("Those that the season was cut into.")]
    searches: Annotated[int, About("With those for the proofs, the scenarios and the closure.")]


@dataclass(frozen=True, kw_only=True)
class SeasonReport(Document):
    """All but the plan itself."""

    airport: str | None
    timezone: str
    metrics: SeasonMetrics
    days: tuple[DayFigures, ...]
    peak_demand: Annotated[ByLetter, About("The most aircraft of each size or larger on the ground at once.")]
    extra_stands: Annotated[ByLetter, About("Enough stands without restrictions to leave no turn on the apron.")]
    extra_stands_proof: ExtraStandsProof
    busiest_day: BusiestDay
    airlines: tuple[ContactShare, ...]
    zones: tuple[ContactShare, ...]
    months: tuple[ContactShare, ...]
    series: tuple[SeriesGate, ...]
    scenarios: tuple[ScenarioResult, ...]
    closure: ClosureStudy | None
    solver: SeasonRun
    alerts: tuple[Alert, ...]

    derived = ("warnings",)

    @property
    def warnings(self) -> AlertMessages:
        return tuple(alert.message for alert in self.alerts)


@dataclass(frozen=True, kw_only=True)
class SeasonResult(SeasonReport):
    assignments: tuple[Assignment, ...]
    moves: tuple[Move, ...]
    facility_moves: Annotated[tuple[FacilityMove, ...], QUIET] = ()
