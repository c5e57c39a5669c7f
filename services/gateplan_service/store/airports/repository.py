"""What clients do with airports: set one up, send updates, and read its plans and their history."""

import hashlib
import math
import re
import time
import uuid
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any, NamedTuple

from gateplan.live import PublishedPlan, Update, patched_state
from gateplan_service.store.airports.record import Airport, UnknownAirport, UnknownVersion, setup_fields
from gateplan_service.store.airports.revisions import Revision
from gateplan_service.store.broker import Queue
from gateplan_service.store.connection import fields_of, key, pack, unpack
from gateplan_service.store.jobs.repository import Jobs, KeyReused, QueueFull

Document = dict[str, Any]

CODE = "[A-Za-z0-9][A-Za-z0-9_-]{0,31}"
# Well within the store's timeout, so that a frozen server is still noticed.
_BLOCK_SECONDS = 0.5
# An update is far smaller than a job.
_UPDATES_TO_A_JOB = 10
_PATCHES_TO_A_SNAPSHOT, _MOST_LOAD_OF_PATCHES = 500, 4


class MovedOn(Exception):
    """The airport has had an update since the version that this one rests on."""


class SetupChanged(Exception):
    """Another change to the set-up came first. Read the airport again, and try again."""


class Once(NamedTuple):
    """An idempotency key, and a digest of what was sent under it."""

    key: str
    fingerprint: str


