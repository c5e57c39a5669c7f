"""A bar for each stay of a turn, with its marks and its small print."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

from gateplan.formats.writing.details import flight_details
from gateplan.formats.writing.facilities import in_a_sentence, why_without
from gateplan.formats.writing.gantt import wording
from gateplan.formats.writing.gantt.shapes import CAP_WIDTH, Bar, Note, Span
from gateplan.formats.writing.gantt.timeline import Timeline
from gateplan.formats.writing.stays import has_happened, parking_stay, planned_stays, towing_of, wait_of
from gateplan.model.facts import as_planned
from gateplan.model.request import PARTS, Request, Stay, Towing, Turn

PADDING = 12


@dataclass(frozen=True)
class TurnPlan:
    index: int
    turn: Turn
    """After its wait."""
    due: Turn
    """Before it."""
    given: Turn
    """With its stated times."""
    assignment: Mapping[str, Any]
    stays: list[Stay]
    parts: dict[str, Stay]
    """The stay that holds each."""
    left: dict[str, str | None]
    """The previous gate of each part that has moved."""
    now: datetime | None

    @property
    def wait(self) -> timedelta:
        return timedelta(minutes=wait_of(self.assignment))

    def during(self, stay: Stay) -> Turn:
        return replace(self.turn, arrival=stay.start, departure=stay.end)

    @property
    def present_stay(self) -> Stay:
        """A turn with facts moves on when a tow is reported, and any other by the clock."""
        if self.given.has_facts:
            begun = [stay for stay in self.stays if has_happened(self.given, stay.start)]
        else:
            begun = [stay for stay in self.stays if self.now and stay.start <= self.now]
        return begun[-1] if begun else self.stays[0]


def turn_plans(request: Request, result: Mapping[str, Any]) -> list[TurnPlan]:
    assignments = {assignment["turn"]: assignment for assignment in result["assignments"]}
    moves = {move["turn"]: move for move in result["moves"]}
    due, plans = as_planned(request).turns, []
    for index, (turn, stays) in enumerate(planned_stays(request, result)):
        towing = towing_of(request, turn.id)
        parts, left = _by_part(stays, towing), {}
        if move := moves.get(turn.id):
            previous = list(turn.previous_stays) or [Stay(move["from"], turn.arrival, turn.departure)]
            before = _by_part(previous, towing)
            left = {part: stay.gate for part, stay in before.items() if stay.gate != parts[part].gate}
        given, assignment = request.turns[index], assignments[turn.id]
        plans.append(TurnPlan(index, turn, due[index], given, assignment, stays, parts, left, request.now))
    return plans


def _by_part(stays: list[Stay], towing: Towing | None) -> dict[str, Stay]:
    return dict(zip(PARTS, (stays[0], parking_stay(stays, towing), stays[-1]), strict=True))


def label_pixels(turn: Turn) -> float:
    return CAP_WIDTH + 3 + wording.pixels(turn.id)


def bars_of(plan: TurnPlan, timeline: Timeline) -> Iterator[Bar]:
    for number, stay in enumerate(plan.stays):
        parts = [part for part, its in plan.parts.items() if its == stay]
        left = dict.fromkeys(plan.left[part] for part in parts if part in plan.left)
        lines = wording.describe_stay(plan.due, plan.given, plan.stays, stay, plan.now)
        lines += [wording.wait(plan.due, plan.turn)] if plan.wait else []
        lines += [f"Moved from {' and '.join(map(wording.place, left))}."] if left else []
        lines += filter(None, [plan.assignment.get("reason", {}).get("message")])
        lines += filter(None, [in_a_sentence(plan.assignment), why_without(plan.assignment)])
        bar = Bar(
            index=plan.index,
            turn=plan.during(stay),
            gate=stay.gate,
            stay=number,
            parts=parts,
            x=timeline.x(stay.start),
            end=timeline.x(stay.end),
            lines=lines,
            marks=[mark for mark, applies in _marks(plan, stay, parts, timeline).items() if applies],
            names="|".join(flight_details(plan.turn).values()),
            label_pixels=label_pixels(plan.turn),
        )
        if "waiting" in bar.marks:
            bar.waits_from = timeline.x(plan.due.arrival)
        _add_small_print(bar, plan, timeline)
        yield bar


def _marks(plan: TurnPlan, stay: Stay, parts: list[str], timeline: Timeline) -> dict[str, object]:
    turn, given, is_towed = plan.turn, plan.given, len(plan.stays) > 1
    present = plan.present_stay
    return {
        "parked" if is_towed else "apron": stay.gate is None,
        "towed": is_towed,
        "pinned": turn.pinned_gate or turn.pinned_parts.keys() & parts,
        "moved": plan.left.keys() & parts,
        "earlier": stay.start < timeline.start,
        "later": stay.end > timeline.end,
        "priority": turn.priority > 1,
        "delayed": wording.delay(plan.due, given, plan.now),
        "waiting": plan.wait and stay == plan.stays[0],
        "on_block": turn.state == "on_block" and stay == present,
        "departed": turn.state == "departed" or (turn.state == "on_block" and stay.end <= present.start),
    }


def _add_small_print(bar: Bar, plan: TurnPlan, timeline: Timeline) -> None:
    """As much as there is room for."""
    turn, spare = bar.turn, bar.end - bar.x - timeline.percent(bar.label_pixels)
    since = f"since {wording.moment(turn.arrival)}" if "earlier" in bar.marks else ""
    first = (wording.brief_reason(plan.assignment), wording.tow_ends(plan.stays, bar.stay), since)
    details = (turn.aircraft, wording.route(turn), wording.onward(turn), turn.attributes.get("registration"))
    for detail in (*first, *(() if "apron" in bar.marks else details)):
        if detail and (needed := timeline.percent(wording.pixels(detail) + 2 * PADDING)) <= spare:
            bar.detail, spare = f"{bar.detail} · {detail}" if bar.detail else detail, spare - needed
    until = f"until {wording.moment(turn.departure)}"
    if "later" in bar.marks and timeline.percent(wording.pixels(until) + PADDING) <= spare:
        bar.notes.append(Note(until, bar.end, -10))


def vacated(plan: TurnPlan, timeline: Timeline) -> Iterator[tuple[str | None, Span]]:
    """Where the previous plan had the stays that moved."""
    for gate in dict.fromkeys(plan.left.values()):
        for stay in dict.fromkeys(plan.parts[part] for part, left in plan.left.items() if left == gate):
            were = [old for old in plan.turn.previous_stays if old.gate == gate] or [stay]
            title = f"{plan.turn.id} moved to {wording.place(stay.gate)}"
            for start, end in ((max(old.start, stay.start), min(old.end, stay.end)) for old in were):
                if start < end:
                    yield gate, Span("vacated", timeline.x(start), timeline.x(end), title)
