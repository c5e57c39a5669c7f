"""Plans the days so that each series keeps its gate.

A few days that have most of the series come first, and are planned again in rounds. Each other day is planned once,
or takes the plan of a day that is like it.
"""

from collections import Counter
from collections.abc import Hashable, Iterable
from statistics import fmean

from gateplan.seasons.days import DAY, single
from gateplan.seasons.plan import Piece, Place, SeasonPlan
from gateplan.seasons.searches import Question, Searches
from gateplan.seasons.usual_gates import UsualGates

Patterns = dict[Hashable, list[list[Place]]]
"""The plans that a kind of day has got. It needs another where none of them suits the days next to it."""

_FIRST_DAYS = 16
_MOST_ROUNDS = 6
_TURNS_IN_ROUNDS = 16_000
"""No round begins after so many turns were planned again."""
_MOST_TRIALS, _MOST_TURNS_FOR_TRIALS = 8, 500
_KEEPING = "Keeping each series at its gate"
_FEWEST_AT_ONCE, _MOST_AT_ONCE = 2, 32
_LONG_SECONDS = 4 * DAY


def plan_days(plan: SeasonPlan, searches: Searches, patterns: Patterns) -> None:
    """Gives every turn its place. `patterns` may be from another season, and gets this one's."""
    _Planning(plan, searches, patterns).run()


