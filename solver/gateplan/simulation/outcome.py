"""What a simulation counts."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from gateplan.model.documents import QUIET, About, Document, Key, Place

LATE_CHANGE_MINUTES, OTHER_CHANGE_MINUTES = 10, 3
"""What each counts for in the disruption."""


@dataclass(frozen=True)
class StandChange(Document):
    turn: str
    time: datetime
    from_gate: Annotated[str, Key("from")]
    to_gate: Annotated[Place, Key("to")]
    notice_minutes: Annotated[float, About("From then until it really landed.")]
    is_late: bool
    is_return: Annotated[bool, About("It goes back to a stand that an earlier plan gave it.")]


@dataclass(frozen=True)
class StandWait(Document):
    turn: str
    gate: Place
    landed: datetime
    minutes: float


@dataclass(frozen=True)
class Simulation(Document):
    name: Annotated[str, About("The preset, or the name that it was given.")]
    turns: Annotated[int, About("Those that landed.")]
    start: datetime
    end: datetime
    without_stand: Annotated[int, About("Aircraft that landed with no stand in the plan.")]
    mean_walk: float
    passenger_contact_rate: float
    change_log: tuple[StandChange, ...]
    wait_log: tuple[StandWait, ...]
    warnings: tuple[str, ...]
    is_stopped: Annotated[bool, QUIET, About("It was stopped at `end`, before the last aircraft had left.")] = False

    derived = ("changes", "late_changes", "returns", "waits", "minutes_waited", "disruption")

    @property
    def changes(self) -> int:
        return len(self.change_log)

    @property
    def late_changes(self) -> int:
        return sum(change.is_late for change in self.change_log)

    @property
    def returns(self) -> int:
        return sum(change.is_return for change in self.change_log)

    @property
    def waits(self) -> int:
        return len(self.wait_log)

    @property
    def minutes_waited(self) -> float:
        return sum(wait.minutes for wait in self.wait_log)

    @property
    def disruption(self) -> float:
        others = self.changes - self.late_changes
        return self.minutes_waited + LATE_CHANGE_MINUTES * self.late_changes + OTHER_CHANGE_MINUTES * others
