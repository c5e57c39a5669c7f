"""A job of the operator's file, as config.py builds it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from gateplan.formats import ReadOptions
from gateplan_service.nightly.cron import Cron
from gateplan_service.nightly.database.connection import Database


class Window(NamedTuple):
    start: datetime
    end: datetime


@dataclass(frozen=True, kw_only=True)
class JobSource:
    """Either `database` and `turns`, or `files`."""

    zone: ZoneInfo
    """That of times without an offset."""
    options: ReadOptions
    database: Database | None = None
    turns: str | None = None
    gates: str | None = None
    parameters: Mapping[str, object] = field(default_factory=dict)
    files: tuple[Path, ...] = ()
    gates_file: Path | None = None
    facilities: str | None = None
    facilities_file: Path | None = None
    rules_file: Path | None = None
    like_file: Path | None = None
    """A plan whose gates each series prefers."""
    transfers: str | None = None
    transfers_file: Path | None = None
    walks: str | None = None
    walks_file: Path | None = None


@dataclass(frozen=True, kw_only=True)
class WriteBack:
    database: Database
    table: str
    schema: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """The table's names for our columns, where they differ."""


@dataclass(frozen=True, kw_only=True)
class NightlyJob:
    name: str
    cron: Cron
    source: JobSource
    feeds: str | None = None
    """The code of an airport. Its set-up then has the gates and the rules, and its published plan is the last one."""
    write_back: WriteBack | None = None
    history: JobSource | None = None
    """Past turns with their actual times, to fit the delay curve to."""
    history_days: float = 14
    request: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """`rules`, `weights` and `solver`, as in a request document."""
    window_hours: float = 24
    window_offset_hours: float = 0
    min_turns: int = 1
    max_skipped_share: float = 0.5
    retries: int = 6
    retry_seconds: float = 10
    max_wait_minutes: float = 30

    def window(self, now: datetime) -> Window:
        start = now.astimezone(UTC) + timedelta(hours=self.window_offset_hours)
        return Window(start, start + timedelta(hours=self.window_hours))
