"""Fills the templates. All text is escaped there, and nothing is fetched by what comes out."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment
from markupsafe import Markup

from gateplan.formats.writing.alerts import gravest_first
from gateplan.formats.writing.gantt import shapes, wording
from gateplan.formats.writing.gantt.convergence import plot_convergence
from gateplan.formats.writing.gantt.gaps import TIGHT_SLACK
from gateplan.formats.writing.gantt.layout import lay_out
from gateplan.formats.writing.gantt.timeline import MAX_ZOOM
from gateplan.formats.writing.pages import environment_of, source_hash
from gateplan.formats.writing.stays import has_tows, moved_between, tows_by_time
from gateplan.model.facts import as_planned
from gateplan.model.request import Request
from gateplan.model.times import period


def render_svg(request: Request, result: Mapping[str, Any]) -> str:
    """The chart alone. `result` is the result document of `request`."""
    return _render("chart.svg", request, result, style=Markup(_asset("chart.css")))


def render_html(request: Request, result: Mapping[str, Any]) -> str:
    """One page that needs no other file: the chart, the plan's figures, search and zoom."""
    return _render(
        "plan.html",
        request,
        result,
        style=Markup(stylesheet()),
        script=Markup(_page_script()),
        policy=_policy(),
        weights=asdict(request.weights),
        positions={turn.id: index for index, turn in enumerate(request.turns)},
        tows=tows_by_time(request, result),
        moved=moved_between(request, result),
        has_tows=has_tows(request, result),
        alerts=gravest_first(result),
        convergence=plot_convergence(result["convergence"]),
    )


def base_stylesheet() -> str:
    """The type, colours and controls that the service's page shares."""
    return _asset("base.css")


def stylesheet() -> str:
    return "\n".join(map(_asset, ("base.css", "plan.css", "chart.css")))


def script() -> str:
    """A JavaScript module whose `mountPlan(article)` gives that element its search, zoom and keys."""
    return _asset("viewer.js")


@cache
def _policy() -> str:
    """The content security policy of the page: its own style and script, and nothing else."""
    allowed = f"style-src {source_hash(stylesheet())}; script-src {source_hash(_page_script())}; img-src data:"
    return f"default-src 'none'; {allowed}; base-uri 'none'; form-action 'none'"


def _render(template: str, request: Request, result: Mapping[str, Any], **more: object) -> str:
    chart, request = lay_out(request, result), as_planned(request)
    first, last = sorted((min(t.departure for t in request.turns), max(t.arrival for t in request.turns)))
    return (
        _environment()
        .get_template(template)
        .render(
            request=request,
            result=result,
            chart=chart,
            levels=chart.timeline.tick_levels(),
            name=f"{request.airport} gate plan" if request.airport else "Gate plan",
            days=wording.days(first, last),
            tight=wording.minutes((request.rules.buffer + TIGHT_SLACK).total_seconds() / 60),
            **more,
        )
    )


@cache
def _environment() -> Environment:
    environment = environment_of(__package__)
    environment.globals |= {"ROW": shapes.ROW_HEIGHT, "CAP": shapes.CAP_WIDTH, "MAX_ZOOM": MAX_ZOOM}
    environment.globals |= {
        "count": wording.count,
        "minutes": wording.minutes,
        "period": period,
        "moment": wording.moment,
        "flights": wording.flights,
    }
    environment.filters |= {"across": _across, "rate": wording.rate, "figure": wording.figure}
    return environment


def _across(percent: float) -> str:
    return f"{percent:.4f}".rstrip("0").removesuffix(".") + "%"


def _page_script() -> str:
    return f'{script()}\nmountPlan(document.querySelector(".plan"));\n'


@cache
def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")
