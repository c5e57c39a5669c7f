"""Why one turn is where a plan has it, and what speaks against every other place."""

from collections.abc import Iterator, Sequence

from gateplan.explanations.facilities import FacilitiesOfTurn
from gateplan.explanations.reasons import Reasons
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import PARTS, Gate, Request, Turn
from gateplan.model.result import Alternative, Explanation, Reason, Violation
from gateplan.scoring.hard_rules import broken_pins, is_overridden, misplaced_parts
from gateplan.scoring.objective.terms import MoveCosts
from gateplan.scoring.parts import Places, id_of, parts_of
from gateplan.scoring.pins.holding import Pins, find_pins
from gateplan.scoring.placements import read_plan, why_whole
from gateplan.scoring.plan import Plan
from gateplan.scoring.rules.occupancy import occupancy_of
from gateplan.scoring.wording import place
from gateplan.validation.fields import shown, suggestion


def explain(request: Request, assignments: object, turn: str, parts: Sequence[str] = ()) -> Explanation:
    """For the turn of this id, in a plan that is read as `check` reads it.

    The alternatives are the other gates in the request's order, and then the apron. Each moves the whole turn there
    or, if `parts` are named, only those.
    """
    plan, _ = read_plan(request, assignments)
    return explain_in(plan, find_pins(plan.request), turn, parts)


def explain_in(plan: Plan, pins: Pins, turn: str, parts: Sequence[str] = ()) -> Explanation:
    for candidate, places in zip(plan.request.turns, plan.places, strict=True):
        if candidate.id == turn:
            return _Explainer(plan, pins, candidate, places, _asked(plan, candidate, parts)).explanation()
    hint = suggestion(str(turn), [candidate.id for candidate in plan.request.turns[:1000]])
    raise InvalidInput([Problem(("turn",), f"The request has no turn {shown(turn)}.{hint}")])


def _asked(plan: Plan, turn: Turn, parts: Sequence[str]) -> tuple[str, ...]:
    parts = (parts,) if isinstance(parts, str) else parts
    for part in parts:
        if part not in PARTS:
            raise InvalidInput([Problem(("parts",), f"Must be among {', '.join(PARTS)}, not {shown(part)}.")])
    if parts and turn.id not in parts_of(plan.request):
        raise InvalidInput([Problem(("parts",), f"{turn.id} has no parts: {why_whole(plan.request, turn)}.")])
    return tuple(part for part in PARTS if part in parts)


