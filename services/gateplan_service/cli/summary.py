"""Results, reports, replays and comparisons, for a person to read."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from gateplan import Request
from gateplan.formats.writing.stays import listed_stays, moved_between
from gateplan_service.cli.outputs import print_json
from gateplan_service.cli.terminal import say

Document = dict[str, Any]
Names = Callable[[str], str]

_MOST_LISTED = 30
_STOPPED_BY = {
    "target_gap": "the target gap is proven",
    "time_limit": "the time limit was reached",
    "max_generations": "the generation limit was reached",
    "cancelled": "stopped early, with the best plan so far",
}
_COMPARED = {
    "turns": ("Turns", "d"),
    "apron": ("Apron", "d"),
    "contact_rate": ("Contact rate", ".1%"),
    "passenger_contact_rate": ("  of passengers", ".1%"),
    "mean_walk": ("Mean walk, m", ".0f"),
    "expected_conflicts": ("Expected conflicts", ".1f"),
    "tows": ("Tows", "d"),
    "missed_connections": ("Missed connections", "d"),
    "lane_conflicts": ("Lane conflicts", "d"),
    "moves": ("Moves in re-planning", "d"),
}


def turn_names(request: Request | None) -> Names:
    """Gives a turn's id with what else is known of its flights, as in "T1 (XA1 from LHR, XA2 to CDG, X-AAA)"."""
    attributes = {turn.id: turn.attributes for turn in request.turns} if request else {}

    def name(turn: str) -> str:
        known = {key: value for key, value in attributes.get(turn, {}).items() if value != turn}
        legs = (
            f"{known.get(flight, '')} {f'{word} {known[airport]}' if airport in known else ''}".strip()
            for flight, word, airport in (
                ("arrival_flight", "from", "origin"),
                ("departure_flight", "to", "destination"),
            )
        )
        details = ", ".join(filter(None, (*legs, known.get("registration"))))
        return f"{turn} ({details})" if details else turn

    return name


def print_result(result: Document, request: Request, as_json: bool) -> None:
    if as_json:
        print_json(result)
    else:
        print_summary(result, request)


def print_summary(result: Document, request: Request | None = None) -> None:
    """The figures, apron turns and moves of a result document, on standard output. Warnings are not included."""
    metrics, run, name = result["metrics"], result["solver"], turn_names(request)
    stopped_by = _STOPPED_BY.get(run["stopped_by"], run["stopped_by"].replace("_", " "))
    effort = f"{metrics['run_seconds']:.2f} s, {_count(run['generations'], 'generation')}"
    stage = [("Found by", run["found_by"])] if run.get("found_by") else []
    _print_figures(metrics, name, ("Run", f"{effort} of {run['algorithm']}, seed {run['seed']}: {stopped_by}"), *stage)
    waiting = [item for item in result["assignments"] if item["gate"] is None]
    _print_list("On the apron", [f"{name(item['turn'])}: {item['reason']['message']}" for item in waiting])
    _print_list("Tows", _tows(result["assignments"], name))
    moves = moved_between(request, result).items()
    _print_list("Moves", [f"{name(turn)}: {before} -> {after}" for turn, (before, after) in moves])


def _tows(assignments: Sequence[Document], name: Names) -> list[str]:
    tows = [(*pair, one["turn"]) for one in assignments for pair in pairwise(listed_stays(one))]
    return [
        f"{left.end:%d %b %H:%M}  {name(turn)}: {left.gate or 'apron'} -> {reached.gate or 'apron'}"
        for left, reached, turn in sorted(tows, key=lambda tow: tow[0].end)
    ]


def print_replay(replay: Document, request: Request) -> None:
    say(f"{_count(replay['conflicts'], 'conflict')} among {_count(replay['turns'], 'turn')} at gates", bold=True)
    if not replay["conflicts"]:
        return
    passengers = f", with {_count(count, 'passenger')} on board" if (count := replay["passengers_waited"]) else ""
    say(f"  They waited {replay['minutes_waited']:.0f} minutes in all{passengers}.")
    say()
    say("The worst", bold=True)
    name = turn_names(request)
    for wait in replay["worst"]:
        say(f"  {wait['minutes']:.0f} min at {wait['gate']}: {name(wait['after'])} waited for {name(wait['before'])}")


def print_comparison(comparison: Document, a: str, b: str, request: Request | None) -> None:
    say(f"A is {a}, and B is {b}")
    say(f"{'':<22}{'A':>10}{'B':>10}{'B - A':>10}", bold=True)
    for key, (label, form) in _COMPARED.items():
        first, second, difference = (comparison[side][key] for side in ("a", "b", "difference"))
        say(f"{label:<22}{first:>10{form}}{second:>10{form}}{difference:>+10{form}}")
    name = turn_names(request)
    _print_list("Moves from A to B", [f"{name(move['turn'])}: {_moved(move)}" for move in comparison["moves"]])


