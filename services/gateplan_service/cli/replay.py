"""`gateplan replay`."""

import click

import gateplan
from gateplan.formats import read_past_plan
from gateplan_service.cli.inputs import Input, load_file, takes_input
from gateplan_service.cli.outputs import print_json
from gateplan_service.cli.summary import print_replay
from gateplan_service.cli.terminal import print_warnings


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")
@takes_input("HISTORY", then="PLAN")
def replay(schedule: Input, plan: str, as_json: bool) -> None:
    """Hold any plan against the times that really happened, and count who would have waited for a gate.

    HISTORY is a schedule with actual times, in any format that `solve` reads. It needs no gates. PLAN is a JSON
    result, or a table with a column for the turn and one for the gate.
    """
    source = load_file(plan)
    history = schedule.read_history()
    outcome = gateplan.replay(history, read_past_plan(source, history, schedule.options)).to_dict()
    print_warnings(outcome["warnings"])
    if as_json:
        print_json(outcome)
    else:
        print_replay(outcome, history.request)
