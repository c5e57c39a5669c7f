"""A job as it stood when it was read."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from gateplan_service.store.connection import fields_of

PLAN = "plan"
FINAL = ("succeeded", "failed", "cancelled")
STATUSES = ("queued", "running", *FINAL)
_FIGURES = (
    "assigned",
    "apron",
    "assignment_rate",
    "contact_rate",
    "objective",
    "gap",
    "run_seconds",
    "expected_conflicts",
    "missed_connections",
    "minutes_waited",
)


def figures_of(result: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a plan that the job's record holds."""
    metrics = result.get("metrics", {})
    return {name: metrics[name] for name in _FIGURES if name in metrics}


class UnknownJob(LookupError):
    """There never was such a job, or it has expired."""


@dataclass(frozen=True)
class Job:
    fields: Mapping[str, str]
    """The stored hash; jobs.lua writes it."""

    @classmethod
    def from_reply(cls, reply: Sequence[bytes] | Mapping[bytes, bytes]) -> "Job":
        return cls(fields_of(reply))

    @property
    def id(self) -> str:
        return self.fields["id"]

    @property
    def kind(self) -> str:
        """PLAN, or the name of a study."""
        return self.fields.get("kind", PLAN)

    @property
    def number(self) -> int:
        """Its place in the order of arrival."""
        return int(self.fields["number"])

    @property
    def airport(self) -> str | None:
        airport: str | None = self._json("summary")["airport"]
        return airport

    @property
    def status(self) -> str:
        return self.fields["status"]

    @property
    def is_final(self) -> bool:
        return self.status in FINAL

    @property
    def has_plan(self) -> bool:
        return "figures" in self.fields

    @property
    def attempts(self) -> int:
        return int(self.fields["attempts"])

    @property
    def error(self) -> dict[str, str] | None:
        error: dict[str, str] | None = self._json("error")
        return error

    @property
    def webhook(self) -> dict[str, Any] | None:
        """How the delivery stands. The address is left out, since it may hold the receiver's secret."""
        if "webhook_url" not in self.fields:
            return None
        return {
            "status": self.fields.get("webhook_status", "pending"),
            "attempts": int(self.fields.get("webhook_attempts", 0)),
            "error": self.fields.get("webhook_error") or None,
        }

    def to_dict(self) -> dict[str, Any]:
        """What the API shows in a list. The result, notes and warnings can be large, and are stored apart."""
        return {
            "id": self.id,
            "status": self.status,
            "origin": self.fields["origin"],
            "parent": self.fields.get("parent"),
            **{name: self._time(name) for name in ("created_at", "started_at", "finished_at")},
            "attempts": self.attempts,
            "cancel_requested": "cancel_requested" in self.fields,
            "summary": self._json("summary") | {"metrics": self._json("figures")},
            "progress": self._json("progress"),
            "error": self.error,
            "webhook": self.webhook,
        }

    def _json(self, name: str) -> Any:
        return json.loads(self.fields.get(name, "null"))

    def _time(self, name: str) -> str | None:
        if name not in self.fields:
            return None
        return datetime.fromtimestamp(float(self.fields[name]), UTC).isoformat(timespec="milliseconds")
