"""Column generation needs about a hundred rounds of new paths, and most of them will do on a simpler day.

That day has the same stays, but no taxilanes, and a curve of few pieces in place of `risk`. Its prices bound nothing
until they are judged on the real one.
"""

from collections.abc import Iterator

import numpy as np

from gateplan.search.bounds.column_generation import ColumnGeneration, Step, first_penalty
from gateplan.search.bounds.lagrangian import Bound, full_network
from gateplan.search.instance.gaps import costs_between, gaps_of
from gateplan.search.instance.relaxation import Relaxation
from gateplan.search.kernels.arrays import Day, Gaps, Ints, Prices
from gateplan.search.tuning import COARSE as TUNING


def coarse_to_fine(
    generation: ColumnGeneration, relaxation: Relaxation, scale: float, tolerance: float, stop: Ints
) -> Iterator[Step]:
    """The steps of `generation`, whose bounds are all for the relaxation's own day."""
    best, coarse = generation.best, _coarse_day(relaxation)
    penalty = first_penalty(best.day) * scale
    if coarse is not relaxation.day:
        start = best.prices._replace(row=best.prices.row[: len(coarse.rows.most)])
        generation.go_on_from(Bound.of(coarse, full_network(coarse), start, best.apron_room, stop), TUNING.rounds)
        for step in generation.steps(penalty, tolerance):
            penalty = step.penalty
            if penalty < TUNING.last_penalty * scale:
                break
            if step.duality_gap < TUNING.duality_gap * step.bound.value:
                fine = _on_the_real_day(step.bound.prices, best, relaxation, stop)
                best = max(best, fine, key=lambda bound: bound.value)
            yield Step(best, penalty, np.inf)
        generation.go_on_from(_on_the_real_day(generation.best.prices, best, relaxation, stop))
    yield from generation.steps(penalty, tolerance)


def _coarse_day(relaxation: Relaxation) -> Day:
    day, rows, origin = relaxation.day, relaxation.exact.rows, relaxation.origin
    if len(day.gaps.level) > 2 * len(TUNING.knots):
        day = day._replace(gaps=_with_fewer_pieces(day.gaps))
    if len(day.rows.most) > len(rows.most):
        is_twin = np.diff(origin, prepend=-1) == 0
        day = day._replace(
            cost=np.where(is_twin, np.inf, day.cost),
            apron_cost=np.where(is_twin, np.inf, day.apron_cost),
            rows=rows._replace(windows=rows.windows.take(origin, axis=1), amounts=rows.amounts.take(origin, axis=1)),
        )
    return day


def _with_fewer_pieces(gaps: Gaps) -> Gaps:
    """The nearest curve, by least squares, with knots where this one has fallen to certain shares of its start."""
    curve, starts = gaps._replace(idle=0.0), gaps.starts[:-1]
    costs = costs_between(curve, starts)
    knots = np.unique([starts[np.argmax(costs <= share * costs[0])] for share in TUNING.knots])
    if len(knots) == 1:
        return gaps
    lengths = np.linspace(knots[0], knots[-1], 200)
    hats = np.column_stack([np.interp(lengths, knots, corner) for corner in np.eye(len(knots))[:-1]])
    heights = np.linalg.lstsq(hats, costs_between(curve, lengths), rcond=None)[0]
    return gaps_of(gaps.least, gaps.profile, gaps.idle, list(zip(knots, [*heights, 0.0], strict=True)))


def _on_the_real_day(prices: Prices, real: Bound, relaxation: Relaxation, stop: Ints) -> Bound:
    """A made-up part's price goes to the real one after it, or the twins would get it for nothing."""
    by_part = prices.part.copy()
    made_up = np.setdiff1d(np.arange(len(by_part)), relaxation.real_parts)
    by_part[made_up + 1] += by_part[made_up]
    by_part[made_up] = 0
    by_row = np.pad(prices.row, (0, len(real.day.rows.most) - len(prices.row)))
    return Bound.of(real.day, real.network, Prices(by_part, by_row), real.apron_room, stop)
