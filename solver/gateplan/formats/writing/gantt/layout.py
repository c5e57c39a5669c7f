"""Lays a plan out in rows: contact gates, remote gates, then the apron."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from zoneinfo import ZoneInfo

from gateplan.formats.writing.details import flight_details
from gateplan.formats.writing.gantt import wording
from gateplan.formats.writing.gantt.gaps import mark_gaps, without_overlaps
from gateplan.formats.writing.gantt.shapes import CAP_WIDTH, ROW_HEIGHT, Bar, Chart, Note, Row, Section, Span
from gateplan.formats.writing.gantt.timeline import Timeline
from gateplan.model.live import as_planned
from gateplan.model.parking import Neighbours
from gateplan.model.request import Request, Turn
from gateplan.model.sizes import Size
from gateplan.model.times import period

_LONGEST_LABEL = 110
_PADDING = 12


def lay_out(request: Request, result: Mapping[str, Any]) -> Chart:
    """Late and overdue turns are drawn at the times that they are planned for."""
    given, request = request.turns, as_planned(request)
    usual_label = sorted(map(_label_pixels, request.turns))[len(request.turns) // 2]
    timeline = Timeline.around(request.turns, ZoneInfo(request.timezone), min(usual_label, _LONGEST_LABEL))
    assignments = {assignment["turn"]: assignment for assignment in result["assignments"]}
    moves = {move["turn"]: move for move in result.get("moves", ())}
    lanes: dict[str | None, list[Bar]] = defaultdict(list)
    for index, turn in sorted(enumerate(request.turns), key=lambda pair: pair[1].arrival):
        assignment = assignments[turn.id]
        lanes[assignment["gate"]].append(_bar(index, turn, given[index], assignment, moves.get(turn.id), timeline))

    gates = _gate_rows(request, lanes, timeline)
    for gate, span in _vacated(lanes, moves):
        if gate in gates:
            gates[gate].spans.insert(0, span)  # Beneath a closure, which is often why it left.
    apron = _apron_rows(lanes[None], assignments, timeline)
    mark_gaps(gates, request.rules.buffer, result["metrics"].get("riskiest_gaps", ()))
    sections = _sections(list(gates.values()), apron)
    now = request.now if request.now and timeline.start <= request.now <= timeline.end else None
    bars = [bar for lane in lanes.values() for bar in lane]
    return Chart(
        timeline=timeline,
        sections=sections,
        gutter=round(min(max(1.25 * max(map(wording.pixels, gates)) + 42, 84), 240)),
        height=sum(len(section.rows) + 1 for section in sections) * ROW_HEIGHT,
        now=timeline.x(now) if now else None,
        sizes=sorted({turn.size.name for turn in request.turns if turn.size is not None}),
        marks={mark for bar in bars for mark in bar.marks} | {s.kind for row in gates.values() for s in row.spans},
    )


def _label_pixels(turn: Turn) -> float:
    return CAP_WIDTH + 3 + wording.pixels(turn.id)


def _bar(
    index: int,
    turn: Turn,
    given: Turn,
    assignment: Mapping[str, Any],
    move: Mapping[str, Any] | None,
    timeline: Timeline,
) -> Bar:
    earlier, later = turn.arrival < timeline.start, turn.departure > timeline.end
    on_apron = assignment["gate"] is None
    marks = {"apron": on_apron, "pinned": turn.pinned_gate, "moved": move, "earlier": earlier, "later": later}
    marks |= {
        "priority": turn.priority > 1,
        "delayed": turn.departure > given.departure or turn.arrival > given.arrival,
    }
    marks |= {state: turn.state == state for state in ("on_block", "departed")}
    bar = Bar(
        index=index,
        turn=turn,
        x=timeline.x(turn.arrival),
        end=timeline.x(turn.departure),
        lines=wording.describe_turn(turn, given, assignment, move),
        marks=[mark for mark, applies in marks.items() if applies],
        names="|".join(flight_details(turn).values()),
        label_pixels=_label_pixels(turn),
    )
    spare = bar.end - bar.x - timeline.percent(bar.label_pixels)
    reason = wording.brief_reason(assignment)
    since = f"since {wording.moment(turn.arrival)}" if earlier else ""
    details = (turn.aircraft, wording.route(turn), wording.onward(turn), turn.attributes.get("registration"))
    for detail in (reason, since, *(() if on_apron else details)):
        if detail and (needed := timeline.percent(wording.pixels(detail) + 2 * _PADDING)) <= spare:
            bar.detail, spare = f"{bar.detail} · {detail}" if bar.detail else detail, spare - needed
    until = f"until {wording.moment(turn.departure)}"
    if later and timeline.percent(wording.pixels(until) + _PADDING) <= spare:
        bar.notes.append(Note(until, bar.end, -10))
    return bar


def _gate_rows(request: Request, lanes: Mapping[str | None, list[Bar]], timeline: Timeline) -> dict[str, Row]:
    neighbours = defaultdict(set)
    for conflict in request.rules.conflicts:
        for one, other in (conflict.gates, conflict.gates[::-1]):
            neighbours[one].add(other)
    blocked = _blocked(request, lanes)
    rows = {}
    for index, gate in sorted(enumerate(request.gates), key=lambda pair: wording.natural_order(pair[1].id)):
        bars = lanes.get(gate.id, [])
        closed = [
            Span("closed", timeline.x(closure.start), timeline.x(closure.end), period(closure.start, closure.end))
            for closure in gate.closures
            if closure.start < timeline.end and timeline.start < closure.end
        ]
        lines = wording.describe_gate(gate, len(bars), neighbours[gate.id])
        rows[gate.id] = Row(bars, gate, index, lines, blocked[gate.id] + closed, turns=len(bars))
    return rows


def _blocked(request: Request, lanes: Mapping[str | None, list[Bar]]) -> dict[str, list[Span]]:
    """When a neighbour's aircraft shuts a gate to every turn of the day. It explains rows that look free."""
    neighbours = Neighbours(request.rules.conflicts)
    smallest = min(turn.size or Size.A for turn in request.turns)
    parked = [(bar, gate) for gate, bars in lanes.items() if gate is not None for bar in bars]
    spans: dict[str, list[Span]] = defaultdict(list)
    for bar, gate in sorted(parked, key=lambda pair: pair[0].x):
        for other, size in neighbours.blocked_by(bar.turn, gate).items():
            if other == gate or size > smallest:
                continue
            if spans[other] and bar.x < (last := spans[other][-1]).end:
                spans[other][-1] = Span("blocked", last.x, max(last.end, bar.end), "several neighbours")
            else:
                spans[other].append(Span("blocked", bar.x, bar.end, bar.lines[0]))
    return spans


