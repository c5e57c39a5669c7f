"""Alerts about a request that is valid, but may not say what was meant."""

from collections.abc import Iterator
from itertools import chain, islice

from gateplan.model.alerts import Alert, Severity, input_alerts
from gateplan.model.errors import Path
from gateplan.model.request import Request, Selector
from gateplan.scoring.objective.transfers import transfer_warnings
from gateplan.scoring.policies import policies_of
from gateplan.scoring.wording import listed
from gateplan.validation import selection
from gateplan.validation.fields import suggestion
from gateplan.validation.restrictions import MISTYPED, unusable_facilities, unusable_rules
from gateplan.validation.selectors import BUILT_IN_KEYS, conditions

UNSOUGHT_CONSISTENCY = (
    "weights.consistency counts in the objective, but no turn has usual_gates, so only `gateplan season` plans for it."
)
_MOST_UNUSABLE_RULES = 200


def request_alerts(request: Request) -> Iterator[Alert]:
    reported = set()
    for problem in islice(unusable_rules(request), _MOST_UNUSABLE_RULES):
        if problem.path[:2] == ("rules", "policies"):  # The keys of `accepts` follow below.
            reported.add(problem.path[2:])
            severity: Severity = "critical" if problem.code == MISTYPED else "warning"
            yield Alert("unusable_rule", severity, f'The policy "{problem.id}" may not hold. {problem.message}')
    warnings = chain(
        _unknown_preferences(request),
        _unknown_fields(request),
        _unsought_consistency(request),
        _idle_policies(request, reported),
        _unknown_metres(request),
        _idle_towing(request),
        _idle_lanes(request),
        transfer_warnings(request),
    )
    yield from input_alerts(warnings)


def facility_alerts(request: Request) -> Iterator[Alert]:
    for problem in islice(unusable_facilities(request), _MOST_UNUSABLE_RULES):
        yield Alert("unusable_rule", "warning", f"{problem.id} may not be given as was meant. {problem.message}")


def _unknown_preferences(request: Request) -> Iterator[str]:
    known = {gate.id for gate in request.gates}
    for turn in request.turns:
        if unknown := [gate for gate in turn.preferred_gates if gate not in known]:
            yield f"{turn.id} prefers gates that do not exist: {', '.join(unknown)}."


def _unsought_consistency(request: Request) -> Iterator[str]:
    if request.weights.consistency and not any(turn.usual_gates for turn in request.turns):
        yield UNSOUGHT_CONSISTENCY


def _unknown_fields(request: Request) -> Iterator[str]:
    """A slip such as "airlines" for "airline" would leave gates empty without a word."""
    known = sorted({"airline", "aircraft"}.union(*(turn.attributes for turn in request.turns)))
    for key in sorted({key for gate in request.gates for key in gate.accepts}.difference(known))[:50]:
        hint = suggestion(key, known[:50])
        yield f"No turn has the attribute {key!r}, so the gates that ask for it accept none.{hint}"


def _idle_policies(request: Request, reported: set[Path]) -> Iterator[str]:
    """That is how a typing error shows. Under "not" it selects too much instead, so unknown keys are named too."""
    if not request.rules.policies:
        return
    known = {kind: _known_keys(request, kind) for kind in BUILT_IN_KEYS}
    for index, (policy, resolved) in enumerate(zip(request.rules.policies, policies_of(request).all, strict=True)):
        for kind, selector, flags in (("turns", policy.turns, resolved.turns), ("gates", policy.gates, resolved.gates)):
            if (index, kind) in reported:
                continue
            slip = _unknown_key(selector, kind[:-1], known[kind])
            if 1 not in flags:
                yield f'The policy "{policy.name}" selects no {kind[:-1]}.{slip}'
            elif slip:
                yield f'The policy "{policy.name}" may not select what was meant.{slip}'


def _known_keys(request: Request, kind: str) -> set[str]:
    return set(BUILT_IN_KEYS[kind]).union(*(item.attributes for item in getattr(request, kind)))


def _idle_towing(request: Request) -> Iterator[str]:
    if (towing := request.rules.towing) is None:
        # Reported tows stay in the plan. Only those beyond them were planned.
        if towed := [turn.id for turn in request.turns if len(turn.previous_stays) > len(turn.actual_tows) + 1]:
            yield f"rules.towing is not set, so the previous tows of these turns are dropped: {listed(towed)}."
        return
    for index, exception in enumerate(towing.exceptions):
        if slip := _unknown_key(exception.turns, "turn", _known_keys(request, "turns")):
            yield f"rules.towing.exceptions[{index}] may not select what was meant.{slip}"
    if towing.turns:
        slip = _unknown_key(towing.turns, "turn", _known_keys(request, "turns"))
        if 1 not in selection.of_turns(request).flags(towing.turns):
            yield f"rules.towing.turns selects no turn, so none is towed.{slip}"
        elif slip:
            yield f"rules.towing.turns may not select what was meant.{slip}"


def _idle_lanes(request: Request) -> Iterator[str]:
    lanes = {lane for gate in request.gates for lane in gate.lanes + gate.lanes_in + gate.lanes_out}
    if request.rules.lanes == "hard" and not lanes:
        yield "rules.lanes is hard, but no gate has a lane."
    spellings: dict[str, str] = {}
    for lane in sorted(lanes):
        if (other := spellings.setdefault(lane.strip().casefold(), lane)) != lane:
            yield f"The lanes {other!r} and {lane!r} count as two. If they are one, spell them alike."


def _unknown_key(selector: Selector, kind: str, known: set[str]) -> str:
    for key, _ in conditions(selector):
        if key not in known:
            return f" No {kind} has the attribute {key!r}.{suggestion(key, sorted(known)[:50])}"
    return ""


def _unknown_metres(request: Request) -> Iterator[str]:
    for index, name in enumerate(("wingspan", "length")):
        if not any(getattr(gate, f"max_{name}") for gate in request.gates):
            continue
        if unknown := sorted(turn.id for turn in request.turns if turn.metres[index] is None):
            yield (
                f"Gates have a max_{name}, so turns whose {name} is not known count as the largest of their size: "
                f"{listed(unknown)}. Give each its aircraft type, or its {name} in metres."
            )
