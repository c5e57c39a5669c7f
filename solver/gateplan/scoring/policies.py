"""A request's policies, resolved to the turns and gates that they select."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import compress
from operator import attrgetter, or_

from gateplan.model.request import PARTS, Gate, Policy, Request, Turn, Window
from gateplan.scoring.parts import names_in, parts_of
from gateplan.validation import selection
from gateplan.validation.selectors import conditions

_BINDING_ELSEWHERE = ("require", "prefer")
_DIGITS = bytes.maketrans(b"\0\1", b"01")


@dataclass(frozen=True, eq=False)
class ResolvedPolicy:
    name: str
    effect: str
    amount: float
    """Its points, minutes or most."""
    turns: bytes
    """1 for each turn that is selected in any part and 0 for the others, in the request's order."""
    gates: bytes
    by_part: dict[str, bytes]
    """Like `turns`. Only a turn with three parts has a parking part."""
    names_part: bool
    during: tuple[Window, ...]

    @cached_property
    def gate_mask(self) -> int:
        return mask_of(self.gates)


class Policies:
    """Sets of policies are bit masks, so that a turn at a gate costs no time for those that do not concern it."""

    def __init__(self, request: Request) -> None:
        self.all = tuple(_resolved(request)) if request.rules.policies else ()
        self._of_turn = _by_item(request.turns, [policy.turns for policy in self.all])
        self._naming_parts = mask_of(bytes(policy.names_part for policy in self.all))
        self._of_part = {
            part: _by_item(request.turns, [policy.by_part[part] for policy in self.all])
            for part in (PARTS if self._naming_parts else ())
        }
        self._of_gate = _by_item(request.gates, [policy.gates for policy in self.all])
        self._of_effect: dict[str, int] = {}
        for bit, policy in enumerate(self.all):
            if policy.effect != "buffer" or policy.amount > request.rules.buffer_minutes:
                self._of_effect[policy.effect] = self._of_effect.get(policy.effect, 0) | 1 << bit
        self._points: dict[int, float] = {}
        self._of_effects: dict[tuple[str, ...], int] = {}
        self._elsewhere = self._with_effects(_BINDING_ELSEWHERE)

        self.priority = {turn.id: turn.priority for turn in request.turns}
        """By turn id, with the policies that raise it."""
        raised: dict[str, int] = {}
        for policy in sorted(self.with_effect("priority"), key=attrgetter("amount")):
            raised |= dict.fromkeys(compress(self.priority, policy.turns), int(policy.amount))
        self.priority |= {turn: max(self.priority[turn], least) for turn, least in raised.items()}

    def with_effect(self, effect: str) -> Iterator[ResolvedPolicy]:
        """A buffer that is no more than `buffer_minutes` has no effect."""
        return self._members(self._of_effect.get(effect, 0))

    def selecting(self, turn: Turn, *effects: str) -> Iterator[ResolvedPolicy]:
        return self._members(self._concerning(turn, effects))

    def binding(self, turn: Turn, gate: Gate | None, *effects: str) -> Iterator[ResolvedPolicy]:
        """Those that bar, charge or count the turn there: `require` and `prefer` do so away from their gates."""
        at_gate = self._of_gate[gate.id] if gate else 0
        return self._members(self._concerning(turn, effects) & (at_gate ^ self._elsewhere))

    def points(self, turn: Turn, gate: Gate | None, part: str) -> float:
        """At the parking part, only those of the policies that name `part`."""
        mask = self._of_part[part][turn.id] if self._of_part else self._of_turn[turn.id]
        mask &= self._naming_parts if part == "parking" else mask
        mask &= (self._of_gate[gate.id] if gate else 0) ^ self._elsewhere
        if (mask := mask & self._with_effects(("avoid", "prefer"))) not in self._points:
            self._points[mask] = sum(policy.amount for policy in self._members(mask))
        return self._points[mask]

    def _concerning(self, turn: Turn, effects: tuple[str, ...]) -> int:
        policies = self._of_turn[turn.id]
        if policies & self._naming_parts:
            policies = reduce(or_, (self._of_part[part][turn.id] for part in names_in(turn)))
        return policies and policies & self._with_effects(effects)

    def _with_effects(self, effects: tuple[str, ...]) -> int:
        if effects not in self._of_effects:
            self._of_effects[effects] = sum(self._of_effect.get(effect, 0) for effect in effects)
        return self._of_effects[effects]

    def _members(self, mask: int) -> Iterator[ResolvedPolicy]:
        return map(self.all.__getitem__, bits(mask)) if mask else iter(())


def policies_of(request: Request) -> Policies:
    """For a request that has been through `as_planned`. Resolved once and kept on it, as a cached property would be."""
    kept = vars(request)
    if "_policies" not in kept:
        kept["_policies"] = Policies(request)
    policies: Policies = kept["_policies"]
    return policies


def bits(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def mask_of(flags: bytes) -> int:
    """The first flag is the lowest bit."""
    return int(flags.translate(_DIGITS)[::-1] or b"0", 2)


def _resolved(request: Request) -> Iterator[ResolvedPolicy]:
    turns, gates = {part: selection.of_turns(request, part) for part in PARTS}, selection.of_gates(request)
    parts, count = parts_of(request), len(request.turns)
    with_parking = int.from_bytes(bytes(turn.id in parts for turn in request.turns))
    for policy in request.rules.policies:
        if names_part := any(key == "part" for key, _ in conditions(policy.turns)):
            selected = {part: int.from_bytes(turns[part].flags(policy.turns)) for part in PARTS}
        else:
            selected = dict.fromkeys(PARTS, int.from_bytes(turns["arrival"].flags(policy.turns)))
        selected["parking"] &= with_parking
        by_part = {part: flags.to_bytes(count) for part, flags in selected.items()}
        in_any = reduce(or_, selected.values()).to_bytes(count)
        its_gates, amount = gates.flags(policy.gates), _amount(policy)
        yield ResolvedPolicy(policy.name, policy.effect, amount, in_any, its_gates, by_part, names_part, policy.during)


def _amount(policy: Policy) -> float:
    return next((amount for amount in (policy.points, policy.minutes, policy.most) if amount is not None), 1)


def _by_item(items: Sequence[Turn | Gate], rows: list[bytes]) -> dict[str, int]:
    table = b"".join(rows)
    return {item.id: mask_of(table[index :: len(items)]) if rows else 0 for index, item in enumerate(items)}
