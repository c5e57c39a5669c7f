"""The results as Markdown."""

import math
from collections.abc import Sequence

from benchmarks.paper.tables import table
from benchmarks.peers.log import TOLERANCE, Score
from benchmarks.peers.results import Between, DayResults, Entry, Run

TARGET_RATIO = 30


def markdown(days: Sequence[DayResults]) -> str:
    leads = table(
        f"Time to come within {TOLERANCE:.1%} of the best-known plan: median (range)",
        ["Day", "gateplan", "Faster peer", "Its time", "Times sooner", "Target"],
        map(_lead_row, days),
    )
    entries = table(
        "Every contender",
        ["Day", "Contender", "Got there", "Median (range)"],
        (_entry_row(day, entry) for day in days for entry in day.entries),
    )
    return "\n".join([leads, entries, *dict.fromkeys(day.setting for day in days)])


def outcome(run: Run, best: Score) -> str:
    time = run.time_to(best)
    return seconds_text(time) + f", {_distance(run, best)}" * (time.most == math.inf)


def _lead_row(day: DayResults) -> list[str]:
    (least, most), peer = day.lead, day.fastest_peer
    verdict = "met" if least >= TARGET_RATIO else "missed" if most < TARGET_RATIO else "undecided"
    ours, theirs = _times(day.entries[0], day.best), _times(peer, day.best)
    return [day.name, ours, _name(peer), theirs, ratio_text(day.lead), f"{TARGET_RATIO}: {verdict}"]


def _entry_row(day: DayResults, entry: Entry) -> list[str]:
    there = sum(run.time_to(day.best).most < math.inf for run in entry.runs)
    return [day.name, _name(entry), f"{there} of {len(entry.runs)}", _times(entry, day.best)]


def _name(entry: Entry) -> str:
    return ", ".join(filter(None, (entry.name, entry.formulation)))


def _times(entry: Entry, best: Score) -> str:
    if (median := entry.median(best)).most == math.inf:
        return f"{seconds_text(median)}, {_distance(entry.middle_run(best), best)}"
    times = sorted((run.time_to(best) for run in entry.runs), key=lambda time: time[::-1])
    return seconds_text(median) + f" ({seconds_text(times[0])} to {seconds_text(times[-1])})" * (len(times) > 1)


def _distance(run: Run, best: Score) -> str:
    if run.last is None:
        return "with no plan"
    if run.last.apron > best.apron:
        return f"ending with {run.last.apron - best.apron} more on the apron"
    return f"ending {run.last.objective / best.objective - 1 if best.objective else math.inf:.2%} off"


def seconds_text(time: Between) -> str:
    return "more than " * (time.least < time.most) + f"{time.least:.3g} s"


def ratio_text(lead: Between) -> str:
    if lead.least == lead.most:
        return f"{lead.least:.1f}"
    if lead.least:
        return f"more than {math.floor(10 * lead.least) / 10}"
    return "unknown" if lead.most == math.inf else f"less than {math.ceil(10 * lead.most) / 10}"
