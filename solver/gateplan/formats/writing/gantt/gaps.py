"""What lies between the stays at a gate: tight gaps, the riskiest ones, and overlaps of aircraft on block."""

import heapq
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any

from gateplan.formats.writing.gantt import wording
from gateplan.formats.writing.gantt.shapes import Bar, Gap, Row

TIGHT_SLACK = timedelta(minutes=5)
"""A gap is tight if a delay this long would break the buffer."""
_LEAST_RISK = 0.01


def mark_gaps(gates: Mapping[str, Row], buffer: timedelta, riskiest: Iterable[Mapping[str, Any]]) -> None:
    chances = {(gap["before"], gap["after"]): gap["chance"] for gap in riskiest if gap["chance"] >= _LEAST_RISK}
    for row in gates.values():
        before = None
        for after in row.bars:
            if before:
                _mark(row, before, after, buffer, chances.get((before.turn.id, after.turn.id)))
            before = before if before and before.turn.departure > after.turn.departure else after


def _mark(row: Row, before: Bar, after: Bar, buffer: timedelta, chance: float | None) -> None:
    gap, middle = after.turn.arrival - before.turn.departure, (before.end + after.x) / 2
    between = f"{wording.minutes(gap.total_seconds() / 60)} between {before.turn.id} and {after.turn.id}"
    found = {}
    if gap < timedelta():
        found["overlap"] = f"{before.turn.id} and {after.turn.id} are at this gate at once"
    else:
        if gap < buffer + TIGHT_SLACK:
            found["tight"] = title = f"Tight gap: {between}"
            row.gaps.append(Gap("tight", middle, title))
        if chance:
            found["risky"] = title = f"Risky gap: {between}, with a {chance:.0%} chance of a conflict"
            row.gaps.append(Gap("risky", middle, title))
    for bar in (before, after):
        bar.marks += found
        bar.lines += (f"{title}." for title in found.values())


def without_overlaps(row: Row) -> list[Row]:
    """The gate's row, and as many lines under it as keep its bars apart."""
    lines = [replace(row, bars=[])]
    busy: list[tuple[datetime, int]] = []
    free = [0]
    for bar in row.bars:
        while busy and busy[0][0] <= bar.turn.arrival:
            heapq.heappush(free, heapq.heappop(busy)[1])
        if not free:
            free.append(len(lines))
            lines.append(Row([]))
        lines[number := heapq.heappop(free)].bars.append(bar)
        heapq.heappush(busy, (bar.turn.departure, number))
    for line in lines:
        for before, after in pairwise(line.bars):
            before.label_end = after.x
    return lines
