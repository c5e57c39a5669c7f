"""`gateplan convert`."""

import json
from pathlib import Path

import click

from gateplan_service.cli.inputs import Input, takes_input
from gateplan_service.cli.outputs import OutputFile, print_json, refuse_overwriting, save


@click.command()
@click.option("-o", "--output", type=OutputFile([".json"]), help="Write the request to this file instead.")
@takes_input()
def convert(schedule: Input, output: Path | None) -> None:
    """Print the JSON request that a table, AIDX or SSIM input becomes.

    INPUT is one or more files, a folder, or - for standard input.
    """
    refuse_overwriting([output] if output else [], schedule.names)
    document = schedule.read().request.to_dict()
    if output:
        save(output, json.dumps(document, indent=2).encode() + b"\n")
    else:
        print_json(document)
