"""`gateplan season`."""

import gc
from datetime import datetime
from pathlib import Path
from typing import Any

import click

import gateplan
from gateplan import Request
from gateplan.formats.writing import gravest_first, with_warnings
from gateplan.formats.writing.season import REPORT_FORMATS, write_report
from gateplan.seasons import Cancelled, Works, check_season, plan_season, read_scenarios
from gateplan_service.cli.inputs import Input, load_file, takes_input, with_limits_of_a_season
from gateplan_service.cli.outputs import output_option, print_json, refuse_overwriting, save, save_plan
from gateplan_service.cli.planning import Planning, takes_planning
from gateplan_service.cli.progress import stage_bar, stop_on_interrupt
from gateplan_service.cli.season_summary import print_season
from gateplan_service.cli.terminal import print_alerts, say


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON instead of a summary.")
@output_option(" Here .html and .xlsx are the season's report.")
@click.option(
    "--scenario", "scenarios", metavar="FILE", multiple=True,
    help="The changes of a re-plan in JSON, or a schedule with further flights. Repeatable.",
)  # fmt: skip
@click.option("--close", metavar="GATES", help="Say what closing these gates or zones costs in each week, as in A1,A2.")
@click.option("--close-days", type=click.IntRange(1), metavar="N", help="How long that closure lasts. Default: 7.")
@click.option(
    "--close-from", type=click.DateTime(["%Y-%m-%d"]), metavar="YYYY-MM-DD",
    help="The first day on which it may begin, and its weekday. Default: the season's first.",
)  # fmt: skip
@click.option("--threads", type=click.IntRange(1, 1024), metavar="N", help="Cores to plan on. Default: all.")
@with_limits_of_a_season
@takes_planning
@takes_input("SCHEDULE")
def season(
    schedule: Input,
    planning: Planning,
    as_json: bool,
    outputs: tuple[Path, ...],
    scenarios: tuple[str, ...],
    close: str | None,
    close_days: int | None,
    close_from: datetime | None,
    threads: int | None,
) -> None:
    """Plan a whole season so that each flight keeps its gate, and say how many more stands it needs.

    SCHEDULE is whatever `solve` reads, such as SSIM, a table of series, or SCR and SIR messages. --time-limit is for
    each 10,000 turns that are searched. Ctrl-C cancels, and nothing is written.
    """
    if close is None and (close_days or close_from):
        raise click.UsageError("--close-days and --close-from need --close.")
    files = [load_file(path) for path in scenarios]
    refuse_overwriting(outputs, [*schedule.names, *scenarios])
    reading = planning.read(schedule)
    request = reading.request
    changes = read_scenarios(files, request, schedule.options)
    works = None if close is None else Works.of(close, close_days, close_from.date() if close_from else None)
    if not gateplan.is_compiled():
        check_season(request, changes, works)
        say("Compiling the solver for this machine. This happens once, and can take a minute.", err=True)
    gc.freeze()  # Spares every later collection a walk through the season's turns.
    try:
        with stop_on_interrupt() as should_stop, stage_bar() as report:
            result = plan_season(
                request, changes, works, on_progress=lambda at: report(at.stage, at.done, at.total),
                should_stop=should_stop, threads=threads,
            )  # fmt: skip
    except Cancelled:
        raise KeyboardInterrupt from None
    document = result.to_dict()
    print_alerts(gravest_first(document), as_json)
    document = with_warnings(document, reading.warnings)
    # Each is tried even if the other fails: a full disk or a closed pipe must not cost the plan.
    try:
        _save(outputs, request, document)
    finally:
        (print_json if as_json else print_season)(document)


def _save(outputs: tuple[Path, ...], request: Request, document: dict[str, Any]) -> None:
    for path in outputs:
        if (format := path.suffix.lower().removeprefix(".")) in REPORT_FORMATS:
            save(path, write_report(format, document))
        else:
            save_plan([path], request, document)
