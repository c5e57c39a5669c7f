"""A worker's hold on an airport's waiting updates. It is a lease: once that is taken back, no write gets through."""

import json
import math
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, cast

from gateplan.live import Patch, Update
from gateplan_service.store.airports.fallbacks import Fallback, failures_after, fallback_for
from gateplan_service.store.airports.record import counted_alerts, setup_fields
from gateplan_service.store.airports.repository import Airports, updates_after
from gateplan_service.store.airports.revisions import Revision
from gateplan_service.store.connection import BUCKETS, key, pack

Document = dict[str, Any]

_MOST_IN_THE_HISTORY = 200
_UNREADABLE = {"author": "unknown", "kind": "changes", "summary": "An update that cannot be read", "note": None}
_SET_ASIDE = "It is set aside, because re-planning failed with it every time. Nothing of it was applied."


class Later(NamedTuple):
    """What is to happen if no update comes."""

    seconds: float | None = None
    """Until the next re-plan, if there is to be one."""
    agenda: Sequence[str] = ()

    @property
    def arguments(self) -> tuple[float | str, str]:
        return "" if self.seconds is None else self.seconds, json.dumps(self.agenda)


@dataclass(frozen=True)
class AirportClaim:
    """Each method can safely be repeated. Nothing is unpacked before its use, so a claim itself cannot fail."""

    airports: Airports
    token: str
    code: str
    base: int
    """The published version."""
    failures: int
    suspect_version: int
    taken_at: float
    plan_age_seconds: float
    agenda: list[str]
    """The slower pass's."""
    _snapshot_bytes: int
    _waiting: list[bytes]
    _started: float = field(default_factory=time.monotonic)

    @classmethod
    def take(cls, airports: Airports, token: str) -> "AirportClaim | None":
        """The airport that has waited longest, if any is due. `token` is new for each claim."""
        reply = airports.step("claim_airport", token, airports.settings.lease_seconds)
        if not reply:
            return None
        code, numbers, now, (published_at, agenda), size, waiting = reply
        base, failures, suspect_version = (int(number or 0) for number in numbers)
        later = float(now) - float(published_at), json.loads(agenda or "[]")
        return cls(airports, token, code.decode(), base, failures, suspect_version, float(now), *later, size, waiting)

    @property
    def fallback(self) -> Fallback:
        return fallback_for(self.failures)

    @property
    def megabytes(self) -> float:
        """Of the airport's snapshot and the updates, as they are stored."""
        return (self._snapshot_bytes + sum(map(len, self._waiting))) / 2**20

    @cached_property
    def updates(self) -> list[Update]:
        """Those to apply now. There are none if only the clock has moved."""
        if self._sets_aside:
            told = {name: self._first.get(name, blank) for name, blank in _UNREADABLE.items()}
            accepted_at = float(self._waiting[0].split(b" ", 1)[0])
            return [cast(Update, told) | Update(version=self.base + 1, at=accepted_at, set_aside=_SET_ASIDE)]
        return updates_after(self.base, self._waiting[: self.fallback.most_updates])

    @property
    def now(self) -> float:
        """By the store's clock."""
        return self.taken_at + time.monotonic() - self._started

    def renew(self) -> bool:
        return bool(self.airports.step("renew_airport", self.code, self.token))

    def release(self, fault: str = "") -> None:
        """Leave the updates for the next try. With a fault, this one counts as a failure."""
        self.airports.step("release_airport", self.code, self.token, fault.encode(errors="replace"))

    def leave(self, later: Later) -> None:
        """Nothing is published."""
        self.airports.step("leave_airport", self.code, self.token, *later.arguments)

    def with_own_update(self, update: Update) -> "AirportClaim":
        """For a re-plan without an update that has moved a turn. Raises MovedOn if another update has come."""
        self.airports.accept(self.airports.get(self.code), update, base=self.base)
        return replace(self, _waiting=[b"%.3f " % self.now + pack(update)])

    def publish(
        self,
        plan: Document,
        state: Document,
        entry: Document,
        figures: Document,
        later: Later,
        changes: Document | None = None,
    ) -> Revision | None:
        """`entry` is for the history, with whole lists. `changes` lead from the last plan to this one."""
        self._take_back_setup(lambda: state["setup"])
        stored = pack(plan), pack(state), b"", pack(changes) if changes else b""
        return self._publish(stored, plan, entry, figures, later)

    def publish_patch(self, patch: Patch, later: Later) -> Revision | None:
        self._take_back_setup(lambda: self.airports.state(self.code)[1]["setup"])
        stored = b"", b"", pack(patch.patch), pack(patch.patch["plan"])
        return self._publish(stored, patch.head, patch.entry, patch.figures, later)

    def _publish(
        self, stored: tuple[bytes, ...], plan: Document, entry: Document, figures: Document, later: Later
    ) -> Revision | None:
        lists = entry.keys() & {"moves", "facility_moves", "added", "removed"}
        shortened = {name: entry[name][:_MOST_IN_THE_HISTORY] for name in lists}
        has_suspects = self.base + len(self.updates) < self.suspect_version
        revision = self.airports.step(
            "publish",
            *(self.code, self.token, len(self.updates)),
            *stored,
            *(pack(entry | shortened), pack(entry | {"from_version": self.base})),
            *(figures["moves"], *later.arguments, self.airports.settings.history_megabytes * 2**20),
            json.dumps(self._totals(plan)),
            *("figures", json.dumps(figures)),
            *("alerts", counted_alerts(plan)),
            *("failures", failures_after(self.fallback, has_suspects)),
        )
        return Revision.of(*revision) if revision else None

    def _take_back_setup(self, planned_with: Callable[[], Document]) -> None:
        if self._sets_aside and "setup" in self._first:
            its_setup, _ = setup_fields(self._first["setup"])
            self.airports.step("take_back_setup", self.code, self.token, its_setup, *setup_fields(planned_with()))

    @property
    def _sets_aside(self) -> bool:
        return self.fallback.sets_aside and bool(self._waiting)

    @cached_property
    def _first(self) -> Update:
        with suppress(Exception):  # That it cannot be read may be the very reason to set it aside.
            return updates_after(self.base, self._waiting[:1])[0]
        return {}

    def _totals(self, plan: Document) -> dict[str, float]:
        totals: dict[str, float] = defaultdict(float)
        for update in self.updates:
            seconds = max(0, self.now - update["at"])
            bucket = next((bound for bound in BUCKETS if seconds <= bound), math.inf)
            totals[f"update_lag|{bucket}"] += 1
            totals["update_lag|sum"] += seconds
        # A restored plan, or a what-if's, was counted when it was found.
        is_new = self.updates and "plan" not in self.updates[-1] and plan["result"]
        if is_new and (stage := plan["result"]["solver"].get("found_by")):
            totals[f"found_by|{stage}"] = 1
        return totals


def any_airport(airports: Airports) -> bool:
    return bool(airports.redis.exists(key("airport_codes")))
