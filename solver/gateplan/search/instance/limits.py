"""Limits on how many turns stand somewhere, or move, as side rows."""

from collections.abc import Iterator

import numpy as np

from gateplan.scoring.rules import is_move
from gateplan.search.instance.side_rows import Resource, Use, at_any_moment, in_total, load
from gateplan.search.instance.turns import Turns


def policy_limits(turns: Turns) -> Iterator[Resource]:
    for policy in turns.policies["limit"]:
        windows, most = at_any_moment(turns.arrival, turns.departure, among=policy.turns), int(policy.amount)
        if load(windows, policy.turns, windows.max()).max(initial=0) > most:
            yield Resource([Use(gate, windows, policy.turns) for gate in np.flatnonzero(policy.gates).tolist()], most)


def max_moves(turns: Turns) -> Iterator[Resource]:
    most, windows = turns.rules.max_moves, in_total(turns.count)
    if most is None:
        return
    held = ((turns.all[index], turns.gates[turns.pinned_to[index]]) for index in np.flatnonzero(turns.pinned))
    most = max(0, most - sum(is_move(turn, gate) for turn, gate in held))
    if most < np.count_nonzero(turns.previous.unmet_at(None) & ~turns.held):
        moves = (turns.previous.unmet_at(gate) & ~turns.held for gate in turns.gates)
        yield Resource([Use(number, windows, amounts) for number, amounts in enumerate(moves)], most)