class _Explainer:
    def __init__(self, plan: Plan, pins: Pins, turn: Turn, places: Places, parts: tuple[str, ...]) -> None:
        self._plan, self._turn, self._places, self._parts = plan, turn, places, parts
        self._moving = [index for index, part in enumerate(PARTS) if not parts or part in parts]
        self._gate = places[self._moving[0]]
        self._pins, self._costs = pins, MoveCosts(plan)
        self._facilities = FacilitiesOfTurn(plan, turn)
        self._occupancy = occupancy_of(plan)
        self._occupancy.leave(plan.stays_of(turn, places))

    def explanation(self) -> Explanation:
        gates = (gate for gate in (*self._plan.request.gates, None) if self._moved_to(gate) != self._places)
        alternatives = tuple(map(self._alternative, gates))
        stays = self._plan.towed_stays(self._turn, self._places)
        return Explanation(
            self._turn.id,
            id_of(self._gate),
            self._with_wait(self._reason(alternatives)),
            alternatives,
            stays,
            self._parts,
            self._facilities.choices(),
        )

    def _with_wait(self, reason: Reason) -> Reason:
        if wait := self._plan.waits.get(self._turn.id):
            return Reason(reason.code, f"It waits {wait} min for gate {id_of(self._places[0])}. {reason.message}")
        return reason

    def _moved_to(self, gate: Gate | None) -> Places:
        arrival, parking, departure = (gate if i in self._moving else own for i, own in enumerate(self._places))
        return arrival, parking, departure

    def _alternative(self, gate: Gate | None) -> Alternative:
        places = self._moved_to(gate)
        priority = self._plan.policies.priority[self._turn.id] * (any(self._places) - any(places))
        if obstacles := self._obstacles(places):
            return Alternative(id_of(gate), obstacles, None, {}, priority)
        terms = self._costs.by_term(self._turn, self._places, places)
        return Alternative(id_of(gate), (), float(sum(terms.values())), terms, priority)

    def _obstacles(self, places: Places) -> tuple[Violation, ...]:
        pins = [
            Violation("pin", pin.turns, pin.gates, self._held(*pin.parts), parts=pin.parts)
            for pin in broken_pins(self._turn.id, places, self._pins)
        ]
        faults = (fault for fault in self._faults(places) if not is_overridden(fault, self._pins))
        # The stays of a towed turn may all meet the same obstacle.
        distinct = {(fault.message, fault.parts): fault for fault in faults}
        return (*pins, *distinct.values()) or tuple(self._facilities.obstacles(places))

    def _faults(self, places: Places) -> Iterator[Violation]:
        stays = self._plan.stays_of(self._turn, places)
        yield from misplaced_parts(stays, self._plan.request.rules.towing)
        yield from self._occupancy.violations_of(stays)

    def _held(self, part: str | None = None) -> str:
        turn, pins = self._turn.id, self._pins
        if part is None:
            return f"{turn} {pins.causes[turn]} {place(pins.gates[turn])}."
        return (
            f"The {part} of {turn} {pins.part_causes[turn, part]} {place(pins.parts[turn].gates[PARTS.index(part)])}."
        )

    def _reason(self, alternatives: tuple[Alternative, ...]) -> Reason:
        where = [id_of(gate) for gate in self._places]
        is_split = len({where[index] for index in self._moving}) > 1
        if self._gate and self._pins.gates.get(self._turn.id) == self._gate.id:
            return Reason("held", self._held())
        if held_parts := self._parts_that_hold_it(where, is_split):
            return Reason("held", " ".join(map(self._held, held_parts)))
        if broken := self._obstacles(self._places):
            stands = "towed like this" if len(set(where)) > 1 else place(where[0])
            return Reason("violation", f"It may not be {stands}. {broken[0].message}")
        if not any(self._places):
            return Reasons(self._plan, self._pins).explain(self._turn)
        return self._by_cost(alternatives, is_split)

    def _parts_that_hold_it(self, where: list[str | None], is_split: bool) -> list[str]:
        """The held parts among those that are asked about, if they leave the others no place to go."""
        pinned = self._pins.parts.get(self._turn.id)
        if pinned is None:
            return []
        held = [index for index in self._moving if pinned.held[index]]
        has_a_free_stay = is_split and held != self._moving
        is_off_its_pin = any(pinned.gates[index] != where[index] for index in held)
        return [] if has_a_free_stay or is_off_its_pin else [PARTS[index] for index in held]

    def _by_cost(self, alternatives: tuple[Alternative, ...], is_split: bool) -> Reason:
        apron_counts = self._plan.request.weights.apron is not None
        costs = {
            move.gate: move.cost
            for move in alternatives
            if move.cost is not None and (apron_counts or not move.apron_priority)
        }
        best = min(costs, key=costs.__getitem__, default=None)
        if costs and costs[best] < 0:
            return Reason("not_cheapest", f"The objective would be {-costs[best]:.3g} lower with it {place(best)}.")
        if is_split and self._turn.actual_tows:
            return Reason("towed", "It is reported to have been towed.")
        if is_split and not any(costs):
            return Reason("towed", "It is towed, as no gate is open to it for the whole time.")
        if self._parts and not costs:
            return Reason("only_gate", f"It can only be {place(id_of(self._gate))}.")
        if not any(costs) and not self._parts:
            return Reason("only_gate", f"{id_of(self._gate)} is the only gate that is open to it.")
        more = f"{costs[best]:.3g} more" if costs[best] else "the same"
        return Reason("cheapest", f"No place that is open to it costs less. It would cost {more} {place(best)}.")
