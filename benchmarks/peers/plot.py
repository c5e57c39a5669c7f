"""The distance from the best-known plan against time, one panel a day, in each contender's middle run."""

import math
from collections.abc import Sequence
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from benchmarks.peers.log import TOLERANCE
from benchmarks.peers.results import DayResults

_COLUMNS = 3
_COLOURS = {
    "gateplan": "#0072b2",
    "HiGHS": "#007a58",
    "CP-SAT": "#d55e00",
    "wmsde-plain": "#56b4e9",
    "SciPy DE": "#555",
}
_FLOOR, _CEILING, _MORE_ON_APRON = TOLERANCE / 2, 1, 3
"""Distances are cut off at the first two. A plan with more turns on the apron is worse than any, and drawn above."""


def draw(days: Sequence[DayResults], path: Path) -> None:
    rows = math.ceil(len(days) / _COLUMNS)
    figure = Figure(figsize=(10, 0.6 + 2.4 * rows), layout="constrained")
    panels = figure.subplots(rows, min(len(days), _COLUMNS), sharex=True, sharey=True, squeeze=False).ravel()
    for day, panel in zip(days, panels, strict=False):
        _draw_day(day, panel)
    for panel in panels[len(days) :]:
        panel.remove()
    figure.supylabel("Above the best-known plan", fontsize="medium")
    handles = [Line2D([], [], label=name, color=colour) for name, colour in _COLOURS.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), frameon=False)
    with matplotlib.rc_context({"svg.hashsalt": "gateplan", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None})


def _draw_day(day: DayResults, panel: Axes) -> None:
    panel.axhspan(_FLOOR / 2, TOLERANCE, color="#eee")
    for entry in day.entries:
        run, best = entry.middle_run(day.best), day.best
        if not run.curve:
            continue
        seconds, scores = zip(*run.curve, (run.seconds, run.last), strict=True)
        above = [min(max(score.objective / (best.objective or 1) - 1, _FLOOR), _CEILING) for score in scores]
        above = [_MORE_ON_APRON if score.apron > best.apron else at for score, at in zip(scores, above, strict=True)]
        panel.step(seconds, above, where="post", color=_COLOURS[entry.name], marker="o", markersize=4, markevery=[-1])
    panel.set(title=day.name, xscale="log", yscale="log", ylim=(_FLOOR / 1.5, 1.5 * _MORE_ON_APRON))
    panel.set_yticks([0.001, 0.01, 0.1, 1, _MORE_ON_APRON], ["0.1%", "1%", "10%", "100%", "more on apron"])
    panel.xaxis.set_major_formatter("{x:g} s")
    panel.minorticks_off()
    panel.grid(color="#e6e6e6")
    panel.spines[["top", "right"]].set_visible(False)
