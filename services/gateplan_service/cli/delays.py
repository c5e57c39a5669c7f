"""`gateplan delays`."""

import json
from pathlib import Path

import click

import gateplan
from gateplan_service.cli.inputs import Input, takes_input
from gateplan_service.cli.outputs import OutputFile, refuse_overwriting, save
from gateplan_service.cli.terminal import print_warnings, say


@click.command()
@click.option("-o", "--output", type=OutputFile([".json"]), help="Write the curve to this file instead.")
@takes_input("HISTORY")
def delays(schedule: Input, output: Path | None) -> None:
    """Fit an airport's own delay curve, and print it as the JSON that --delays takes.

    HISTORY is a schedule of past days with planned and actual times, in any format that `solve` reads. It needs no
    gates.
    """
    refuse_overwriting([output] if output else [], schedule.names)
    fit = gateplan.fit_delays(schedule.read_history())
    print_warnings(fit.warnings)
    say(f"The curve rests on {fit.turns:,} turns.", err=True)
    if output:
        save(output, json.dumps(fit.to_dict()).encode() + b"\n")
    else:
        click.echo(json.dumps(fit.to_dict()))
