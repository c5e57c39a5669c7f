"""`gateplan explain`."""

import click

import gateplan
from gateplan.formats import read_plan
from gateplan.model import PARTS, Alternative, in_words
from gateplan_service.cli.inputs import Input, load_file, takes_input
from gateplan_service.cli.outputs import print_json
from gateplan_service.cli.summary import turn_names
from gateplan_service.cli.terminal import say


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print the explanation as JSON.")
@click.option(
    "--part", "parts", type=click.Choice(PARTS), multiple=True, help="Move only this part of the turn. May be repeated."
)
@takes_input("REQUEST", then="PLAN TURN")
def explain(schedule: Input, plan: str, turn: str, as_json: bool, parts: tuple[str, ...]) -> None:
    """Say why a turn is at its gate, and for every other gate what is in the way or what a move would cost.

    REQUEST and PLAN are what `check` takes. TURN is the turn's id.
    """
    source = load_file(plan)
    request = schedule.as_of(source).read().request
    explanation = gateplan.explain(request, read_plan(source, request, schedule.options), turn, parts)
    if as_json:
        print_json(explanation.to_dict())
        return
    where = f"at gate {explanation.gate}" if explanation.gate else "on the apron"
    if explanation.stays and not parts:
        where = f"towed: {' > '.join(stay.gate or 'apron' for stay in explanation.stays)}"
    subject = f"The {' and '.join(explanation.parts)} of " if parts else ""
    say(f"{subject}{turn_names(request)(turn)} is {where}", bold=True)
    say(f"  {explanation.reason.message}")
    for choice in explanation.facilities:
        others = f" Also free: {', '.join(choice.free)}." if choice.free else ""
        say(f"  {in_words(choice.kind).capitalize()}: {choice.facility or 'none'}. {choice.reason.message}{others}")
    moves = sorted(explanation.alternatives, key=lambda move: (move.apron_priority, move.cost or 0))
    width = max(len(move.gate or "apron") for move in moves)
    for title, is_barred in (("It could move to", False), ("It cannot move to", True)):
        if listed := [move for move in moves if bool(move.obstacles) == is_barred]:
            say()
            say(title, bold=True)
        for move in listed:
            say(f"  {move.gate or 'apron':<{width}}  {_described(move)}")


def _described(move: Alternative) -> str:
    if move.cost is None:
        return " ".join(f"{obstacle.rule}: {obstacle.message}" for obstacle in move.obstacles)
    terms = ", ".join(f"{name} {cost:+.3g}" for name, cost in move.terms.items())
    apron = f"; priority on the apron {move.apron_priority:+}" if move.apron_priority else ""
    return f"objective {move.cost:+.3g}{f' ({terms})' if terms else ''}{apron}"
