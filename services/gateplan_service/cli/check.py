"""`gateplan check`."""

import click

import gateplan
from gateplan.formats import read_plan
from gateplan.formats.writing import gravest_first, with_warnings
from gateplan_service.cli.inputs import Input, load_file, takes_input, with_limits_of_a_season
from gateplan_service.cli.outputs import print_json
from gateplan_service.cli.summary import print_report
from gateplan_service.cli.terminal import print_alerts


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
@with_limits_of_a_season
@takes_input("REQUEST", then="PLAN")
def check(schedule: Input, plan: str, as_json: bool) -> None:
    """Score any plan and name every violation. Exits with 1 if there is one.

    REQUEST is a schedule in any format that `solve` reads. PLAN is a JSON result, AIDX, or a table with a column for
    the turn and one for the gate. A result is checked as of its own `now`, unless --now is given.
    """
    source = load_file(plan)
    reading = schedule.as_of(source).read()
    assignments = read_plan(source, reading.request, schedule.options)
    report = gateplan.check(reading.request, assignments).to_dict()
    print_alerts(gravest_first(report), as_json)
    report = with_warnings(report, reading.warnings)
    if as_json:
        print_json(report)
    else:
        print_report(report, reading.request)
    if not report["valid"]:
        raise click.exceptions.Exit(1)
