"""One simulation, or two side by side, as a page that needs no other file."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from importlib.resources import files
from typing import Any, NamedTuple

from markupsafe import Markup

from gateplan.formats.writing.gantt import wording
from gateplan.formats.writing.pages import environment_of, source_hash

__all__ = ["FIGURES", "render_report"]

Document = Mapping[str, Any]

FIGURES = {
    "disruption": ("Disruption", ",.0f"),
    "changes": ("Changes of stand", ",d"),
    "late_changes": ("Late changes", ",d"),
    "returns": ("Returns to a stand", ",d"),
    "waits": ("Aircraft that waited", ",d"),
    "minutes_waited": ("Minutes waited", ",.0f"),
    "without_stand": ("Landed without a stand", ",d"),
    "mean_walk": ("Mean walk, m", ",.0f"),
    "passenger_contact_rate": ("Passengers at contact stands", ".1%"),
}
"""Each with its label and its format."""
_MOST_COLUMNS = 48
_MOST_LABELS = 12
_MOST_ROWS = 1_000
_HOUR = timedelta(hours=1)


class Column(NamedTuple):
    """What happened in one period."""

    start: datetime
    late_changes: int
    other_changes: int
    minutes_waited: float

    @property
    def changes(self) -> int:
        return self.late_changes + self.other_changes


def render_report(result: Document) -> bytes:
    """Of a simulation's document. Under `against` it may have a second one, of the same history."""
    runs = [result, *filter(None, [result.get("against")])]
    start = datetime.fromisoformat(result["start"]).replace(minute=0)
    end = max(datetime.fromisoformat(run["end"]) for run in runs)
    hours = next((hours for hours in (1, 2, 3, 6, 12) if end - start <= _MOST_COLUMNS * hours * _HOUR), 24)
    period = hours * _HOUR
    start -= start.hour % hours * _HOUR
    periods = [start + number * period for number in range((end - start) // period + 1)]
    columns = [list(_columns(run, periods, period)) for run in runs]
    every = [column for of_run in columns for column in of_run]
    style = _read(wording.__package__, "assets/base.css") + _read(__package__, "templates/report.css")
    return (
        environment_of(__package__)
        .get_template("report.html")
        .render(
            style=Markup(style),
            policy=f"default-src 'none'; style-src {source_hash(style)}; img-src data:; base-uri 'none'",
            count=wording.count,
            minutes=wording.minutes,
            moment=wording.moment,
            runs=runs,
            columns=columns,
            figures=FIGURES,
            days=wording.days(start, end),
            period_words="hour" if hours == 1 else f"{hours} hours",
            label_every=math.ceil(len(periods) / _MOST_LABELS),
            most_changes=_round_top(max(column.changes for column in every)),
            most_minutes=_round_top(max(column.minutes_waited for column in every)),
            most_rows=_MOST_ROWS,
            time=lambda text: wording.moment(datetime.fromisoformat(text)),
        )
        .encode()
    )


def _columns(run: Document, periods: Sequence[datetime], period: timedelta) -> Iterator[Column]:
    def number(time: str) -> int:
        return (datetime.fromisoformat(time) - periods[0]) // period

    changes = Counter((number(change["time"]), change["is_late"]) for change in run["change_log"])
    minutes: Counter[int] = Counter()
    for wait in run["wait_log"]:
        minutes[number(wait["landed"])] += wait["minutes"]
    for index, start in enumerate(periods):
        yield Column(start, changes[index, True], changes[index, False], minutes[index])


def _round_top(most: float) -> int:
    """The top of an axis, whose half is a round number too."""
    unit = 10 ** max(0, math.floor(math.log10(max(most, 1))))
    return int(next(factor * unit for factor in (2, 4, 6, 8, 10) if factor * unit >= most))


def _read(package: str | None, name: str) -> str:
    return (files(str(package)) / name).read_text(encoding="utf-8")
