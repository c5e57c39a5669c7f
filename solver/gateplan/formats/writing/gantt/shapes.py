"""What the templates draw. Places across are percentages of the timeline; places down are pixels."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from gateplan.formats.writing.gantt.timeline import Timeline
from gateplan.model.request import Gate, Turn

ROW_HEIGHT = 24
CAP_WIDTH = 11
"""Pixels at the start of a bar, for its size letter."""


class Note(NamedTuple):
    """Small print that starts `shift` pixels after x, or with a shift below zero ends before it."""

    text: str
    x: float
    shift: float


@dataclass
class Bar:
    index: int
    """Of the turn in the request. The page refers to turns by it, since ids may hold any character."""
    turn: Turn
    """With the times of this stay."""
    gate: str | None
    stay: int
    """Which of the turn's stays it is, from 0."""
    parts: list[str]
    x: float
    end: float
    lines: list[str]
    marks: list[str]
    """Any of: apron, pinned, moved, priority, on_block, departed, delayed, waiting, tight, risky, overlap, towed,
    parked (on the apron between two tows), lane_conflict; and earlier or later for a stay beyond the timeline."""
    names: str
    """What the page's search finds it by, beside its id."""
    label_pixels: float
    label_end: float = 100
    """A short bar's label may run on as far as the next bar. If that is not enough, it shrinks."""
    waits_from: float | None = None
    detail: str = ""
    notes: list[Note] = field(default_factory=list)


class Span(NamedTuple):
    """A period at a gate that is not a stay: closed, blocked by a neighbour, or vacated by a moved turn."""

    kind: Literal["closed", "blocked", "vacated"]
    x: float
    end: float
    title: str


class Gap(NamedTuple):
    """A sign at one moment of a row."""

    kind: Literal["tight", "risky", "lane_conflict"]
    x: float
    title: str


class TowLine(NamedTuple):
    """From the edge of one stay's bar to that of the next."""

    turn: int
    """Its index."""
    x: float
    from_y: int
    to_y: int
    title: str
    is_actual: bool


@dataclass
class Row:
    """A gate; a further line under it, for aircraft that are there at once; or one line of the apron."""

    bars: list[Bar]
    gate: Gate | None = None
    index: int | None = None
    lines: list[str] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    turns: int = 0
    """At its gate, on all lines."""


class Section(NamedTuple):
    name: str
    caption: str
    y: int
    """Of its heading, which takes a row."""
    rows: list[Row]
    has_gates: bool = True


class Chart(NamedTuple):
    timeline: Timeline
    sections: list[Section]
    tows: list[TowLine]
    gutter: int
    """Pixels for the gates' names."""
    height: int
    now: float | None
    sizes: list[str]
    marks: set[str]
    """The kinds of mark and span in use, for the legend."""
