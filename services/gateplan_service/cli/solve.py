"""`gateplan solve`."""

import gc
from pathlib import Path

import click

import gateplan
from gateplan.formats.writing import gravest_first, with_warnings
from gateplan_service.cli.inputs import Input, takes_input
from gateplan_service.cli.outputs import output_option, refuse_overwriting, save_plan
from gateplan_service.cli.planning import Planning, takes_planning
from gateplan_service.cli.progress import progress_bar, say_if_compiling, stop_on_interrupt
from gateplan_service.cli.summary import print_result
from gateplan_service.cli.terminal import print_alerts


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON instead of a summary.")
@output_option()
@click.option("--threads", type=click.IntRange(1, 1024), metavar="N", help="Threads to search on. Default: every core.")
@takes_planning
@takes_input()
def solve(schedule: Input, planning: Planning, as_json: bool, outputs: tuple[Path, ...], threads: int | None) -> None:
    """Plan a schedule, without a server. Ctrl-C stops the search and gives the best plan so far.

    INPUT is a JSON request, tables (CSV, TSV, xlsx, xls), AIDX messages or an SSIM file: one or more files, a
    folder, or - for standard input.
    """
    refuse_overwriting(outputs, schedule.names)
    reading = planning.read(schedule)
    request = reading.request
    say_if_compiling()
    gateplan.warm_up()
    gc.freeze()  # Spares every later collection, and the exit, a walk through all that numba has loaded.
    with stop_on_interrupt() as should_stop:
        with progress_bar(request.solver.time_limit_seconds) as on_progress:
            result = gateplan.solve(request, on_progress=on_progress, should_stop=should_stop, threads=threads)
        document = result.to_dict()
        print_alerts(gravest_first(document), as_json)
        document = with_warnings(document, reading.warnings)
        # Each is tried even if the other fails: a full disk or a closed pipe must not cost the plan.
        try:
            save_plan(outputs, request, document)
        finally:
            print_result(document, request, as_json)
