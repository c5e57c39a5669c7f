"""`gateplan compare`."""

from dataclasses import replace
from typing import Any

import click

import gateplan
from gateplan import InvalidInput, Request
from gateplan.formats import ReadOptions, Source, read_plan
from gateplan.formats.reading import form_of, open_json, refusal
from gateplan.scoring import moves, placed_plan
from gateplan_service.cli.inputs import Input, load_file, takes_input
from gateplan_service.cli.outputs import print_json
from gateplan_service.cli.summary import print_comparison
from gateplan_service.cli.terminal import print_warnings


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print the comparison as JSON.")
@takes_input("[REQUEST]", then="A B")
def compare(schedule: Input, a: str, b: str, as_json: bool) -> None:
    """Set two plans of one day side by side: apron, contact rate, walk, expected conflicts, tows and moves.

    A and B are JSON results, whose requests may differ, as by a gate or a preset. After a REQUEST they may be any
    plans, tables too, and are both scored by it, each as of its own `now`.
    """
    sources = {"a": load_file(a), "b": load_file(b)}
    if schedule.sources:
        request = schedule.as_of(sources["a"]).read().request
        requests = (request, schedule.as_of(sources["b"]).read_silently().request)
        results = [_scored(*pair, schedule.options) for pair in zip(sources.values(), requests, strict=True)]
    else:
        request = None
        results = [_result(source, schedule.options) for source in sources.values()]
    try:
        comparison = gateplan.compare(*results).to_dict()
    except InvalidInput as error:
        raise InvalidInput(_placed(problem, sources) for problem in error.problems) from None
    if request:
        comparison["warnings"] += (warning for result in results for warning in result["warnings"])
    print_warnings(comparison["warnings"])
    if as_json:
        print_json(comparison)
    else:
        print_comparison(comparison, sources["a"].name, sources["b"].name, request)


def _result(source: Source, options: ReadOptions) -> Any:
    document = open_json(source, options) if form_of(source) == "json" else None
    if isinstance(document, dict) and isinstance(document.get("result"), dict):  # A job of the service.
        document = document["result"]
    if not isinstance(document, dict) or "metrics" not in document:
        raise refusal(source.name, "This is no JSON result, so name its schedule first: compare REQUEST A B.")
    return document


def _scored(source: Source, request: Request, options: ReadOptions) -> dict[str, Any]:
    """The plan in the shape of a result."""
    assignments = read_plan(source, request, options)
    report, (plan, _) = gateplan.check(request, assignments), placed_plan(request, assignments)
    towed = {
        one["turn"]: {"stays": one["stays"]} for one in assignments if "stays" in one and one["turn"] in plan.parts
    }
    return {
        "assignments": [one.to_dict() | towed.get(one.turn, {}) for one in plan.assignments()],
        "metrics": report.metrics.to_dict(),
        "moves": [move.turn for move in moves(plan)],
        "warnings": [
            f"{source.name} is not valid, as `check` shows. {fault.message}" for fault in report.violations[:1]
        ],
    }


def _placed(problem: gateplan.Problem, sources: dict[str, Source]) -> gateplan.Problem:
    if not problem.path:
        return problem
    inner = replace(problem, path=problem.path[1:])
    return replace(inner, place=f"{sources[str(problem.path[0])].name}, {inner.dotted_path}")
