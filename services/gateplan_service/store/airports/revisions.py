"""Every publication of an airport's plan is a revision, also one by the clock, which keeps the version."""

import re
from typing import NamedTuple

_TEXT = re.compile(r"([0-9a-f]{12})-([0-9]{1,15})-([0-9]{1,15})")


class Revision(NamedTuple):
    epoch: str
    """An airport that is deleted and set up again has another."""
    version: int
    number: int

    @classmethod
    def of(cls, epoch: bytes, version: bytes | int, number: bytes | int | None) -> "Revision":
        """As the store gives it. Until an airport's second revision, its record has no number."""
        return cls(epoch.decode()[:12], int(version), int(number or 1))

    @classmethod
    def from_text(cls, text: str) -> "Revision | None":
        parts = _TEXT.fullmatch(text)
        return cls(parts[1], int(parts[2]), int(parts[3])) if parts else None

    def __str__(self) -> str:
        return f"{self.epoch}-{self.version}-{self.number}"

    @property
    def next_id(self) -> str:
        """In the store's streams, all later revisions have this id or a higher one."""
        return f"{self.version}-{self.number + 1}"