class Airports:
    """Every method raises StoreError if Redis does not answer, and those that take a code raise UnknownAirport."""

    def __init__(self, jobs: Jobs) -> None:
        self.settings, self.redis = jobs.settings, jobs.redis
        self.step, self._broker = jobs.store.step, jobs.broker
        self._check_format = jobs.store.check_format

    def codes(self) -> list[str]:
        return sorted(code.decode() for code in self.redis.smembers(key("airport_codes")))

    def get(self, code: str) -> Airport:
        reply, now, oldest = self.step("read_airport", _checked(code))
        if not reply:
            raise UnknownAirport(code)
        lag = max(0, float(now) - float(oldest or now))
        return Airport(code, fields_of(reply), datetime.fromtimestamp(float(now), UTC), lag)

    def all(self) -> list[Airport]:
        found = []
        for code in self.codes():
            try:
                found.append(self.get(code))
            except UnknownAirport:
                continue  # It has just been deleted.
        return found

    def create(self, code: str, plan: Document, state: Document, entry: Document) -> str:
        """Gives "created", "replaced", or "in use" for one that has had updates, and is left as it is."""
        parts = *setup_fields(state["setup"]), pack(plan), pack(state), pack(entry)
        outcome: bytes = self.step("create_airport", _checked(code), uuid.uuid4().hex, *parts)
        return outcome.decode()

    def delete(self, code: str) -> None:
        if not self.step("delete_airport", _checked(code)):
            raise UnknownAirport(code)

    def accept(
        self,
        airport: Airport,
        update: Update,
        once: Once | None = None,
        base: int | None = None,
        now: str | None = None,
    ) -> int:
        """Store the update, and give its version. With `base`, it must be the very next one. `now` is noted."""
        most = _UPDATES_TO_A_JOB * self.settings.max_queued
        identity = (hashlib.sha256(once.key.encode()).hexdigest(), once.fingerprint) if once else ("", "")
        setups = (airport.fields["setup"], *setup_fields(update["setup"])) if "setup" in update else ("", "", "")
        conditions = *identity, self._retention, "" if base is None else base, *setups
        outcome, version = self.step(
            "accept_update", airport.code, pack(update), most, *conditions, *(() if now is None else (now,))
        )
        refusals = {
            b"unknown": UnknownAirport(airport.code),
            b"reused": KeyReused(f"This key was used for a different update, version {version}."),
            b"moved": MovedOn(),
            b"raced": SetupChanged(),
            b"full": QueueFull(f"{most:,} updates wait for a worker, which is the limit."),
        }
        if outcome in refusals:
            raise refusals[outcome]
        self._broker.wake_workers(Queue.REPLANS)
        return int(version)

    def wait(self, code: str, version: int, seconds: float, give_up: Callable[[], bool] = lambda: False) -> bool:
        """Whether the plan includes `version`, now or within `seconds`."""
        deadline = time.monotonic() + seconds
        while (published := self.redis.hget(key("airport", _checked(code)), "published")) is not None:
            if int(published) >= version or (left := deadline - time.monotonic()) <= 0 or give_up():
                return int(published) >= version
            milliseconds = max(1, round(1000 * min(left, _BLOCK_SECONDS)))
            self.redis.xread({key("airport", code, "published"): f"{version}-0"}, block=milliseconds)
        raise UnknownAirport(code)

    def revision(self, code: str) -> Revision:
        """The published one."""
        self._check_format()
        epoch, version, number = self.redis.hmget(key("airport", _checked(code)), "epoch", "published", "revision")
        if epoch is None:
            raise UnknownAirport(code)
        return Revision.of(epoch, version, number)

    def next_revision(self, code: str, known: Revision) -> Revision:
        """The published one, as soon as that is a later one, or after a moment."""
        last_id = f"{known.version}-{known.number}"
        self.redis.xread({key("airport", code, "published"): last_id}, block=round(1000 * _BLOCK_SECONDS))
        return self.revision(code)

    def first_revision(self, code: str, version: int) -> Revision | None:
        """That in which a version was published, if its changes are still kept."""
        published, stream = self.revision(code), key("airport", code, "changes")
        before = self.redis.xrevrange(stream, f"{version}-0", "-", count=1)
        its_own = self.redis.xrange(stream, version, version, count=1)
        number = int(its_own[0][0].split(b"-")[1]) if before and its_own else None
        return Revision(published.epoch, version, number) if number else None

    def changes(self, code: str, since: Revision, until: Revision) -> list[Document] | None:
        """Those of each revision after `since`. None unless all of them are kept."""
        entries = self.redis.xrange(key("airport", code, "changes"), since.next_id, f"{until.version}-{until.number}")
        return _steps_between(since, until, [fields[b"changes"] for _, fields in entries])

    def patches_since(self, code: str, since: Revision) -> tuple[Revision, list[Document] | None]:
        """The published revision, and the patches that lead to it. None if it has been published whole since."""
        if not (reply := self.step("patches_since", _checked(code), since.next_id)):
            raise UnknownAirport(code)
        published = Revision.of(*reply[0])
        return published, _steps_between(since, published, reply[1])

    def published(self, code: str) -> tuple[Revision, Document, Document]:
        """The plan, and what it was made from."""
        _, revision, patches, (plan, state) = self._fetch(code, None, "plans", "states")
        return revision, _plan_of(plan, patches).to_dict(), _state_of(state, patches)

    def published_plan(self, code: str) -> tuple[Revision, PublishedPlan]:
        _, revision, patches, (plan,) = self._fetch(code, None, "plans")
        return revision, _plan_of(plan, patches)

    def plan(self, code: str, version: int | None = None) -> Document:
        """The published plan, or the first that included `version`."""
        _, _, patches, (plan,) = self._fetch(code, version, "plans")
        return _plan_of(plan, patches).to_dict()

    def state(self, code: str, version: int | None = None) -> tuple[int, Document]:
        """What that plan was made from, and its version."""
        found, _, patches, (state,) = self._fetch(code, version, "states")
        return found, _state_of(state, patches)

    def backlog(self, code: str) -> tuple[int, Document, list[Update]]:
        """The published version, its state, and the updates that wait."""
        if not (reply := self.step("backlog", _checked(code))):
            raise UnknownAirport(code)
        base, (patches, state), waiting = reply
        return int(base), _state_of(state, list(map(unpack, patches))), updates_after(int(base), waiting)

    def has_waiting_updates(self, code: str) -> bool:
        return bool(self.redis.llen(key("airport", code, "updates")))

    def is_snapshot_due(self, code: str, is_quiet: bool) -> bool:
        """Writing one holds up the updates. So it waits for a quiet moment, or until the patches far outweigh it."""
        snapshot, patch_bytes, patches = self.step("patch_load", code)
        load = max(patch_bytes / max(1, snapshot), patches / _PATCHES_TO_A_SNAPSHOT)
        return bool(load >= (1 if is_quiet else _MOST_LOAD_OF_PATCHES))

    def keep_snapshot(self, code: str, revision: Revision, plan: Document, state: Document) -> None:
        self.step("keep_snapshot", code, *revision, pack(plan), pack(state))

    def _fetch(self, code: str, version: int | None, *names: str) -> tuple[int, Revision, list[Document], list[bytes]]:
        """The version that is found, the published revision, and the version's patches and snapshots."""
        if not (reply := self.step("fetch_version", _checked(code), "" if version is None else version, *names)):
            raise UnknownAirport(code)
        found, revision, parts = reply
        if not parts:
            raise UnknownVersion(version)
        return found, Revision.of(*revision), list(map(unpack, parts[0])), parts[1:]

    def history(self, airport: Airport, limit: int, cursor: int | None = None) -> tuple[list[Document], int | None]:
        """Entries, newest first, and the cursor of the next page."""
        below, reading = "+inf" if cursor is None else f"({cursor}", self.redis.pipeline()
        reading.zrevrangebyscore(key("airport", airport.code, "history"), below, "-inf", 0, limit + 1)
        stored, kept = reading.zrange(key("airport", airport.code, "kept"), 0, 0).execute()
        oldest = int(kept[0]) if kept else math.inf
        entries = [entry | {"kept": entry["version"] >= oldest} for entry in map(unpack, stored[:limit])]
        return entries, entries[-1]["version"] if len(stored) > limit else None

    def note_what_if(self, airport: Airport, job_id: str, base: int, update: Document) -> None:
        """Keep what publishing needs, for at least as long as the job. A repeated submission changes nothing."""
        self.redis.set(_what_if_key(airport, job_id), pack([base, update]), ex=self._retention + 86400, nx=True)

    def what_if(self, airport: Airport, job_id: str) -> tuple[int, Document] | None:
        """The version that the job started from, and the update that it tried."""
        data = self.redis.get(_what_if_key(airport, job_id))
        return tuple(unpack(data)) if data else None

    @property
    def _retention(self) -> int:
        return math.ceil(self.settings.retention_hours * 3600)


def updates_after(base: int, stored: list[bytes]) -> list[Update]:
    """Each with its `version`, and the time `at` which it was accepted."""
    return [
        unpack(update) | {"version": version, "at": float(at)}
        for version, (at, update) in enumerate((item.split(b" ", 1) for item in stored), base + 1)
    ]


def _steps_between(since: Revision, until: Revision, stored: list[bytes]) -> list[Document] | None:
    is_whole = since.epoch == until.epoch and len(stored) == until.number - since.number and all(stored)
    return list(map(unpack, stored)) if is_whole else None


def _plan_of(snapshot: bytes, patches: list[Document]) -> PublishedPlan:
    plan = PublishedPlan.from_dict(unpack(snapshot))
    for patch in patches:
        plan.take(patch["plan"])
    return plan


def _state_of(snapshot: bytes, patches: list[Document]) -> Document:
    return patched_state(unpack(snapshot), (patch["state"] for patch in patches))


def _checked(code: str) -> str:
    if not re.fullmatch(CODE, code):
        raise UnknownAirport(code)
    return code


def _what_if_key(airport: Airport, job_id: str) -> str:
    return key("airport", airport.code, airport.fields["epoch"], "what_if", job_id)
