"""The hard rules about one turn at one gate, whatever else is planned."""

from collections.abc import Callable, Iterator

from gateplan.model.dimensions import excess
from gateplan.model.request import Gate, Turn
from gateplan.model.result import Violation
from gateplan.model.times import period
from gateplan.scoring.policies import Policies

Violations = Iterator[Violation]
GateRule = Callable[[Turn, Gate, Policies], Violations]


def size(turn: Turn, gate: Gate, policies: Policies) -> Violations:
    if turn.size is not None and gate.size is not None and turn.size > gate.size:
        message = f"{turn.id} is size {turn.size.name}, too large for gate {gate.id}, of size {gate.size.name}."
        yield Violation("size", (turn.id,), (gate.id,), message)


def dimensions(turn: Turn, gate: Gate, policies: Policies) -> Violations:
    if cause := excess(turn, gate):
        yield Violation("dimensions", (turn.id,), (gate.id,), f"{turn.id} is too large for gate {gate.id}: {cause}.")


def accepts(turn: Turn, gate: Gate, policies: Policies) -> Violations:
    if refused := [key for key, values in gate.accepts.items() if turn.value_of(key) not in values]:
        fields = " and ".join(describe_field(turn, key) for key in refused)
        yield Violation("accepts", (turn.id,), (gate.id,), f"Gate {gate.id} does not accept {turn.id}: {fields}.")


def forbid_and_require(turn: Turn, gate: Gate, policies: Policies) -> Violations:
    for policy in policies.binding(turn, gate, "forbid", "require"):
        message = f'The policy "{policy.name}" bars {turn.id} from gate {gate.id}.'
        yield Violation("policy", (turn.id,), (gate.id,), message, policy.name)


GATE_RULES: tuple[GateRule, ...] = (size, dimensions, accepts, forbid_and_require)


def fits(turn: Turn, gate: Gate) -> bool:
    return gate.spare_steps(turn) >= 0 and not excess(turn, gate)


def describe_field(turn: Turn, key: str) -> str:
    value = turn.value_of(key)
    return f"it has no {key}" if value is None else f"its {key} is {value}"


def stay(turn: Turn) -> str:
    return f"{turn.id} ({period(turn.arrival, turn.departure)})"