class _Planning:
    def __init__(self, plan: SeasonPlan, searches: Searches, patterns: Patterns) -> None:
        self._plan, self._days, self._searches, self._patterns = plan, plan.days, searches, patterns
        self._kinds = [plan.key(Piece(self._days.turns_of([day]))) for day in range(len(self._days))]
        self._usual = UsualGates(plan)
        self._planned: set[int] = set()
        self._patterns_tried: Counter[int] = Counter()

    def run(self) -> None:
        waiting = self._without_alike(range(len(self._days)))
        if self._usual.matter:
            first = self._ordinary_first(self._first_days(waiting))
            self._in_waves(first)
            self._in_rounds(first)
            self._keep_patterns(first)
            waiting = [day for day in waiting if day not in first]
        waiting.sort(key=lambda day: (not self._is_long(day), _spread(day)))
        while waiting := self._without_alike(waiting):
            wave = self._plan_wave(waiting)
            self._keep_patterns(wave)
            waiting = [day for day in waiting if day not in wave]

    def _first_days(self, waiting: list[int]) -> list[int]:
        """Each in turn has the most turns of the series that the days before it lack."""
        series, size = self._days.series, Counter(self._days.series)
        earliest = {self._kinds[day]: day for day in reversed(waiting)}
        unseen = {day: {series[turn] for turn in self._days.turns_of([day])} for day in sorted(earliest.values())}
        first: list[int] = []

        def worth(day: int) -> tuple[bool, bool, int]:
            is_apart = day - 1 not in first and day + 1 not in first  # Such days can be planned at the same time.
            return self._is_long(day), is_apart, sum(map(size.__getitem__, unseen[day]))

        while unseen and len(first) < _FIRST_DAYS:
            day = max(unseen, key=worth)
            seen = unseen.pop(day)
            unseen = {other: unseen[other] - seen for other in sorted(unseen, key=_spread)}
            first.append(day)
        return first

    def _ordinary_first(self, days: list[int]) -> list[int]:
        """So the regular flights choose their gates, and the rare ones fit in around them."""
        series, size, alike = self._days.series, Counter(self._days.series), Counter(self._kinds)

        def precedence(day: int) -> tuple[bool, int, float]:
            regularity = fmean(size[series[turn]] for turn in self._days.turns_of([day]))
            return self._is_long(day), alike[self._kinds[day]], regularity

        return sorted(days, key=precedence, reverse=True)

    def _is_long(self, day: int) -> bool:
        """Planned later, its long stay would have to get past every turn of the days that it lasts."""
        start, end = self._days.reach(single(day))
        return end - start > _LONG_SECONDS

    def _in_rounds(self, first: list[int]) -> None:
        again = [day for day in first if not self._is_long(day)]
        turns = self._days.turns_of(again)
        rounds = min(_MOST_ROUNDS, -(-_TURNS_IN_ROUNDS // max(1, len(turns))))
        for number in range(rounds):
            self._searches.report(_KEEPING, number, rounds)
            if not self._gains_by_a_round(again, self._usual.turns_away()):
                break
        if len(turns) <= _MOST_TURNS_FOR_TRIALS and self._planned == set(first):
            self._try_single_gates(again, turns)

    def _try_single_gates(self, days: list[int], turns: list[int]) -> None:
        """No single day can move a whole series. So each that has several gates is tried at just one of them."""
        tried: set[tuple[str, str]] = set()
        while len(tried) < _MOST_TRIALS:
            trial = next((one for one in self._usual.shared_series() if one not in tried), None)
            if trial is None:
                return
            self._searches.report(_KEEPING, len(tried), _MOST_TRIALS)
            tried.add(trial)
            away, before = self._usual.turns_away(), [self._plan.places[turn] for turn in turns]
            with self._usual.only_at(*trial):
                self._in_waves(days, is_round=True)
            if not self._gains_by_a_round(days, away):
                self._usual.move(turns, list(filter(None, before)))

    def _gains_by_a_round(self, days: list[int], away: int) -> bool:
        """Plans the days again, and tells whether fewer turns than `away` are then away from their series."""
        if away:
            self._in_waves(days, is_round=True)
        return self._usual.turns_away() < away

    def _in_waves(self, waiting: list[int], is_round: bool = False) -> None:
        while waiting:
            wave = self._plan_wave(waiting, is_round)
            waiting = [day for day in waiting if day not in wave]

    def _plan_wave(self, waiting: list[int], is_round: bool = False) -> list[int]:
        """Plans some of the days at once, and gives them. They do not learn from each other, so waves start small."""
        if not is_round:
            self._searches.report("Planning the days", len(self._planned), len(self._days))
        most = max(_FEWEST_AT_ONCE, len(self._planned) // 4 * 2) if self._planned else 1
        most = min(most, _MOST_AT_ONCE) if self._usual.matter else _MOST_AT_ONCE
        one_of_each_kind = {self._kinds[day]: day for day in reversed(waiting)}
        spans = self._days.apart((single(day) for day in waiting if one_of_each_kind[self._kinds[day]] == day), most)
        pieces = map(self._plan.piece, spans)
        questions = [
            Question("plan", span, piece, self._usual.for_piece(piece))
            for span, piece in zip(spans, pieces, strict=True)
        ]
        for question, answer in zip(questions, self._searches.ask(self._plan, questions), strict=True):
            self._put(question.span.start, answer.places)
        return [span.start for span in spans]

    def _without_alike(self, waiting: Iterable[int]) -> list[int]:
        """Gives the days that are left once each has tried the plans of its kind."""
        return [day for day in waiting if not self._takes_a_pattern(day)]

    def _takes_a_pattern(self, day: int) -> bool:
        for places in self._patterns.get(self._kinds[day], [])[self._patterns_tried[day] :]:
            self._patterns_tried[day] += 1
            self._searches.report("Planning the days", len(self._planned), len(self._days))
            if self._plan.admits(single(day), places):
                self._put(day, places)
                return True
        return False

    def _keep_patterns(self, days: list[int]) -> None:
        for day in days:
            places = [self._plan.places[turn] for turn in self._days.turns_of([day])]
            self._patterns.setdefault(self._kinds[day], []).append(list(filter(None, places)))

    def _put(self, day: int, places: list[Place]) -> None:
        self._usual.move(self._days.turns_of([day]), places)
        self._planned.add(day)


def _spread(day: int) -> str:
    """In this order, the first few days are from all over the season."""
    return f"{day:b}"[::-1]
