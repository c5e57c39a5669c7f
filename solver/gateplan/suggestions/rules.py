"""The single rules that keep a turn from a stand. Each is set aside in a trial, and then only as far as was needed."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from gateplan.model.documents import plain
from gateplan.model.request import Gate, Policy, Request, Turn
from gateplan.model.result import Violation
from gateplan.scoring.checker import check
from gateplan.scoring.wording import listed
from gateplan.suggestions.idea import Idea
from gateplan.suggestions.trials import Changes, Trials

_HARD_EFFECTS = ("forbid", "require", "buffer", "limit")


class _Waiver(NamedTuple):
    changes: Changes
    """They set the rule aside for all turns and gates."""
    narrowed: Callable[[Sequence[Violation]], tuple[str, Changes]]
    """From what the trial's plan violates, the condition and the changes of the idea."""


def rules(trials: Trials) -> Iterator[Idea]:
    request = trials.request
    waivers = (*_policies(trials), *_accepts(request), *_closures(request, trials.turn), *_pins(trials))
    for waiver in waivers:
        result = trials.any_plan(waiver.changes) and trials.good_plan(waiver.changes)
        if result and (violations := check(request, result.assignments).violations):
            yield Idea("rule", *waiver.narrowed(violations))
    for condition, changes in _settings(request):
        if trials.any_plan(changes):
            yield Idea("rule", condition, changes)
    shorter = range(int(request.rules.buffer_minutes) - 1, -1, -1)
    if trials.any_plan(_with_buffer(0)) and (buffer := trials.first_that_helps(shorter, _with_buffer)) is not None:
        yield Idea("rule", f"the buffer is {buffer} min, not {request.rules.buffer_minutes:g}", _with_buffer(buffer))


def _with_rules(**rules: object) -> Changes:
    return {"setup": {"rules": plain(rules)}}


def _with_buffer(minutes: int) -> Changes:
    return _with_rules(buffer_minutes=minutes)


def _settings(request: Request) -> Iterator[tuple[str, Changes]]:
    rules = request.rules
    if rules.max_moves is not None:
        yield f"more than {rules.max_moves} turns may move", _with_rules(max_moves=None)
    if rules.freeze_minutes and request.now:
        yield "the turns that are due soon may move", _with_rules(freeze_minutes=0)
    if rules.lanes == "hard" and request.has_lanes:
        yield "two aircraft may meet on a taxilane", _with_rules(lanes="soft")
    if rules.towing and rules.towing.tugs is not None:
        yield "there is one more tug", _with_rules(towing=rules.towing.to_dict() | {"tugs": rules.towing.tugs + 1})


def _policies(trials: Trials) -> Iterator[_Waiver]:
    policies = trials.request.rules.policies
    hard = [policy for policy in policies if policy.effect in _HARD_EFFECTS]
    if len(hard) > 1 and not trials.any_plan(_with_rules(policies=[one for one in policies if one not in hard])):
        return  # One trial has spared one for each.
    for policy in hard:
        others = [one for one in policies if one is not policy]
        yield _Waiver(_with_rules(policies=others), partial(_exempted, trials, policy))


def _exempted(trials: Trials, policy: Policy, violations: Sequence[Violation]) -> tuple[str, Changes]:
    own = trials.turn.id
    if policy.effect == "buffer":  # It selects the first of the two turns.
        names = sorted({violation.turns[0] for violation in violations})
    else:
        names = sorted({own if own in violation.turns else violation.turns[0] for violation in violations})
    selector = {"any": [policy.turns]} if "not" in policy.turns else dict(policy.turns)
    exempting = policy.to_dict() | {"turns": selector | {"not": {"id": names}}}
    policies = [exempting if one is policy else one for one in trials.request.rules.policies]
    who = listed(["it" if name == own else name for name in names])
    return f'the policy "{policy.name}" makes an exception for {who}', _with_rules(policies=policies)


def _accepts(request: Request) -> Iterator[_Waiver]:
    for key in sorted({key for gate in request.gates for key in gate.accepts}):
        patches = [{"id": gate.id, "accepts": _without(gate, key)} for gate in request.gates if key in gate.accepts]
        yield _Waiver({"gates": patches}, partial(_also_accepting, request, key))


def _without(gate: Gate, key: str) -> dict[str, list[str]]:
    return {name: list(values) for name, values in gate.accepts.items() if name != key}


def _also_accepting(request: Request, key: str, violations: Sequence[Violation]) -> tuple[str, Changes]:
    turns, patches, phrases = {turn.id: turn for turn in request.turns}, [], []
    for gate in request.gates:
        values = {turns[one.turns[0]].value_of(key) for one in violations if gate.id in one.gates}
        known = sorted(filter(None, values))
        if None in values:  # No list could name a turn that has no value.
            patches.append({"id": gate.id, "accepts": _without(gate, key)})
            phrases.append(f"gate {gate.id} accepts any {key}")
        elif known:
            patches.append({"id": gate.id, "accepts": _without(gate, key) | {key: [*gate.accepts[key], *known]}})
            phrases.append(f"gate {gate.id} also accepts the {key} {listed(known)}")
    return listed(phrases), {"gates": patches}


def _closures(request: Request, turn: Turn) -> Iterator[_Waiver]:
    patches = []
    for gate in request.gates:
        if not gate.out_of_use and (lifted := gate.closures_during(turn.arrival, turn.departure)):
            patches.append({"id": gate.id, "closures": plain([one for one in gate.closures if one not in lifted])})

    def narrowed(violations: Sequence[Violation]) -> tuple[str, Changes]:
        needed = [patch for patch in patches if any(patch["id"] in violation.gates for violation in violations)]
        return f"the closure of {listed([patch['id'] for patch in needed])} is lifted", {"gates": needed}

    if patches:
        yield _Waiver({"gates": patches}, narrowed)


def _pins(trials: Trials) -> Iterator[_Waiver]:
    turns = (turn for turn in trials.request.turns if turn.id not in trials.edge and turn.id != trials.turn.id)
    pinned = [turn.id for turn in turns if turn.pinned_gate or turn.pinned_parts]

    def unpinned(names: Sequence[str]) -> Changes:
        return {"turns": [{"id": name, "pinned_gate": None, "pinned_parts": None} for name in names]}

    def narrowed(violations: Sequence[Violation]) -> tuple[str, Changes]:
        needed = [name for name in pinned if any(name in violation.turns for violation in violations)]
        return f"the pin of {listed(needed)} is released", unpinned(needed)

    if pinned:
        yield _Waiver(unpinned(pinned), narrowed)
