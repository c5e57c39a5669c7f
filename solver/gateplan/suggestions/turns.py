"""The turns that advice is asked for."""

from collections.abc import Collection

from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import Turn
from gateplan.scoring.plan import Plan


def without_stand(plan: Plan, names: Collection[str] | None) -> list[Turn]:
    """Those of these names, or else all that have not left. Raises InvalidInput if a named turn is not one."""
    on_apron = {turn.id: turn for turn, gate in plan.placements if gate is None}
    if names is None:
        return [turn for turn in on_apron.values() if turn.state != "departed"]
    known = {turn.id for turn in plan.request.turns}
    problems = [
        Problem(("turns", index), "It has a stand." if name in known else "The plan has no such turn.", name)
        for index, name in enumerate(names)
        if name not in on_apron
    ]
    if problems:
        raise InvalidInput(problems)
    return [on_apron[name] for name in dict.fromkeys(names)]
