"""Whom an API key stands for."""

from dataclasses import dataclass
from typing import Literal, get_args

Role = Literal["viewer", "planner", "admin"]
# Each may do what those before it may.
ROLES: tuple[Role, ...] = get_args(Role)
# With fewer characters, a key may be guessed.
SAFE_LENGTH = 20


@dataclass(frozen=True)
class Caller:
    name: str
    role: Role
    airports: tuple[str, ...] | None = None
    """None for all of them, and for jobs that name none."""

    def acts_as(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)

    def sees(self, airport: str | None) -> bool:
        return self.airports is None or airport in self.airports


PLAIN_KEY = Caller("admin", "admin")
ANONYMOUS = Caller("anonymous", "admin")
