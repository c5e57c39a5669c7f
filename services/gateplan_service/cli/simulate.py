"""`gateplan simulate`."""

from pathlib import Path
from typing import Any

import click

from gateplan.model import MAX_SECONDS, PRESETS
from gateplan.simulation import REPLAN_SECONDS, checked_history
from gateplan.simulation.report import FIGURES, render_report
from gateplan_service.cli.inputs import Input, load_file, takes_input
from gateplan_service.cli.outputs import OutputFile, as_json_file, print_json, refuse_overwriting, save
from gateplan_service.cli.planning import Planning, takes_planning
from gateplan_service.cli.progress import say_if_compiling, stage_bar, stop_on_interrupt
from gateplan_service.cli.terminal import print_warnings, say
from gateplan_service.simulations import Planner, name_of, rival_of, simulated


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")
@click.option(
    "-o", "--output", "outputs", type=OutputFile((".html", ".json")), multiple=True,
    help="Write the report to a file that ends in .html or .json. Repeatable.",
)  # fmt: skip
@click.option("--against", metavar="PRESET|FILE", help="Also simulate with this preset, or this file of rules.")
@click.option(
    "--replan-seconds", type=click.FloatRange(0, MAX_SECONDS, min_open=True), default=REPLAN_SECONDS, metavar="S",
    help=f"The time limit of each step. --time-limit is that of the first plan. Default: {REPLAN_SECONDS:g}.",
)  # fmt: skip
@click.option("--threads", type=click.IntRange(1, 1024), metavar="N", help="Threads to search on. Default: every core.")
@takes_planning
@takes_input("HISTORY")
def simulate(
    schedule: Input,
    planning: Planning,
    as_json: bool,
    outputs: tuple[Path, ...],
    against: str | None,
    replan_seconds: float,
    threads: int | None,
) -> None:
    """Tell a past day to the planner five minutes at a time, and count the changes of stand and the waits.

    HISTORY is a schedule with its gates and with actual times, in any format that `solve` reads. Ctrl-C stops the
    simulation, and gives the figures so far.
    """
    if planning.previous:
        raise click.UsageError("A simulation makes its own first plan, so it takes no --previous.")
    if schedule.options.now:
        raise click.UsageError("A simulation has its own clock, so it takes no --now. Use --from and --to.")
    if against and against not in (*PRESETS, "-") and not Path(against).exists():
        raise click.UsageError(f"--against {against} is no file, and no preset: {', '.join(PRESETS)}.")
    refuse_overwriting(outputs, [*schedule.names, against or ""])
    reading = planning.read(schedule)
    planners = [Planner(name_of(schedule.options, reading.request), reading.request)]
    if against:
        rules = against if against in PRESETS else load_file(against)
        planners.append(rival_of(planners[0], schedule.sources, schedule.options, rules))
    for planner in planners:
        checked_history(planner.history)
    say_if_compiling()
    with stop_on_interrupt() as should_stop, stage_bar() as report:
        result = simulated(planners, replan_seconds, report, should_stop, threads)
    print_warnings(dict.fromkeys(warning for run in _runs(result) for warning in run["warnings"]))
    result["warnings"] = [*reading.warnings, *result["warnings"]]
    try:
        for path in outputs:
            save(path, render_report(result) if path.suffix.lower() == ".html" else as_json_file(result))
    finally:
        (print_json if as_json else _print_figures)(result)


def _runs(result: dict[str, Any]) -> list[dict[str, Any]]:
    return [result, result["against"]] if "against" in result else [result]


def _print_figures(result: dict[str, Any]) -> None:
    runs = _runs(result)
    width = max(10, *(len(run["name"]) + 2 for run in runs))
    say(f"{result['turns']:,} turns".ljust(28) + "".join(f"{run['name']:>{width}}" for run in runs), bold=True)
    for name, (label, form) in FIGURES.items():
        say(f"{label:<28}" + "".join(f"{run[name]:>{width}{form}}" for run in runs))
