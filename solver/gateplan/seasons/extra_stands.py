"""The fewest stands without restrictions that leave no turn on the apron, each as small as can be.

A set of stands is enough once a valid plan of the whole season with it is at hand. It is too few once the solver has
proven that some days alone leave a turn on the apron with it. The number of stands is settled first, and then how
many of them must have each size, from the largest down.
"""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from gateplan.model import limits
from gateplan.model.aircraft.sizes import Size
from gateplan.model.request import Gate
from gateplan.scoring.demand import size_of
from gateplan.seasons.apron import AT_ONCE, radii, spans_around
from gateplan.seasons.days import single
from gateplan.seasons.plan import APRON, Piece, Place, SeasonPlan
from gateplan.seasons.result import ExtraStandsProof, Shortage
from gateplan.seasons.searches import Question, Searches
from gateplan.seasons.tasks import EXTRA_STAND

Stands = list[Size]
"""The largest comes first."""

_STAGE = "Counting the extra stands"


def extra_stands(plan: SeasonPlan, searches: Searches) -> tuple[dict[str, int], ExtraStandsProof]:
    """By size letter, with what is proven of them."""
    search = _Search(plan, searches)
    sizes = sorted({size_of(turn) for turn in plan.days.turns}, reverse=True)
    searches.report(_STAGE, 0, len(sizes))
    total, at_least = search.fewest(lambda number: [sizes[0]] * number, search.start())
    is_proven, settled = total == at_least, list[Size]()
    for step, (size, smaller) in enumerate(pairwise(sizes), 1):
        searches.report(_STAGE, step, len(sizes))
        left = total - len(settled)
        number, bound = search.fewest(partial(_mixed, tuple(settled), size, smaller, left), left)
        is_proven = is_proven and number == bound
        settled += [size] * number
    settled += [sizes[-1]] * (total - len(settled))
    return _by_letter(settled), ExtraStandsProof(is_proven, at_least, tuple(search.shortages))


def _mixed(settled: tuple[Size, ...], size: Size, smaller: Size, left: int, number: int) -> Stands:
    return [*settled, *[size] * number, *[smaller] * (left - number)]


def _by_letter(stands: Stands) -> dict[str, int]:
    return dict(Counter(size.name for size in stands))


