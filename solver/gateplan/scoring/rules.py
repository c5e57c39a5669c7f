"""The hard rules. Each yields its violations under its own name."""

from collections import defaultdict
from collections.abc import Callable
from datetime import timedelta

from gateplan.model.parking import Parked, clashes
from gateplan.model.request import Gate, Turn
from gateplan.model.result import Violation
from gateplan.model.times import period
from gateplan.scoring.occupancy import Stays, crowded_periods, listed
from gateplan.scoring.pins import Pins, place
from gateplan.scoring.plan import Plan
from gateplan.scoring.policies import ResolvedPolicy
from gateplan.scoring.suitability import GATE_RULES, Violations, stay


def suitable_gates(plan: Plan, pins: Pins) -> Violations:
    for rule in GATE_RULES:
        for turn, gate in plan.parked:
            yield from rule(turn, gate, plan.policies)


def closure(plan: Plan, pins: Pins) -> Violations:
    for turn, gate in plan.parked:
        for closed in gate.closures:
            if closed.overlaps(turn):
                message = f"{stay(turn)} is at gate {gate.id}, which is closed {period(closed.start, closed.end)}."
                yield Violation("closure", (turn.id,), (gate.id,), message)


def buffer_and_conflict(plan: Plan, pins: Pins) -> Violations:
    rules = plan.request.rules
    parked = ((turn, gate.id) for turn, gate in plan.parked)
    for (earlier, its_gate), (later, gate) in clashes(parked, rules.conflicts, rules.buffer):
        turns, both = (earlier.id, later.id), _too_close(earlier, later, rules.buffer_minutes)
        if gate == its_gate:
            yield Violation("buffer", turns, (gate,), f"{both} at gate {gate}.")
        else:
            yield Violation("conflict", turns, (its_gate, gate), f"{both} at conflicting gates {its_gate} and {gate}.")


def policy_buffers(plan: Plan, pins: Pins) -> Violations:
    for gate in plan.request.gates if any(plan.policies.with_effect("buffer")) else ():
        sequence = plan.sequences[gate.id]
        for index, earlier in enumerate(sequence):
            for policy in plan.policies.binding(earlier, gate, "buffer"):
                free_from = earlier.departure + timedelta(minutes=policy.amount)
                for later in map(sequence.__getitem__, range(index + 1, len(sequence))):
                    if later.arrival >= free_from:
                        break
                    both = _too_close(earlier, later, policy.amount)
                    message = f'{both} at gate {gate.id}, against the policy "{policy.name}".'
                    yield Violation("policy", (earlier.id, later.id), (gate.id,), message, policy.name)


def policy_limits(plan: Plan, pins: Pins) -> Violations:
    """One violation for each period above a limit, with every turn that counts in it."""
    counted: dict[ResolvedPolicy, list[Parked]] = defaultdict(list)
    for turn, gate in plan.parked if any(plan.policies.with_effect("limit")) else ():
        for policy in plan.policies.binding(turn, gate, "limit"):
            counted[policy].append((turn, gate.id))
    for policy in plan.policies.with_effect("limit"):
        periods = crowded_periods([turn for turn, _ in counted[policy]], int(policy.amount))
        stays = Stays(counted[policy] if periods else ())
        for start, end in periods:
            turns, gates = zip(*((turn.id, gate) for turn, gate in stays.during(start, end)), strict=True)
            message = (
                f'The policy "{policy.name}" allows {policy.amount:g} at once, but there are more '
                f"{period(start, end)}: {listed(turns)}."
            )
            yield Violation("policy", turns, gates, message, policy.name)


def max_moves(plan: Plan, pins: Pins) -> Violations:
    if (most := plan.request.rules.max_moves) is None:
        return
    if len(moved := sorted((turn.id, gate.id) for turn, gate in plan.parked if is_move(turn, gate))) > most:
        turns, gates = zip(*moved, strict=True)
        message = f"max_moves is {most}, but the plan moves {len(moved)} to another gate: {listed(turns)}."
        yield Violation("max_moves", turns, gates, message)


def pin(plan: Plan, pins: Pins) -> Violations:
    for turn, gate in plan.placements:
        actual = gate.id if gate else None
        if (due := pins.gates.get(turn.id, actual)) != actual:
            message = f"{turn.id} {pins.causes[turn.id]} {place(due)}, but the plan has it {place(actual)}."
            yield Violation("pin", (turn.id,), tuple(filter(None, (due, actual))), message)


RULES: tuple[Callable[[Plan, Pins], Violations], ...] = (
    suitable_gates, closure, buffer_and_conflict, policy_buffers, policy_limits, max_moves, pin,
)  # fmt: skip


def is_overridden(violation: Violation, pins: Pins) -> bool:
    """Whether all its turns are held where they are. A violation has one gate, or one for each turn."""
    gates = violation.gates * len(violation.turns) if len(violation.gates) == 1 else violation.gates
    return violation.rule != "pin" and all(
        pins.gates.get(turn) == gate for turn, gate in zip(violation.turns, gates, strict=True)
    )


def is_move(turn: Turn, gate: Gate) -> bool:
    """Whether it counts against `max_moves` there."""
    return turn.previous_gate not in (None, gate.id)


def _too_close(earlier: Turn, later: Turn, least_minutes: float) -> str:
    minutes = (later.arrival - earlier.departure).total_seconds() / 60
    fault = "overlap" if minutes < 0 else f"are {minutes:g} minutes apart, not {least_minutes:g},"
    return f"{stay(earlier)} and {stay(later)} {fault}"
