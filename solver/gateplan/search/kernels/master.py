"""The restricted master problem of column generation: each gate may follow a mix of paths.

It is solved by coordinate descent on the augmented Lagrangian: weight moves between two paths of a kind at a time, as
far as the effective prices make it pay.
"""

from typing import NamedTuple

import numpy as np

from gateplan.compiler import inlined, kernel, subroutine
from gateplan.search.kernels.arrays import Day, Floats, Indices, Ints, Network, Prices, SideConstraints
from gateplan.search.kernels.basics import is_raised, shuffle, uniform, unsigned
from gateplan.search.kernels.gaps import EDGE, gap_cost
from gateplan.search.kernels.lagrangian import Lagrangian, Penalty, set_on_apron, take, update_prices
from gateplan.search.kernels.parts import parts_in, sum_over
from gateplan.search.kernels.paths import Walk, cheapest_in, read_path
from gateplan.search.kernels.references import by_reference
from gateplan.search.kernels.side_constraints import load_of, net_amount, total_row, uses_of


class Effort(NamedTuple):
    """tuning.py explains these."""

    rounds: int
    rounds_per_pricing: int
    partners: int


@by_reference
class Columns(NamedTuple):
    """The paths of the fractional solution. Each kind fills its own slots from the front."""

    effort: Effort
    slots_from: Ints  # (K + 1,)
    used: Ints  # (K,)
    path: Indices  # (slots, most_stays) the last stay first
    length: Ints  # (slots,)
    cost: Floats  # (slots,) without prices
    weight: Floats  # (slots,) a kind's weights sum to its number of gates
    order: Ints  # (K,) the kinds, shuffled each round
    difference: Indices  # (2 · most_stays,) stays of one path only; those of the second as ~stay
    apron_price: Floats  # (1,) what one more unit of room on the apron would be worth


def new_columns(day: Day, per_gate: int, effort: Effort) -> Columns:
    by_kind = np.minimum(day.copies * per_gate, day.copies + per_gate + 2 * len(day.apron_cost))
    slots, kinds = by_kind.sum(), len(day.copies)
    return Columns(
        effort=effort,
        slots_from=np.append(0, np.cumsum(by_kind)),
        used=np.zeros(kinds, np.int64),
        path=np.zeros((slots, day.most_stays), np.int32),
        length=np.zeros(slots, np.int64),
        cost=np.zeros(slots),
        weight=np.zeros(slots),
        order=np.arange(kinds),
        difference=np.zeros(2 * day.most_stays, np.int32),
        apron_price=np.zeros(1),
    )


