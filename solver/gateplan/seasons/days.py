"""A season, cut into days that are planned one at a time. A turn belongs to the day in which it arrives."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import TYPE_CHECKING

from gateplan.model.facts import as_planned
from gateplan.model.reach import reach_in_minutes
from gateplan.model.request import Request
from gateplan.model.series import series_of
from gateplan.scoring.facilities.holding import holds_of
from gateplan.scoring.facilities.kinds import kinds_of
from gateplan.scoring.pins.holding import find_pins

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

DAY = 86_400
_CUTS = range(0, DAY, 1_800)
_FELT_MINUTES = 60
"""A shorter gap is risky, even where no rule forbids it."""


class Days:
    """Turns go by their place in the request, and days by their number. A day without turns has no number."""

    def __init__(self, request: Request) -> None:
        import numpy as np  # Not with the module, which every process of the service loads.

        self.request = request = as_planned(request)
        self.turns = turns = request.turns
        self.series = list(map(series_of, turns))
        self.pins = find_pins(request)
        holds = [holds_of(request, kind) for kind in kinds_of(request)]
        self.facility_holders = {name for one in holds for name in one.by_turn}
        alerts = (alert for one in holds for alert in one.alerts)
        released = (alert for alert in (*self.pins.alerts, *alerts) if alert.code == "pin_released")
        self._released = {name for alert in released for name in alert.turns}
        self.arrivals = np.array([turn.arrival.timestamp() for turn in turns])
        self.departures = np.array([turn.departure.timestamp() for turn in turns])
        self.margin = 60 * (max(_FELT_MINUTES, reach_in_minutes(request)) + 1)
        """Two turns that are so many seconds apart do not concern each other."""
        local = self.arrivals + [(turn.arrival.utcoffset() or timedelta()).total_seconds() for turn in turns]
        cut = _quietest_time(local, local + (self.departures - self.arrivals) + self.margin)
        self.day_of: list[int] = np.unique((local - cut) // DAY, return_inverse=True)[1].tolist()
        self._own: list[list[int]] = [[] for _ in range(max(self.day_of) + 1)]
        order = zip(self.arrivals.tolist(), self.departures.tolist(), self.series, range(len(turns)), strict=True)
        for *_, turn in sorted(order):
            self._own[self.day_of[turn]].append(turn)
        self._reaches = [self.reach_of(own) for own in self._own]

    def __len__(self) -> int:
        return len(self._own)

    def turns_of(self, days: Iterable[int]) -> list[int]:
        """In order of arrival."""
        return [turn for day in days for turn in self._own[day]]

    def reach_of(self, turns: Sequence[int]) -> tuple[float, float]:
        """From the first arrival until a next aircraft is safe from the last departure."""
        return float(self.arrivals[list(turns)].min()), float(self.departures[list(turns)].max()) + self.margin

    def reach(self, days: range) -> tuple[float, float]:
        return self._reaches[days.start][0], max(self._reaches[day][1] for day in days)

    def neighbours(self, days: range) -> list[int]:
        """The turns of other days that these days' turns may meet."""
        start, end = self.reach(days)
        [near] = ((self.arrivals < end) & (self.departures + self.margin > start)).nonzero()
        for times in (self.departures, self.arrivals):
            near = near[times[near].argsort(kind="stable")]
        return [turn for turn in near.tolist() if self.day_of[turn] not in days]

    def without_released(self, turns: Iterable[int]) -> list[int]:
        """A turn that has lost its pin to another would hold it again in a request that lacks the other."""
        return [turn for turn in turns if self.turns[turn].id not in self._released]

    def alone(self, days: range) -> list[int]:
        """Turns of these days that need no more room than they do within the season."""
        turns = self.turns_of(days)
        return turns if len(days) == len(self) else self.without_released(turns)

    def around(self, day: int, radius: int) -> range:
        return range(max(0, day - radius), min(len(self), day + radius + 1))

    def apart(self, spans: Iterable[range], most: int) -> list[range]:
        """The first spans whose turns cannot meet, so that they can be planned at the same time."""
        chosen: dict[range, tuple[float, float]] = {}
        for span in spans:
            start, end = self.reach(span)
            if all(end <= first or last <= start for first, last in chosen.values()):
                chosen[span] = start, end
            if len(chosen) == most:
                break
        return list(chosen)

    def dates(self, days: range) -> tuple[date, date]:
        """Of the first arrival and of the last."""
        first, last = self._own[days.start][0], self._own[days[-1]][-1]
        return self.turns[first].arrival.date(), self.turns[last].arrival.date()


def single(day: int) -> range:
    return range(day, day + 1)


def _quietest_time(starts: "NDArray[np.float64]", ends: "NDArray[np.float64]") -> int:
    """The time of day, in seconds, that the fewest stays last over. One for all days keeps those alike that are."""
    return min(_CUTS, key=lambda cut: ((ends - cut) // DAY - (starts - cut) // DAY).sum())
