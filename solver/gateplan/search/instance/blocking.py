"""Stands that block the way into others, or out of them, as side rows."""

from collections.abc import Iterator

import numpy as np

from gateplan.search.instance.costs import allowed_at
from gateplan.search.instance.runs import ARRIVAL, DEPARTURE
from gateplan.search.instance.side_rows import Resource, Use
from gateplan.search.instance.stays import Stays
from gateplan.search.kernels.arrays import Flags, Floats, Indices


def blocked(stays: Stays) -> Iterator[Resource]:
    """Each pair of a blocking gate and a blocked one has a row for every moment at which a stay may start, or end."""
    ways = (
        ([gate.blocks_entry for gate in stays.gates], stays.arrival, ARRIVAL),
        ([gate.blocks_exit for gate in stays.gates], stays.departure, DEPARTURE),
    )
    # Without a buffer two stays at the blocking gate may share a moment, so a movement must outweigh both.
    most = 1 if stays.rules.buffer else 2
    for blocks, moments, part in ways:
        if not any(blocks):
            continue
        targets = {stays.gate_number[name] for names in blocks for name in names}
        may_come = {gate: allowed_at(stays, stays.gates[gate]) for gate in targets}
        among = np.logical_or.reduce(list(may_come.values()))
        moving, standing = _windows(stays, moments, part, among)
        everyone, amounts = np.ones(stays.count, bool), (among * most).astype(np.int8)
        for gate, names in enumerate(blocks):
            for target in sorted({stays.gate_number[name] for name in names}):
                uses = [Use(target, moving, amounts), *(Use(gate, windows, everyone) for windows in standing)]
                yield Resource(uses, most)


def _windows(stays: Stays, moments: Floats, part: int, among: Flags) -> tuple[Indices, list[Indices]]:
    """The row of each stay's movement, and the rows that it blocks, in up to two runs.

    A turn does not block its own tow. So a tow has a row of its own, which the stay at its other end leaves out.
    """
    times, keys_per_time = np.unique(np.append(stays.arrival, stays.departure)), len(stays.turns) + 1

    def key(moment: Floats, is_tow: Flags | bool) -> Floats:
        keys: Floats = np.searchsorted(times, moment) * keys_per_time + is_tow * (stays.turn + 1.0)
        return keys

    def window(first: Floats, last: Floats) -> Indices:
        return np.column_stack((np.searchsorted(rows, first), np.searchsorted(rows, last, "right"))).astype(np.int32)

    own = key(moments, ~stays.has[part])
    rows = np.unique(own[among])
    first, last = key(stays.arrival, False), key(stays.departure, False) + keys_per_time - 1
    is_towed = ~stays.has[DEPARTURE if part == ARRIVAL else ARRIVAL]
    if not is_towed.any():
        return window(own, own), [window(first, last)]
    left_out = np.where(is_towed, key(stays.departure if part == ARRIVAL else stays.arrival, True), last + 0.5)
    return window(own, own), [window(first, left_out - 0.5), window(left_out + 0.5, last)]
