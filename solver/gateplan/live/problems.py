"""The entries that were left out of an airport's plan. Each is listed until it is mended or dismissed."""

import hashlib
from collections.abc import Callable, Collection, Container, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime

from gateplan.live.documents import Document
from gateplan.live.flight_matching import spelling
from gateplan.model.errors import Problem
from gateplan.model.flight_matching import SAME_FLIGHT
from gateplan.model.request import Turn

MOST_PROBLEMS = 500
_DESCRIBED = ("path", "message", "id", "place", "code")
_LIST_OF = {"removed_gates": "gates", "removed_facilities": "facilities", "cancelled": "turns", "": "turns"}


@dataclass(frozen=True)
class LastingProblem:
    key: str
    """What dismisses it."""
    version: int
    about: str
    field: str
    """The list and the field whose good value mends it."""
    source: str | None
    """The file that it is from."""
    path: str
    message: str
    code: str = "invalid"
    id: str | None = None
    place: str | None = None
    near: str | None = None
    """A time of a row that made no turn. The same flight of another day does not mend it."""

    @classmethod
    def of(
        cls, problem: Problem, version: int, source: str | None = None, near: datetime | None = None
    ) -> "LastingProblem":
        kind, _, name, *_ = (*map(str, problem.path), "", "", "")
        about = _LIST_OF.get(kind, kind)
        identity = (about, problem.id, name) if problem.id else (problem.place or problem.path, problem.message)
        day = (near.date().isoformat(),) if near else ()
        key = hashlib.sha256(ascii((*identity, source, *day)).encode()).hexdigest()[:12]
        said = problem.dotted_path, problem.message, problem.code, problem.id, problem.place
        return cls(key, version, about, name or "id", source, *said, near.isoformat() if near else None)

    def described(self) -> Document:
        """As any other problem is."""
        return {name: getattr(self, name) for name in _DESCRIBED if getattr(self, name) is not None}

    def shown(self) -> Document:
        return {"key": self.key, "version": self.version} | self.described()


@dataclass
class Problems:
    listed: list[LastingProblem] = field(default_factory=list)

    def add(
        self, problems: Iterable[Problem], version: int, source: str | None = None, near: datetime | None = None
    ) -> None:
        new = {one.key: one for one in (LastingProblem.of(problem, version, source, near) for problem in problems)}
        if new:
            self.listed = [*(one for one in self.listed if one.key not in new), *new.values()][-MOST_PROBLEMS:]

    def renew(
        self, problems: Iterable[Problem], version: int, source: str, among: Container[str] | None = None
    ) -> None:
        """For a source whose problems are found again each time: all, or those of the ids `among`.

        Each keeps the version that it first had.
        """
        first_versions = {one.key: one.version for one in self.listed if one.source == source}
        self.forget(lambda one: one.source == source and (among is None or one.id is None or one.id in among))
        self.add(problems, version, source)
        self.listed = [replace(one, version=first_versions.get(one.key, one.version)) for one in self.listed]

    def forget(self, is_over: Callable[[LastingProblem], bool]) -> None:
        self.listed = [one for one in self.listed if not is_over(one)]

    def mend(self, about: str, given: Mapping[str, Collection[str] | None]) -> None:
        """`given` has, by id, the fields that have now been given well. None stands for all of them."""

        def is_mended(problem: LastingProblem) -> bool:
            if problem.about != about or problem.near or problem.id is None or problem.id not in given:
                return False
            fields = given[problem.id]
            return fields is None or problem.field in fields

        self.forget(is_mended)

    def mend_rows(self, turns: Iterable[Turn]) -> None:
        """Forget the problems of the rows that made no turn, if these are their turns."""
        waiting = [one for one in self.listed if one.near and one.id]
        if not waiting:
            return
        times: dict[str, list[datetime]] = {}
        for turn in turns:
            times.setdefault(spelling(turn.id), []).extend((turn.arrival, turn.departure))
        mended = {
            one.key
            for one in waiting
            for time in times.get(spelling(str(one.id)), ())
            if abs(time - datetime.fromisoformat(str(one.near))) < SAME_FLIGHT
        }
        self.forget(lambda one: one.key in mended)

    def since(self, version: int) -> list[LastingProblem]:
        return [one for one in self.listed if one.version > version]