def _vacated(lanes: Mapping[str | None, list[Bar]], moves: Mapping[str, Any]) -> Iterator[tuple[str | None, Span]]:
    for gate, bars in lanes.items():
        for bar in bars:
            if move := moves.get(bar.turn.id):
                yield move["from"], Span("vacated", bar.x, bar.end, f"{bar.turn.id} moved to {wording.place(gate)}")


def _apron_rows(bars: Sequence[Bar], assignments: Mapping[str, Any], timeline: Timeline) -> list[Row]:
    """As few rows as keep the bars, and the reasons beside them, apart."""
    extents = []
    for bar in bars:
        left, right = bar.x, max(bar.end, bar.x + timeline.percent(bar.label_pixels))
        reason = wording.brief_reason(assignments[bar.turn.id])
        if reason not in bar.detail:
            room = timeline.percent(wording.pixels(reason) + _PADDING)
            fits_after = right + room <= 100
            overhang = (right - bar.end) / timeline.percent(1)
            bar.notes.append(Note(reason, bar.end, overhang + 6) if fits_after else Note(reason, bar.x, -6))
            left, right = (left, right + room) if fits_after else (left - room, right)
        extents.append((left, right + timeline.percent(_PADDING), bar))

    rows: list[Row] = []
    free_from: list[tuple[float, int]] = []
    for left, right, bar in sorted(extents, key=lambda extent: extent[0]):
        if free_from and free_from[0][0] <= left:
            _, number = heapq.heappop(free_from)
            rows[number].bars[-1].label_end = bar.x
        else:
            number = len(rows)
            rows.append(Row([]))
        rows[number].bars.append(bar)
        heapq.heappush(free_from, (right, number))
    return rows


def _sections(gates: list[Row], apron: list[Row]) -> list[Section]:
    remote = [row for row in gates if row.gate and row.gate.remote]
    contact = [row for row in gates if row.gate and not row.gate.remote]
    sections, y = [], 0
    for name, rows in (("Contact", contact), ("Remote", remote), ("Apron", apron)):
        turns = wording.count(sum(len(row.bars) for row in rows), "turn")
        if name == "Apron":
            sections.append(Section(name, f"{turns} without a gate" if rows else "Every turn has a gate", y, rows))
        elif rows:
            lines = [line for row in rows for line in without_overlaps(row)]
            sections.append(Section(name, f"{wording.count(len(rows), 'gate')} · {turns}", y, lines))
            y += (len(lines) + 1) * ROW_HEIGHT
    return sections
