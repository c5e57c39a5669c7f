"""Results, reports, replays and comparisons, for a person to read."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from gateplan import Request
from gateplan.formats.writing import ListedTow, gravest_first, moved_between, tows_by_time, why_without
from gateplan.formats.writing.gantt import rate
from gateplan.model import in_words
from gateplan_service.cli.outputs import print_json
from gateplan_service.cli.terminal import alert_line, say

Document = dict[str, Any]
Names = Callable[[str], str]
Figure = tuple[str, str]
"""A label and its text."""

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


def print_summary(result: Document, request: Request) -> None:
    """A result document on standard output: what a planner asks first, and the search last."""
    metrics, name = result["metrics"], turn_names(request)
    print_headline(metrics)
    print_listed_alerts(result)
    without = [item for item in result["assignments"] if item["gate"] is None]
    print_list("On the apron", [f"{name(item['turn'])}: {item['reason']['message']}" for item in without])
    waiting = [item for item in result["assignments"] if item.get("wait_minutes")]
    print_list("Waits", [f"{name(item['turn'])}: {item['wait_minutes']} min for {item['gate']}" for item in waiting])
    lacking = [(item["turn"], why) for item in result["assignments"] if item["gate"] and (why := why_without(item))]
    print_list("Without a facility", [f"{name(turn)}: {why}" for turn, why in lacking])
    print_list("Tows", [_tow(tow, name) for tow in tows_by_time(request, result)])
    moves = moved_between(request, result).items()
    print_list("Moves", [f"{name(turn)}: {before} -> {after}" for turn, (before, after) in moves])
    print_list("Changed facilities", [_facility_move(move, name) for move in result.get("facility_moves", ())])
    print_figures("Details", _details(metrics, name))
    print_figures("Search", (*_objective(metrics), *_run(result["solver"], metrics)))


def _facility_move(move: Document, name: Names) -> str:
    return f"{name(move['turn'])}: {in_words(move['kind'])} {move['from']} -> {move['to'] or 'none'}"


def _tow(tow: ListedTow, name: Names) -> str:
    route = f"{tow.from_gate or 'apron'} -> {tow.to_gate or 'apron'}"
    return f"{tow.start:%d %b %H:%M}  {name(tow.turn.id)}: {route}{' (actual)' if tow.is_actual else ''}"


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
    print_list("Moves from A to B", [f"{name(move['turn'])}: {_moved(move)}" for move in comparison["moves"]])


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
    metrics = report["metrics"]
    print_headline(metrics)
    print_listed_alerts(report)
    print_figures("Details", (*_details(metrics, turn_names(request)), *_objective(metrics)))


def print_headline(metrics: Document) -> None:
    assigned = f"{metrics['assigned']} of {_count(metrics['turns'], 'turn')} ({rate(metrics['assignment_rate'])})"
    say(f"Assigned {assigned}", bold=True)
    _print_rows((*_without_a_stand(metrics), *_planners_figures(metrics)))


def print_figures(title: str, figures: Iterable[Figure]) -> None:
    if rows := list(figures):
        say()
        say(title, bold=True)
        _print_rows(rows)


def _print_rows(figures: Iterable[Figure]) -> None:
    for label, text in figures:
        say(f"  {label:<18}{text}")


def print_listed_alerts(result: Document) -> None:
    """No critical one is cut off."""
    alerts = gravest_first(result)
    critical = sum(alert.severity == "critical" for alert in alerts)
    print_list("Alerts", [alert_line(alert) for alert in alerts], most=max(critical, _MOST_LISTED))


def _without_a_stand(metrics: Document) -> Iterator[Figure]:
    apron, priority = metrics["apron"], metrics["apron_priority"]
    proof = _proof(apron, metrics["apron_bound"], "fewest", "fewer") if apron else ""
    yield "Without a stand", _count(apron, "turn") + proof
    if priority not in (None, apron):
        yield "Their priority", f"{priority} in all{_proof(priority, metrics['apron_priority_bound'], 'least', 'less')}"


def _proof(value: int, bound: int | None, least: str, less: str) -> str:
    if bound is None:
        return ""
    return f", proven to be the {least}" if value == bound else f"; no plan has {less} than {bound}"


def _planners_figures(metrics: Document) -> Iterator[Figure]:
    contact = f"{rate(metrics['contact_rate'])} of turns"
    if metrics["passenger_contact_rate"]:
        contact = f"{rate(metrics['passenger_contact_rate'])} of passengers, {contact}"
    yield "At contact gates", contact
    if metrics["expected_conflicts"] is not None:
        yield "Conflicts", f"{metrics['expected_conflicts']:.1f} expected from delays"
    if metrics["lane_conflicts"]:
        yield "Lane conflicts", f"{_count(metrics['lane_conflicts'], 'turn')} hold a taxilane at once with another"
    if metrics.get("minutes_waited"):
        yield "Waiting", f"{_count(metrics['minutes_waited'], 'minute')} for stands"
    if (lacking := metrics.get("without_facility")) is not None:
        yield "Facilities", f"{_count(lacking, 'turn')} without" if lacking else "enough for all turns"
    yield "Tows", str(metrics["tows"])


def _details(metrics: Document, name: Names) -> Iterator[Figure]:
    if metrics["mean_walk"]:
        yield "Mean walk", f"{metrics['mean_walk']:.0f} m"
    gates = metrics["gate_use"]
    if used := [gate for gate in gates if gate["turns"]]:
        busiest = max(used, key=lambda gate: gate["share"])
        load = f"{_count(busiest['turns'], 'turn')}, {busiest['share']:.0%} of the time"
        yield "Gates used", f"{len(used)} of {len(gates)}; the busiest is {busiest['gate']} ({load})"
    for index, gap in enumerate(metrics["riskiest_gaps"][:3]):
        between = f"between {name(gap['before'])} and {name(gap['after'])}"
        text = f"{gap['minutes']:g} min at {gap['gate']}, {between}: {gap['chance']:.0%} likely to collide"
        yield "" if index else "Riskiest gaps", text
    yield from _connections(metrics, name)


def _objective(metrics: Document) -> Iterator[Figure]:
    objective = f"{metrics['objective']:.6f}"
    if metrics["gap"] is not None:
        objective += f", proven gap {metrics['gap']:.3%} (bound {metrics['objective_bound']:.6f})"
    yield "Objective", objective
    if terms := [f"{name} {value:.4f}" for name, value in metrics["terms"].items() if value]:
        yield "Terms", ", ".join(terms)


def _run(run: Document, metrics: Document) -> Iterator[Figure]:
    stopped_by = _STOPPED_BY.get(run["stopped_by"], run["stopped_by"].replace("_", " "))
    effort = f"{metrics['run_seconds']:.2f} s, {_count(run['generations'], 'generation')}"
    yield "Run", f"{effort} of {run['algorithm']}, seed {run['seed']}: {stopped_by}"
    if run["found_by"]:
        yield "Found by", run["found_by"]


def _connections(metrics: Document, name: Names) -> Iterator[Figure]:
    if not metrics["tightest_connections"]:
        return
    yield "Connections", f"missed by {_count(metrics['missed_connections'], 'passenger')}; the tightest:"
    for one in metrics["tightest_connections"][:3]:
        ends = (f"{name(one[f'{end}_turn'])} at {one[f'{end}_gate'] or 'the apron'}" for end in ("from", "to"))
        minutes = f"{one['minutes_needed']:.0f} min needed of {one['minutes_available']:.0f}"
        yield "", f"{minutes}, for {_count(one['passengers'], 'passenger')} from {' to '.join(ends)}"


def print_list(title: str, lines: Sequence[str], most: int = _MOST_LISTED) -> None:
    if not lines:
        return
    say()
    say(f"{title} ({len(lines)})", bold=True)
    for line in lines[:most]:
        say(f"  {line}")
    if len(lines) > most:
        say(f"  and {len(lines) - most} more, which --json lists")


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