def _moved(move: Document) -> str:
    return f"{move['from'] or 'apron'} -> {move['to'] or 'apron'}" + (
        f" for its {move['part']}" if "part" in move else ""
    )


def print_report(report: Document, request: Request | None = None) -> None:
    """The verdict, every violation and the figures of a report document, on standard output."""
    if report["valid"]:
        say("The plan is valid.", bold=True, colour="green")
    else:
        say(f"The plan is not valid: {_count(len(report['violations']), 'violation')}.", bold=True, colour="red")
    for violation in report["violations"]:
        say(f"  {violation['rule']}: {violation['message']}")
    say()
    _print_figures(report["metrics"], turn_names(request))


def _print_figures(metrics: Document, name: Names, *more: tuple[str, str]) -> None:
    say(
        f"Assigned {metrics['assigned']} of {_count(metrics['turns'], 'turn')} ({metrics['assignment_rate']:.1%})",
        bold=True,
    )
    figures = (*_quality(metrics), *_planners_figures(metrics), *_gaps(metrics, name), *_connections(metrics, name))
    for label, text in (*figures, *more):
        say(f"  {label:<15}{text}")


def _quality(metrics: Document) -> Iterator[tuple[str, str]]:
    apron, fewest = metrics["apron"], metrics["apron_bound"]
    proof = ", proven to be the fewest" if apron == fewest else f"; no plan has fewer than {fewest}"
    yield "Apron", _count(apron, "turn") + (proof if apron and fewest is not None else "")
    if (priority := metrics.get("apron_priority")) not in (None, apron):
        least = metrics["apron_priority_bound"]
        proof = ", proven to be the least" if priority == least else f"; no plan has less than {least}"
        yield "Their priority", f"{priority} in all{'' if least is None else proof}"
    gap = (
        "" if metrics["gap"] is None else f", proven gap {metrics['gap']:.3%} (bound {metrics['objective_bound']:.6f})"
    )
    yield "Objective", f"{metrics['objective']:.6f}{gap}"
    if terms := [f"{name} {value:.4f}" for name, value in metrics["terms"].items() if value]:
        yield "Terms", ", ".join(terms)


def _planners_figures(metrics: Document) -> Iterator[tuple[str, str]]:
    by_passengers = f", {rate:.1%} of passengers" if (rate := metrics["passenger_contact_rate"]) else ""
    yield "Contact rate", f"{metrics['contact_rate']:.1%} of turns{by_passengers}"
    if metrics["mean_walk"]:
        yield "Mean walk", f"{metrics['mean_walk']:.0f} m"
    if tows := metrics.get("tows"):
        yield "Tows", str(tows)
    if turns := metrics.get("lane_conflicts"):
        yield "Lane conflicts", f"{_count(turns, 'turn')} hold a taxilane at once with another"
    gates = metrics["gate_use"]
    if used := [gate for gate in gates if gate["turns"]]:
        busiest = max(used, key=lambda gate: gate["share"])
        load = f"{_count(busiest['turns'], 'turn')}, {busiest['share']:.0%} of the time"
        yield "Gates used", f"{len(used)} of {len(gates)}; the busiest is {busiest['gate']} ({load})"


def _gaps(metrics: Document, name: Names) -> Iterator[tuple[str, str]]:
    """The tightest gaps are the riskiest. A service of release 1.0 gives no chances."""
    if (expected := metrics.get("expected_conflicts")) is not None:
        yield "Conflicts", f"{expected:.1f} expected from delays"
    label, gaps = (
        ("Riskiest gaps", risky)
        if (risky := metrics.get("riskiest_gaps"))
        else ("Tightest gaps", metrics["tightest_gaps"])
    )
    for index, gap in enumerate(gaps[:3]):
        between = f"between {name(gap['before'])} and {name(gap['after'])}"
        chance = f": {gap['chance']:.0%} likely to collide" if risky else ""
        yield "" if index else label, f"{gap['minutes']:g} min at {gap['gate']}, {between}{chance}"


def _connections(metrics: Document, name: Names) -> Iterator[tuple[str, str]]:
    if not metrics.get("tightest_connections"):
        return
    yield "Connections", f"missed by {_count(metrics['missed_connections'], 'passenger')}; the tightest:"
    for one in metrics["tightest_connections"][:3]:
        ends = (f"{name(one[f'{end}_turn'])} at {one[f'{end}_gate'] or 'the apron'}" for end in ("from", "to"))
        minutes = f"{one['minutes_needed']:.0f} min needed of {one['minutes_available']:.0f}"
        yield "", f"{minutes}, for {_count(one['passengers'], 'passenger')} from {' to '.join(ends)}"


def _print_list(title: str, lines: Sequence[str]) -> None:
    if not lines:
        return
    say()
    say(f"{title} ({len(lines)})", bold=True)
    for line in lines[:_MOST_LISTED]:
        say(f"  {line}")
    if len(lines) > _MOST_LISTED:
        say(f"  and {len(lines) - _MOST_LISTED} more, which --json lists")


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
