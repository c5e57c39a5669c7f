"""Takes off the apron the turns that only the cuts between the days have put there, and bounds the rest.

Some days alone need no more turns on the apron than they do within the season. So the bounds of spans that share no
day add up to a bound for the season.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gateplan.seasons.days import Days
from gateplan.seasons.plan import Piece, SeasonPlan
from gateplan.seasons.searches import Answer, Question, Searches
from gateplan.seasons.usual_gates import UsualGates

AT_ONCE = 16
_MOST_TURNS_IN_A_SPAN = 2_500
"""Three days may always be planned as one."""


class ApronBound(NamedTuple):
    turns: int = 0
    priority: int = 0


def clear_apron(plan: SeasonPlan, searches: Searches, among: Iterable[int]) -> ApronBound:
    """Plans ever more days as one around each of these days, until its turns on the apron are proven to be needed."""
    days, bounds = plan.days, dict[range, Answer]()
    doubtful = [day for day in among if plan.on_apron(days.turns_of([day]))]
    for radius in radii(days):
        spans = spans_around(days, doubtful, radius)
        total = len(spans)
        while spans:
            searches.report("Taking turns off the apron", total - len(spans), total)
            wave = days.apart(spans, AT_ONCE)
            alone = [Question("bound", span, Piece(days.alone(span))) for span in wave]
            bounds |= zip(wave, searches.ask(plan, alone), strict=True)
            _improve(plan, searches, [span for span in wave if not _is_proven(plan, span, bounds)])
            spans = [span for span in spans if span not in wave and _is_wanted(plan, span)]
        proven = {day for span in _best_partition(bounds) if _is_proven(plan, span, bounds) for day in span}
        doubtful = [day for day in doubtful if day not in proven and plan.on_apron(days.turns_of([day]))]
    chosen = [bounds[span] for span in _best_partition(bounds)]
    return ApronBound(sum(one.apron_bound for one in chosen), sum(one.apron_priority_bound for one in chosen))


def radii(days: Days) -> Iterator[int]:
    """The last one takes in the whole season."""
    radius = 0
    while radius < len(days) - 1:
        yield radius
        radius = 2 * radius or 1
    yield len(days) - 1


def spans_around(days: Days, centres: list[int], radius: int) -> list[range]:
    """Each of these days is in one, unless that would be too large to plan as one."""
    spans: list[range] = []
    for day in centres:
        span = days.around(day, radius)
        is_inside = any(day in other[1:-1] for other in spans)
        if span not in spans and not is_inside and (radius <= 1 or len(days.turns_of(span)) <= _MOST_TURNS_IN_A_SPAN):
            spans.append(span)
    return spans


def _is_wanted(plan: SeasonPlan, span: range) -> bool:
    return bool(plan.on_apron(plan.days.turns_of(span)))


def _is_proven(plan: SeasonPlan, span: range, bounds: dict[range, Answer]) -> bool:
    return plan.priority_of(plan.on_apron(plan.days.turns_of(span))) <= bounds[span].apron_priority_bound


def _improve(plan: SeasonPlan, searches: Searches, spans: list[range]) -> None:
    """Counting is quick. Only where it finds room is the span planned again with its costs, starting from there."""
    if plan.airport.weights.apron is not None:  # The request has a price for the apron, and may want it used.
        return
    counted = _take_better(plan, searches, [Question("count", span, plan.piece(span)) for span in spans], by=1)
    if counted:
        usual = UsualGates(plan)
        priced = [one._replace(goal="plan", usual_gates=usual.for_piece(one.piece)) for one in counted]
        _take_better(plan, searches, priced, by=0)


def _take_better(plan: SeasonPlan, searches: Searches, questions: list[Question], by: int) -> list[Question]:
    """Gives those whose answers were taken, as they have at least so much less on the apron."""
    taken = []
    for question, answer in zip(questions, searches.ask(plan, questions), strict=True):
        own = question.piece.own
        left = [turn for turn, place in zip(own, answer.places, strict=True) if place.arrival is None]
        if plan.priority_of(left) <= plan.priority_of(plan.on_apron(own)) - by:
            plan.put(own, answer.places)
            taken.append(question)
    return taken


def _best_partition(bounds: dict[range, Answer]) -> list[range]:
    """The spans that share no day and have the highest sum of bounds."""
    best: dict[int, tuple[int, list[range]]] = {0: (0, [])}
    """By the day before which they end."""
    for span in sorted(bounds, key=lambda span: (span.stop, len(span))):
        total, spans = max((found for end, found in best.items() if end <= span.start), key=lambda found: found[0])
        total += bounds[span].apron_priority_bound
        if total > best.get(span.stop, (-1, []))[0]:
            best[span.stop] = total, [*spans, span]
    return max(best.values(), key=lambda found: found[0])[1]
