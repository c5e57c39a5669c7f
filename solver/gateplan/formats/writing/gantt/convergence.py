"""The plot of the best plan and the bound over a run. Places are shares of its width and height."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

Point = tuple[float, float]
_TICKS = 4


class Axis(NamedTuple):
    low: float
    high: float
    step: float

    @classmethod
    def covering(cls, low: float, high: float) -> "Axis":
        """From one round number to another, in steps of 1, 2 or 5."""
        if high - low <= abs(high) * 1e-5 + 1e-9:
            low, high = low * 0.99, high * 1.01 + 1e-3
        rough = (high - low) / _TICKS
        unit = 10 ** math.floor(math.log10(rough))
        step = next(unit * factor for factor in (1, 2, 5, 10, 20) if unit * factor >= rough)
        return cls(math.floor(low / step) * step, math.ceil(high / step) * step, step)

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)

    def ticks(self) -> list[tuple[float, str]]:
        values = (self.low + index * self.step for index in range(round((self.high - self.low) / self.step) + 1))
        decimals = max(0, -math.floor(math.log10(self.step)))
        return [(self.share(value), f"{value:.{decimals}f}" if value < 1e6 else f"{value:.5g}") for value in values]


class Convergence(NamedTuple):
    seconds: Axis
    objective: Axis
    plan: list[Point]
    bound: list[Point]
    settled: float | None
    """When the apron count last fell. Objectives before that are not comparable: fewer on the apron comes first."""


def plot_convergence(history: Sequence[Mapping[str, Any]]) -> Convergence | None:
    if not history:
        return None
    plan = [(entry["seconds"], entry["objective"]) for entry in history]
    bound = [(entry["seconds"], entry["objective_bound"]) for entry in history if entry["objective_bound"] is not None]
    values = [value for _, value in plan + bound]
    seconds, objective = Axis.covering(0, history[-1]["seconds"]), Axis.covering(min(values), max(values))
    settled = next(entry for entry in history if _apron(entry) == _apron(history[-1]))
    return Convergence(
        seconds,
        objective,
        _steps(plan, seconds, objective),
        _steps(bound, seconds, objective),
        None if settled is history[0] else seconds.share(settled["seconds"]),
    )


def _apron(entry: Mapping[str, Any]) -> object:
    return entry.get("apron_priority") or entry["apron"]


def _steps(points: list[Point], across: Axis, up: Axis) -> list[Point]:
    """The corners of a staircase: each value holds until the next."""
    corners: list[Point] = []
    for number, (time, value) in enumerate(points, 1):
        x, y = across.share(time), up.share(value)
        if not corners:
            corners.append((x, y))
        elif y != corners[-1][1] or number == len(points):
            corners += [(x, corners[-1][1]), (x, y)]
    return corners