class _Search:
    def __init__(self, plan: SeasonPlan, searches: Searches) -> None:
        self._days, self._searches = plan.days, searches
        self._plan = plan
        """The last plan that has no turn on the apron, or at first the season's own."""
        self._gates = plan.airport.gates
        self._prefix = "+" * (1 + max(len(gate.id) - len(gate.id.lstrip("+")) for gate in self._gates))
        """No gate's id starts so."""
        pins = self._days.pins.gates
        self._parked = {index for index, turn in enumerate(self._days.turns) if pins.get(turn.id, "") is None}
        """They are on the apron already, and no stand would take them off it."""
        self._hard: list[range] = []
        """The spans that have shown stands to be too few."""
        self.shortages: list[Shortage] = []

    def start(self) -> int:
        """Gives a number of stands that is enough, by giving each turn on the apron the first that is free."""
        waiting = self._waiting(self._plan, range(len(self._days)))
        if waiting:
            self._hard.append(single(Counter(self._days.day_of[turn] for turn in waiting).most_common(1)[0][0]))
        free_from: list[float] = []
        for turn in waiting:
            if free_from and free_from[0] <= self._days.arrivals[turn]:
                free_from.pop(0)
            insort(free_from, self._days.departures[turn] + self._buffer)
        return len(free_from)

    def fewest(self, stands: Callable[[int], Stands], enough: int) -> tuple[int, int]:
        """The least number whose `stands` were found to be enough, and the least that is not proven too few."""
        if len(self._gates) + len(stands(enough)) > limits.MAX_GATES:
            return enough, 0
        number, bound, step = 0, 0, 1
        while number < enough:
            unrefuted = bisect_left(range(enough), True, number, key=lambda k: not self._shortage(stands(k)))
            if unrefuted > number:
                number = bound = unrefuted
            if number == enough or self._are_enough(stands(number)):
                break
            if not self._shortage(stands(number)):  # Neither was shown.
                number, step = min(enough, number + step), 2 * step
        if bound and (shortage := self._shortage(stands(bound - 1))):
            self.shortages.append(shortage)
        return number, bound

    def _shortage(self, stands: Stands) -> Shortage | None:
        for span in self._refuting(self._with_stands(stands), self._hard):
            return Shortage(_by_letter(stands), *(day.isoformat() for day in self._days.dates(span)))
        return None

    def _refuting(self, plan: SeasonPlan, spans: list[range]) -> list[range]:
        """Those that leave a turn on the apron even if all turns near them may move, and no others exist."""
        pieces = (self._alone(span) for span in spans)
        questions = [Question("fit", span, piece) for span, piece in zip(spans, pieces, strict=True)]
        answers = self._searches.ask(plan, questions)
        return [span for span, answer in zip(spans, answers, strict=True) if answer.apron_bound]

    def _alone(self, span: range) -> Piece:
        days = self._days
        own = [turn for turn in days.alone(span) if turn not in self._parked]
        beside = days.without_released(turn for turn in days.neighbours(span) if days.day_of[turn] <= span.stop)
        return Piece(own, [turn for turn in beside if turn not in self._parked])

    def _are_enough(self, stands: Stands) -> bool:
        """If not, it may have found another hard span."""
        plan, days = self._with_stands(stands), self._days
        self._fill(plan, stands)
        for radius in radii(days):
            short = Counter(days.day_of[turn] for turn in self._waiting(plan, range(len(days))))
            spans = spans_around(days, [day for day, _ in short.most_common()], radius)
            most = 2
            while spans := [span for span in spans if self._waiting(plan, span)]:
                wave = days.apart(spans, most)
                if refuting := self._refuting(plan, self._clear(plan, wave)):
                    self._hard += refuting[:1]
                    return False
                spans, most = [span for span in spans if span not in wave], min(2 * most, AT_ONCE)
        if self._waiting(plan, range(len(days))):
            return False
        self._plan = plan
        return True

    def _clear(self, plan: SeasonPlan, spans: list[range]) -> list[range]:
        """Plans each span again within the plan. Gives those that still have a turn on the apron."""
        questions = []
        for span in spans:
            piece = plan.piece(span)
            own = [turn for turn in piece.own if turn not in self._parked]
            held = [turn for turn in piece.held if not plan.on_apron([turn])]
            questions.append(Question("fit", span, Piece(own, (), held)))
        for question, answer in zip(questions, self._searches.ask(plan, questions), strict=True):
            if all(place.arrival for place in answer.places):
                plan.put(question.piece.own, answer.places)
        return [span for span in spans if self._waiting(plan, span)]

    def _with_stands(self, stands: Stands) -> SeasonPlan:
        """A copy of the last plan. A turn whose extra stand is gone, or has become too small, is on the apron."""
        extra = [Gate(self._name(index), size, attributes=EXTRA_STAND) for index, size in enumerate(stands)]
        plan = self._plan.with_gates((*self._gates, *extra))
        before = self._plan.airport.gates[len(self._gates) :]
        sizes = {gate.id: gate.size for gate in extra}
        changed = {gate.id for gate in before if sizes.get(gate.id) != gate.size}
        for turn, place in enumerate(plan.places if changed else ()):
            used = changed.intersection(place.gates) if place else ()
            if any((size := sizes.get(name)) is None or size < size_of(self._days.turns[turn]) for name in used):
                plan.places[turn] = APRON
        return plan

    def _fill(self, plan: SeasonPlan, stands: Stands) -> None:
        """Gives each turn on the apron the smallest extra stand that is free for it, which needs no search."""
        days = self._days
        taken: dict[str | None, list[tuple[float, float]]] = {self._name(index): [] for index in range(len(stands))}
        for turn, place in enumerate(plan.places):
            for stay in plan.stays(turn) if place and not taken.keys().isdisjoint(place.gates) else ():
                if stay.gate in taken:
                    insort(taken[stay.gate], (stay.start.timestamp(), stay.end.timestamp() + self._buffer))
        for turn in self._waiting(plan, range(len(days))):
            period = days.arrivals[turn], days.departures[turn] + self._buffer
            for name, size in reversed(list(zip(taken, stands, strict=True))):
                if size >= size_of(days.turns[turn]) and _is_free(taken[name], period):
                    insort(taken[name], period)
                    plan.places[turn] = Place(name, name, name)
                    break

    def _waiting(self, plan: SeasonPlan, span: range) -> list[int]:
        return [turn for turn in plan.on_apron(self._days.turns_of(span)) if turn not in self._parked]

    def _name(self, index: int) -> str:
        return f"{self._prefix}{index + 1}"

    @property
    def _buffer(self) -> float:
        return self._plan.airport.rules.buffer.total_seconds()


def _is_free(taken: list[tuple[float, float]], period: tuple[float, float]) -> bool:
    index = bisect_left(taken, period)
    return all(end <= period[0] or period[1] <= start for start, end in taken[max(0, index - 1) : index + 1])
