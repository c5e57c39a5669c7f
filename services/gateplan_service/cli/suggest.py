"""`gateplan suggest`."""

from functools import partial

import click

import gateplan
from gateplan.formats import read_plan
from gateplan_service.cli.inputs import Input, load_file, takes_input
from gateplan_service.cli.outputs import print_json
from gateplan_service.cli.progress import say_if_compiling, stage_bar, stop_on_interrupt
from gateplan_service.cli.terminal import say


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print the suggestions as JSON, each with its changes.")
@click.option("--turn", "turns", multiple=True, metavar="ID", help="Only for this turn. Repeatable.")
@takes_input("REQUEST", then="PLAN")
def suggest(schedule: Input, plan: str, as_json: bool, turns: tuple[str, ...]) -> None:
    """Say what would help each turn that has no stand: a shift of its times, a tow, or an exception to one rule.

    Each suggestion has been tried, with the other turns free to move. Ctrl-C gives those that are found so far.
    """
    source = load_file(plan)
    schedule = schedule.as_of(source)
    request = schedule.read().request
    assignments = read_plan(source, request, schedule.options)
    say_if_compiling()
    with stop_on_interrupt() as should_stop, stage_bar() as report:
        on_progress = partial(report, "Trying")
        advice = gateplan.suggest(request, assignments, turns or None, on_progress=on_progress, should_stop=should_stop)
    if as_json:
        print_json(advice.to_dict())
        return
    if not advice.turns and not should_stop():
        say("Every turn has a stand.")
    for turn in advice.turns:
        say(turn.turn, bold=True)
        for message in [suggestion.message for suggestion in turn.suggestions] or [turn.message]:
            say(f"  {message}")
