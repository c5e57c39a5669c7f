"""A season's report as one page. It has no script, and fetches nothing."""

from datetime import date
from functools import cache
from importlib.resources import files

from jinja2 import Environment
from markupsafe import Markup

from gateplan.formats.writing.alerts import gravest_first
from gateplan.formats.writing.gantt import wording as words
from gateplan.formats.writing.pages import environment_of, source_hash
from gateplan.formats.writing.season import drawings, wording
from gateplan.formats.writing.season.comparison import Season, side_by_side

_MOST_ALERTS = 20


def render_page(season: Season) -> str:
    style = (files(__package__) / "templates" / "report.css").read_text(encoding="utf-8")
    seasons, busiest = [season, *season["scenarios"]], season["busiest_day"]
    worst = max(day["apron"] for one in seasons for day in one["days"])
    return _environment().get_template("report.html").render(
        season=season,
        style=Markup(style),
        policy=f"default-src 'none'; style-src {source_hash(style)}; img-src data:; base-uri 'none'",
        name=f"{season['airport']} season" if season["airport"] else "Season",
        figures=side_by_side(season),
        by_size=[drawings.chart_of(curve, busiest["times"]) for curve in busiest["by_size"]],
        by_zone=[drawings.chart_of(curve, busiest["times"]) for curve in busiest["by_zone"]],
        calendars=[(one, list(drawings.months_of(one["days"], worst))) for one in seasons],
        series=[one for one in season["series"] if one["turns"] > 1],
        alerts=[alert for alert in gravest_first(season) if alert.code != "no_stand"],  # The calendar shows these.
        most_alerts=_MOST_ALERTS,
    )  # fmt: skip


@cache
def _environment() -> Environment:
    environment = environment_of(__package__)
    environment.globals |= {"WIDTH": drawings.WIDTH, "HEIGHT": drawings.HEIGHT, "count": words.count, "format": format}
    environment.globals |= {"days": wording.days_in_words, "proof": wording.proof_in_words}
    environment.filters |= {"rate": words.rate, "day": wording.day_in_words, "stands": wording.extra_stands_in_words}
    environment.filters["month"] = lambda text: f"{date.fromisoformat(f'{text}-01'):%b %Y}"
    return environment
