"""What the runs showed, as ranges that are true however a run would have gone on past its limit."""

import json
import math
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.peers.log import Score

FORMAT_VERSION = 2
OURS = "gateplan"


class Between(NamedTuple):
    least: float
    most: float


class Run(NamedTuple):
    curve: list[tuple[float, Score]]
    """Each plan that was better than all before it, with its time."""
    seconds: float
    """How long it was watched."""

    @property
    def last(self) -> Score | None:
        return self.curve[-1][1] if self.curve else None

    def time_to(self, best: Score) -> Between:
        near = (Between(seconds, seconds) for seconds, score in self.curve if score.is_near(best))
        return next(near, Between(self.seconds, math.inf))

    def rank(self, best: Score) -> tuple[float, ...]:
        """The sooner there, or else the nearer, the less."""
        return self.time_to(best).most, *(self.last or (math.inf,))


@dataclass(frozen=True)
class Entry:
    """One contender on one day."""

    name: str
    formulation: str
    seeds: int
    runs: list[Run]
    """Fewer than the seeds if the rest could not have changed the median."""

    def median(self, best: Score) -> Between:
        times = [run.time_to(best) for run in self.runs] + [Between(0, math.inf)] * (self.seeds - len(self.runs))
        return Between(*map(median, zip(*times, strict=True)))

    def middle_run(self, best: Score) -> Run:
        ranked = sorted(self.runs, key=lambda run: run.rank(best))
        return ranked[len(ranked) // 2]


@dataclass(frozen=True)
class DayResults:
    name: str
    setting: str
    """The machine and the versions."""
    best: Score
    entries: list[Entry]
    """gateplan's comes first."""

    @property
    def fastest_peer(self) -> Entry:
        peers = (entry for entry in self.entries[1:] if entry.formulation)
        return min(peers, key=lambda peer: (peer.median(self.best).most, peer.middle_run(self.best).rank(self.best)))

    @property
    def lead(self) -> Between:
        """How many times sooner gateplan is than the faster peer, by their medians."""
        ours, peers = self.entries[0].median(self.best), [e.median(self.best) for e in self.entries if e.formulation]
        least, most = map(min, zip(*peers, strict=True))
        return Between(least / ours.most, most / ours.least)

    def save(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps({"version": FORMAT_VERSION, **asdict(self)}), encoding="utf-8")

    @classmethod
    def load(cls, path: Path) -> "DayResults":
        stored = json.loads(path.read_bytes())
        if stored.get("version") != FORMAT_VERSION:
            raise ValueError(f"{path} is not in format {FORMAT_VERSION}")
        entries = [Entry(**entry | {"runs": [_run(*run) for run in entry["runs"]]}) for entry in stored["entries"]]
        return cls(stored["name"], stored["setting"], Score(*stored["best"]), entries)


def _run(curve: list[list], seconds: float) -> Run:
    return Run([(at, Score(*score)) for at, score in curve], seconds)
