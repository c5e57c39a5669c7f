"""Limits on how many stays stand somewhere, move, or are towed, as side constraints."""

from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from gateplan.model.request import Window
from gateplan.search.instance.possible_stays import ARRIVAL, DEPARTURE
from gateplan.search.instance.side_constraints import Resource, Use, at_any_moment, in_total, load
from gateplan.search.instance.stays import MICROSECOND, Selection, Stays
from gateplan.search.kernels.arrays import Flags, Floats


class Periods(NamedTuple):
    """One for each stay."""

    starts: Floats
    ends: Floats
    counts: Flags


def periods_in(stays: Stays, window: Window) -> Periods:
    """It counts for the stays that have its event."""
    moments, part = (stays.arrival, ARRIVAL) if window.event == "arrival" else (stays.departure, DEPARTURE)
    start, end = (timedelta(minutes=minutes) / MICROSECOND for minutes in (window.start, window.end))
    return Periods(moments + start, moments + end, stays.has[part])


def policy_limits(stays: Stays) -> Iterator[Resource]:
    for policy in stays.policies["limit"]:
        starts, ends, counts = map(np.concatenate, zip(*_counted(stays, policy), strict=True))
        windows, most = at_any_moment(starts, ends, among=counts), int(policy.amount)
        if load(windows, counts, windows.max()).max(initial=0) > most:
            layers = list(zip(windows.reshape(-1, stays.count, 2), counts.reshape(-1, stays.count), strict=True))
            gates = np.flatnonzero(policy.gates).tolist()
            yield Resource([Use(gate, *layer) for gate in gates for layer in layers], most)


def _counted(stays: Stays, policy: Selection) -> Iterator[Periods]:
    """Each stay's periods in order. One begins where those before it have ended, so that a turn counts once."""
    if not policy.during:
        yield Periods(stays.arrival, stays.departure, policy.stays)
        return
    unsorted = np.array([periods_in(stays, window) for window in policy.during])
    order = np.argsort(unsorted[:, :1], axis=0)
    counted_until = np.full(stays.count, -np.inf)
    for starts, ends, has_event in np.take_along_axis(unsorted, order, axis=0):
        starts = np.clip(counted_until, starts, ends)
        counts = policy.stays & (has_event > 0) & (starts < ends)
        counted_until = np.where(counts, ends, counted_until)
        yield Periods(starts, ends, counts)


def max_moves(stays: Stays) -> Iterator[Resource]:
    most, windows = stays.rules.max_moves, in_total(stays.count)
    if most is None:
        return
    pinned = ((gate, pins) for gate, pins in zip(stays.gates, stays.pins_by_gate, strict=True) if len(pins))
    most = max(0, most - sum(int(stays.is_moved_at(gate)[pins].sum()) for gate, pins in pinned))
    if most < np.count_nonzero(stays.is_moved_at(None) & ~stays.held):
        moves = (stays.is_moved_at(gate) & ~stays.held for gate in stays.gates)
        yield Resource([Use(number, windows, amounts) for number, amounts in enumerate(moves)], most)


def tugs(stays: Stays) -> Iterator[Resource]:
    towing = stays.rules.towing
    if towing and towing.tugs is not None and towing.tow_minutes and stays.tows.any():
        start = np.where(stays.has[ARRIVAL], stays.departure, stays.arrival)
        windows = at_any_moment(start, start + timedelta(minutes=towing.tow_minutes) / MICROSECOND, among=stays.tows)
        if load(windows, stays.tows, windows.max()).max() > towing.tugs:
            yield Resource([Use(gate, windows, stays.tows) for gate in range(len(stays.gates))], towing.tugs)