@kernel
def descend(
    day: Day,
    network: Network,
    dual: Lagrangian,
    penalty: Penalty,
    columns: Columns,
    walk: Walk,
    mean: Prices,
    seed: Ints,
    stop: Ints,
) -> None:
    """Adds the mean of the prices to `mean`: they circle the optimum, so their mean is nearer to it."""
    effort = columns.effort
    for round_ in range(effort.rounds):
        update_prices(day, dual, penalty, seed)
        _fill_apron(day, dual, penalty, columns.apron_price)
        shuffle(columns.order, seed)
        for kind in columns.order:
            if is_raised(stop):
                return
            if round_ % effort.rounds_per_pricing == 0:
                _drop_unused(columns, kind)
                for _ in range(1 + day.copies[kind] // 2):
                    cheapest_in(day, network, kind, dual.effective, walk)
                    _add_path(day, dual, penalty, columns, kind, walk, seed)
            else:
                first, used = columns.slots_from[kind], columns.used[kind]
                for slot in range(first, first + used):
                    _balance(day, dual, penalty, columns, kind, slot, first + int(uniform(seed) * used))
        if round_ % 2:
            _accumulate(mean.part, dual.prices.part, 1 / (effort.rounds // 2))
            _accumulate(mean.row, dual.prices.row, 1 / (effort.rounds // 2))


@inlined
def _accumulate(total: Floats, values: Floats, share: float) -> None:
    for index in range(len(total)):
        total[index] += share * values[index]


@kernel
def start_from(day: Day, columns: Columns, gate_of: Ints, slots: Ints) -> None:
    """Makes a plan's paths the first columns, without the stays that this day bans. `slots` has room for each gate."""
    for gate, kind in enumerate(day.kind):
        slots[gate] = columns.slots_from[kind] + columns.used[kind]
        columns.used[kind] += 1
        columns.weight[slots[gate]] = 1.0
    for stay in range(len(gate_of) - 1, -1, -1):
        if gate_of[stay] >= 0 and day.cost[day.kind[gate_of[stay]], stay] < np.inf:
            slot = slots[gate_of[stay]]
            columns.path[slot, columns.length[slot]] = stay
            columns.length[slot] += 1


@kernel
def enter_all(day: Day, dual: Lagrangian, penalty: Penalty, columns: Columns) -> None:
    """Works out what the columns cost on this day, and has a `dual` that is still empty take them."""
    for kind, used in enumerate(columns.used):
        for slot in range(columns.slots_from[kind], columns.slots_from[kind] + used):
            _enter(day, dual, penalty, columns, kind, slot)


@subroutine
def _add_path(
    day: Day, dual: Lagrangian, penalty: Penalty, columns: Columns, kind: int, walk: Walk, seed: Ints
) -> None:
    first, used = columns.slots_from[kind], columns.used[kind]
    slot, weight = first + used, 0.0
    if slot < columns.slots_from[kind + 1]:
        columns.used[kind] += 1
    else:  # The lightest path makes way, and hands its weight on.
        slot = first
        for other in range(first, first + used):
            if columns.weight[other] < columns.weight[slot]:
                slot = other
        weight = columns.weight[slot]
        take(day, dual, penalty, kind, columns.path[slot, : columns.length[slot]], -weight)
    columns.length[slot], columns.weight[slot] = read_path(walk, columns.path[slot]), weight
    _enter(day, dual, penalty, columns, kind, slot)
    alone = day.copies[kind] == 1
    for index in range(used if alone else min(used, columns.effort.partners)):
        _balance(day, dual, penalty, columns, kind, slot, first + (index if alone else int(uniform(seed) * used)))


@inlined
def _enter(day: Day, dual: Lagrangian, penalty: Penalty, columns: Columns, kind: int, slot: int) -> None:
    """Works out a new path's cost, and takes its stays."""
    cost, after = 0.0, EDGE
    for stay in columns.path[slot, : columns.length[slot]]:
        cost += day.cost[kind, stay] + gap_cost(day, stay, after)
        after = stay
    if columns.weight[slot]:
        take(day, dual, penalty, kind, columns.path[slot, : columns.length[slot]], columns.weight[slot])
    columns.cost[slot] = cost + gap_cost(day, EDGE, after)


@inlined
def _balance(day: Day, dual: Lagrangian, penalty: Penalty, columns: Columns, kind: int, one: int, other: int) -> None:
    """Moves weight between two paths until they cost the same at the effective prices, or one has none left."""
    weight, rows = columns.weight, day.rows
    if one == other or weight[one] + weight[other] == 0:
        return
    difference = columns.difference[: _find_difference(columns, one, other)]
    slope, curvature = columns.cost[one] - columns.cost[other], 0.0
    for entry in difference:  # Two stays with a part in common count it twice, which only makes the step shorter.
        slope += sum_over(day.parts, dual.effective.part, max(entry, ~entry)) * (-1 if entry >= 0 else 1)
        curvature += penalty.part * len(parts_in(day.parts, max(entry, ~entry)))
    for use in uses_of(rows, kind):
        row_slope, squares = _row_change(rows, use, difference, dual.effective.row)
        slope, curvature = slope + row_slope, curvature + penalty.row * rows.share[rows.uses[use, 0]] * squares
    step = min(max(-slope / curvature, -weight[one]), weight[other]) if len(difference) else -weight[one]
    if step != 0:
        weight[one] += step
        weight[other] -= step
        take(day, dual, penalty, kind, difference, step)


@inlined
def _row_change(rows: SideConstraints, use: int, difference: Indices, prices: Floats) -> tuple[float, float]:
    """What the two paths' loads differ by: at the prices, and as a sum of squares, taking windows not to overlap."""
    value, squares, only_row = 0.0, 0.0, total_row(rows, use)
    if only_row >= 0:
        net = net_amount(rows, use, difference)
        return net * prices[only_row], float(net * net)
    for entry in difference:
        (first, end, amount), paid = load_of(rows, use, max(entry, ~entry)), 0.0
        for row in range(first, end):
            paid += prices[unsigned(row)]
        value, squares = value + paid * (amount if entry >= 0 else -amount), squares + amount**2 * (end - first)
    return value, squares


@inlined
def _find_difference(columns: Columns, one: int, other: int) -> int:
    here, there, count = 0, 0, 0
    ours, others = columns.path[one, : columns.length[one]], columns.path[other, : columns.length[other]]
    while here < len(ours) or there < len(others):
        mine = ours[unsigned(here)] if here < len(ours) else -1
        theirs = others[unsigned(there)] if there < len(others) else -1
        columns.difference[unsigned(count)] = mine if mine > theirs else ~theirs
        count += mine != theirs
        here += mine >= theirs
        there += theirs >= mine
    return count


@inlined
def _drop_unused(columns: Columns, kind: int) -> None:
    first = columns.slots_from[kind]
    for slot in range(first + columns.used[kind] - 1, first - 1, -1):
        if columns.weight[slot] == 0:
            columns.used[kind] -= 1
            last = first + columns.used[kind]
            columns.length[slot], columns.cost[slot] = columns.length[last], columns.cost[last]
            columns.weight[slot] = columns.weight[last]
            for index in range(columns.length[last]):
                columns.path[slot, index] = columns.path[last, index]


@subroutine
def _fill_apron(day: Day, dual: Lagrangian, penalty: Penalty, apron_price: Floats) -> None:
    """The apron takes the shares that pay best. Newton's method finds the price at which they just fill it."""
    low, high, price = -1.0, np.inf, apron_price[0]
    for _ in range(60):
        total, steepness, dearest = 0.0, 0.0, 0.0
        for stay, priority in enumerate(day.priority):
            share = _apron_share(day, dual, penalty, stay, price)
            total += priority * min(max(share, 0.0), 1.0)
            steepness += priority**2 / len(parts_in(day.parts, stay)) if 0 < share < 1 else 0.0
            dearest = max(dearest, share * len(parts_in(day.parts, stay)))
        excess = total - dual.apron_room
        if abs(excess) < 1e-9 or (price == 0 and excess < 0):
            break
        low, high = (price, min(high, price + dearest * penalty.part)) if excess > 0 else (low, price)
        newton = max(price + excess * penalty.part / (steepness or 1.0), 0.0)
        price = newton if low < newton <= high and steepness else (0.0 if low < 0 else (low + high) / 2)
    apron_price[0] = price
    for stay in range(len(dual.on_apron)):
        set_on_apron(day, dual, penalty, stay, min(max(_apron_share(day, dual, penalty, stay, price), 0.0), 1.0))


@inlined
def _apron_share(day: Day, dual: Lagrangian, penalty: Penalty, stay: int, price: float) -> float:
    gain = sum_over(day.parts, dual.effective.part, stay) - day.apron_cost[stay] - price * day.priority[stay]
    rate = 1 / penalty.part
    return float(dual.on_apron[stay] + gain * (rate if day.parts.are_stays else rate / len(parts_in(day.parts, stay))))
