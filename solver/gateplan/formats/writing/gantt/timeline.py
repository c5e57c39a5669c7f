"""The time axis. Places on it are percentages, so that zooming is only a change of width."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from typing import NamedTuple

from gateplan.formats.writing.gantt.wording import day
from gateplan.model.request import Turn

MAX_ZOOM = 6
_HOUR = timedelta(hours=1)
_SHOWN_WHOLE = 36 * _HOUR
_NARROWEST, _WIDEST = 1100, 20_000
_MOST_PIXELS_AN_HOUR = 160
_DAY = 24 * 60
_STEPS = (28 * _DAY, 7 * _DAY, _DAY, 360, 180, 60, 30, 15)
"""Minutes between ticks. Each divides the one before, so that zooming in only adds ticks."""
_PIXELS_A_TIME, _PIXELS_A_DATE = 42, 80


class Tick(NamedTuple):
    x: float
    time: str
    date: str
    """Empty unless a day starts here."""


class TickLevel(NamedTuple):
    from_width: int
    """The width of the plot, in pixels, from which there is room for these ticks."""
    ticks: list[Tick]


@dataclass(frozen=True)
class Timeline:
    start: datetime
    end: datetime
    zone: tzinfo
    width: int
    """Pixels at which nearly all labels fit their bars."""

    @classmethod
    def around(cls, turns: Sequence[Turn], zone: tzinfo, label_pixels: float) -> "Timeline":
        first, last = _window(turns)
        start, end = _hour_before(first, zone), _hour_before(last + _HOUR - timedelta.resolution, zone)
        short_stay = sorted(turn.seconds for turn in turns)[len(turns) // 8]
        pixels_an_hour = min(label_pixels * 3600 / short_stay, _MOST_PIXELS_AN_HOUR)
        return cls(start, end, zone, round(min(max((end - start) / _HOUR * pixels_an_hour, _NARROWEST), _WIDEST)))

    def x(self, moment: datetime) -> float:
        return min(max((moment - self.start) / (self.end - self.start), 0.0), 1.0) * 100

    def percent(self, pixels: float) -> float:
        return pixels / self.width * 100

    def tick_levels(self) -> list[TickLevel]:
        minutes = (self.end - self.start) / timedelta(minutes=1)
        widths = {step: minutes / step * (_PIXELS_A_TIME if step < _DAY else _PIXELS_A_DATE) for step in _STEPS}
        levels = {step: TickLevel(round(width), []) for step, width in widths.items() if width <= self.width * MAX_ZOOM}
        for local, starts_day in self._quarter_hours():
            # Day 1 of the calendar is a Monday, so weekly ticks fall on Mondays.
            count = (local.toordinal() - 1) * _DAY + (0 if starts_day else local.hour * 60 + local.minute)
            steps = (step for step in levels if count % step == 0 and (starts_day or step < _DAY))
            if step := next(steps, None):
                levels[step].ticks.append(
                    Tick(self.x(local), f"{local:%H:%M}", self._date(local) if starts_day else "")
                )
        return [level for level in levels.values() if level.ticks]

    def first_day(self) -> str:
        """Its name, if it starts before the axis does and so has no tick."""
        local, starts_day = next(self._quarter_hours())
        return "" if starts_day else day(local)

    def _date(self, midnight: datetime) -> str:
        at_the_edge = self.x(midnight) + self.percent(_PIXELS_A_DATE) > 100
        return f"{midnight.day} {midnight:%b}" if at_the_edge else day(midnight)

    def _quarter_hours(self) -> Iterator[tuple[datetime, bool]]:
        """Steps in real time: a clock change may skip or repeat an hour, even the one at midnight."""
        quarter = _HOUR / 4
        date = (self.start - quarter).astimezone(self.zone).date()
        for index in range((self.end - self.start) // quarter):
            local = (self.start + index * quarter).astimezone(self.zone)
            yield local, local.date() > date
            date = max(date, local.date())


def _window(turns: Sequence[Turn]) -> tuple[datetime, datetime]:
    """The period to draw. A few stays of many days must not squeeze the busy day that they surround.

    Every turn touches the time from the first departure to the last arrival, and every gap between two turns lies
    in it. So what is cut off outside it is only the far ends of stays.
    """
    first, last = min(turn.arrival for turn in turns), max(turn.departure for turn in turns)
    if last - first <= _SHOWN_WHOLE:
        return first, last
    opens, closes = sorted((min(turn.departure for turn in turns), max(turn.arrival for turn in turns)))
    margin = max(0.75 * _HOUR, (24 * _HOUR - (closes - opens)) / 2)
    return (
        first if opens - first <= margin + 2 * _HOUR else opens - margin,
        last if last - closes <= margin + 2 * _HOUR else closes + margin,
    )


def _hour_before(moment: datetime, zone: tzinfo) -> datetime:
    return moment.astimezone(zone).replace(minute=0, second=0, microsecond=0).astimezone(UTC)
