"""Builds a Request from a document, with every check that spans several fields.

Each step works on whatever the steps before it could read, so that all problems come at once.
"""

from collections.abc import Collection, Iterator
from datetime import UTC, timedelta, tzinfo
from itertools import chain, islice
from operator import itemgetter
from zoneinfo import ZoneInfo

from gateplan.model import limits
from gateplan.model.aircraft.names import type_code
from gateplan.model.aircraft.sizes import Size, aircraft_size, is_mixed_family, size_of_span
from gateplan.model.alerts import Alert, pin_released
from gateplan.model.delays import DelayCurve
from gateplan.model.dimensions import excess
from gateplan.model.errors import InvalidInput, Path
from gateplan.model.parking import Parked, Parking, clashes, in_order
from gateplan.model.presets import DEFAULT_PRESET, PRESETS
from gateplan.model.request import (
    Closure,
    Conflict,
    Gate,
    Policy,
    Request,
    Rules,
    SolverSettings,
    Tow,
    Turn,
    Weights,
    Window,
)
from gateplan.model.times import period
from gateplan.validation.documents import load_fields, problem_at
from gateplan.validation.facilities import built_facility, built_needs, facility_faults, turn_facility_faults
from gateplan.validation.facts import (
    ARRIVED,
    StandNames,
    actual_times,
    implied_now,
    localise_period,
    localise_times,
    localise_turn,
    named_stands,
    set_state,
    time_order_faults,
)
from gateplan.validation.rule_schemas import built_towing, window_fields
from gateplan.validation.schemas import RequestSchema
from gateplan.validation.tows_and_lanes import (
    Faults,
    Fields,
    lane_faults,
    previous_places,
    previous_stay_faults,
    without_parts,
)
from gateplan.validation.transfers import built_transfers, built_walks, walk_faults

_MOST_PIN_CLASHES = 1_000
_SCHEMA = RequestSchema()
_SIZING_FIELDS = ("size", "aircraft", "wingspan", "state")


def load_request(document: object, *, replanning: bool = False, new_pins: Collection[str] = ()) -> Request:
    """Pins that overlap are an error. A re-plan releases the later one instead, unless either is in `new_pins`.

    So does any request with a `now`, as its times are those of a live day. Only a re-plan drops the old warnings.
    A `Turn` may stand in place of a turn's document. Its fields are then taken to have the right shape.
    """
    fields, problems = load_fields(_SCHEMA, document)
    draft = _Draft(_given(fields), {problem.path for problem in problems})
    # Lazy, so that no step runs past the limit on problems, where the fields are incomplete.
    further = (
        problem_at(document, path, message, code)
        for code, faults in draft.checks(replanning, new_pins)
        for path, message in faults
    )
    if (refused := InvalidInput(chain(problems, further))).problems:
        raise refused
    if replanning:
        draft.fields |= {"warnings": (), "alerts": ()}
    if replanning or "now" in draft.fields:
        draft.release_overlaps()
    return draft.build()


def _given(fields: Fields | None) -> Fields:
    """Null stands for a field that is left out."""
    return {key: value for key, value in (fields or {}).items() if value is not None}


class _Draft:
    """The readable fields of a request. A check passes over what is missing: that is reported already."""

    def __init__(self, fields: Fields, refused: set[Path]) -> None:
        self.fields, self.refused = fields, refused
        self.turns = [_given(turn) for turn in fields.get("turns", ())]
        self.gates = [_given(gate) for gate in fields.get("gates", ())]
        self.facilities = [_given(facility) for facility in fields.get("facilities", ())]
        self.rules = _given(fields.get("rules"))
        self.conflicts = [_given(conflict) for conflict in self.rules.get("conflicts", ())]
        self.gate_by_id = {gate["id"]: gate for gate in self.gates if "id" in gate}
        self.overrides = {type_code(code): size for code, size in self.rules.get("aircraft_sizes", {}).items()}
        self.pinned: dict[str, tuple[Turn, int]] = {}
        self.unknown_stands: dict[str, Gate] = {}
        self.released: list[Alert] = []

    def checks(self, replanning: bool, new_pins: Collection[str]) -> Iterator[tuple[str, Faults]]:
        """Each with the code of its problems. One must have run to its end before the next is taken."""
        yield "duplicate_id", self.check_ids()
        yield "bad_time", self.check_times()
        yield "span_too_long", self.check_span()
        yield "too_many", self.find_stands()
        yield "unknown_size", self.look_up_sizes()
        yield "bad_conflict", self.check_conflicts()
        yield "bad_pin", self.check_pins()
        yield "bad_walk", walk_faults(self.fields, self.refused)
        strict_pins = new_pins if replanning or "now" in self.fields else None
        yield "bad_pin", self.check_pinned_parts(strict_pins)
        yield "bad_lane", lane_faults(self.gates)
        yield "bad_facility", self.check_facilities()
        if ("facilities",) not in self.refused:
            yield "bad_pin", turn_facility_faults(self.turns, self.facilities)
        if strict_pins is None or strict_pins:
            yield "pins_overlap", self.check_overlaps(strict_pins)

    def check_ids(self) -> Faults:
        for kind, items in (("turns", self.turns), ("gates", self.gates)):
            first: dict[str, int] = {}
            for index, item in enumerate(items):
                if "id" in item and first.setdefault(item["id"], index) != index:
                    yield (kind, index, "id"), f"Duplicate id: {kind}[{first[item['id']]}] has it too."

    @property
    def zone(self) -> tzinfo:
        return ZoneInfo(self.fields["timezone"]) if "timezone" in self.fields else UTC

    def check_facilities(self) -> Faults:
        is_readable = all(path[:2] not in (("rules",), ("rules", "facilities")) for path in self.refused)
        return facility_faults(self.facilities, self.rules.get("facilities", ()) if is_readable else None, self.zone)

    def check_times(self) -> Faults:
        zone = self.zone
        yield from localise_times(self.fields, (), ("now",), zone)
        for index, turn in enumerate(self.turns):
            yield from localise_turn(turn, ("turns", index), zone)
            set_state(turn)
            yield from time_order_faults(turn, ("turns", index))
            if "previous_stays" in turn:
                yield from previous_stay_faults(turn, ("turns", index))
        for index, gate in enumerate(self.gates):
            for place, closure in enumerate(gate.get("closures", ())):
                yield from localise_period(closure or {}, ("gates", index, "closures", place), zone)
        if "now" not in self.fields and (now := implied_now(self.turns)):
            self.fields["now"] = now

    def check_span(self) -> Faults:
        whole = [turn for turn in self.turns if "id" in turn and "arrival" in turn and "departure" in turn]
        times = [(turn[way], turn["id"]) for turn in whole for way in ("arrival", "departure")]
        times += [(time, turn["id"]) for turn in whole if "state" in turn for time in actual_times(turn)]
        if not times:
            return
        (start, first), (end, last) = min(times, key=itemgetter(0)), max(times, key=itemgetter(0))
        if end - start > timedelta(days=limits.MAX_DAYS):
            span = f"from {first} on {start:%Y-%m-%d} to {last} on {end:%Y-%m-%d}"
            yield ("turns",), f"The turns span more than {limits.MAX_DAYS} days: {span}."

    def find_stands(self) -> Faults:
        """An aircraft stays where it is reported. If no gate has that name, one is added that is out of use."""
        names = StandNames(self.gate_by_id)
        for index, turn in enumerate(self.turns):
            for holder, key in named_stands(turn) if turn.get("state") in ARRIVED else ():
                stand = holder[key] = str(names.spelled(holder[key]))
                if stand in self.gate_by_id or stand in self.unknown_stands:
                    continue
                if len(self.gates) + len(self.unknown_stands) < limits.MAX_GATES:
                    self.unknown_stands[stand] = Gate(stand, out_of_use=True)
                else:
                    message = f"The stand {stand!r} is unknown, and there are {limits.MAX_GATES:,} gates already."
                    yield ("turns", index, "actual_tows" if key == "gate" else key), message

    def look_up_sizes(self) -> Faults:
        limited = set().union(*self.gates)
        sized = {"size", "max_wingspan"} & limited or any(any(c.get("from_sizes", ())) for c in self.conflicts)
        for index, turn in enumerate(self.turns):
            if "size" in turn or not turn or {("turns", index, key) for key in _SIZING_FIELDS} & self.refused:
                continue
            needed = turn.get("state") not in ARRIVED and (sized or ("max_length" in limited and "length" not in turn))
            if (size := aircraft_size(turn.get("aircraft", ""), self.overrides)) is not None:
                turn["size"] = size
            elif "wingspan" in turn:
                turn["size"] = size_of_span(turn["wingspan"])
            elif needed and turn.get("aircraft"):
                hint = "Give the turn a size, or add the type to rules.aircraft_sizes."
                cause = f"Unknown aircraft type {turn['aircraft']!r}."
                if is_mixed_family(turn["aircraft"]):
                    cause = f"The type {turn['aircraft']!r} stands for aircraft of several sizes."
                yield ("turns", index, "aircraft"), f"{cause} {hint}"
            elif needed:
                yield (
                    ("turns", index, "size"),
                    "Gates or conflicts have sizes, so the turn needs a size or an aircraft.",
                )

    def check_conflicts(self) -> Faults:
        for index, conflict in enumerate(self.conflicts):
            gates = [gate for gate in conflict.get("gates", ()) if gate is not None]
            for gate in dict.fromkeys(gates):
                if self.gate_by_id and gate not in self.gate_by_id:
                    message = f"The conflict between {' and '.join(gates)} names an unknown gate, {gate!r}."
                    yield ("rules", "conflicts", index, "gates"), message
            if len(set(gates)) < len(gates):
                yield ("rules", "conflicts", index, "gates"), f"Gate {gates[0]} cannot conflict with itself."

    def check_pins(self) -> Faults:
        for index, turn in enumerate(self.turns):
            if "previous_gate" in turn and turn.get("previous_apron"):
                yield ("turns", index, "previous_apron"), "The turn has a previous_gate, so it was not on the apron."
            if "pinned_gate" not in turn or not self.gate_by_id:
                continue
            if fault := self._unfit(turn, turn["pinned_gate"]):
                yield ("turns", index, "pinned_gate"), fault
            elif turn.get("state") not in ARRIVED and {"id", "arrival", "departure"} <= turn.keys():
                self.pinned[turn["id"]] = Turn(**turn), index

    def check_pinned_parts(self, only: Collection[str] | None) -> Faults:
        """On a live day a turn may have become too short for its parts. It is then released, with a warning."""
        is_readable = all(path[:2] not in (("rules",), ("rules", "towing")) for path in self.refused)
        for index, turn in enumerate(self.turns):
            if not (pins := _given(turn.pop("pinned_parts", None))):
                continue
            turn["pinned_parts"], path = pins, ("turns", index, "pinned_parts")
            is_strict = is_readable and (only is None or turn.get("id") in only) and not turn.get("previous_stays")
            if "pinned_gate" in turn:
                yield path, "The turn has a pinned_gate, which pins all of it."
            elif is_strict and (cause := without_parts(turn, self.rules.get("towing"))):
                yield path, cause
            for part, gate in pins.items():
                if self.gate_by_id and (fault := self._unfit(turn, gate)):
                    yield (*path, part), fault

    def _unfit(self, turn: Fields, gate_id: str) -> str | None:
        """Why the turn cannot be pinned there."""
        if (gate := self.gate_by_id.get(gate_id)) is None:
            return f"Pinned to an unknown gate, {gate_id!r}."
        if turn.get("state") in ARRIVED:
            return None  # Where it stands is a fact, whatever the rules say.
        if gate.get("out_of_use"):
            return f"Pinned to gate {gate_id}, which is out of use."
        if turn.get("size", Size.A) > gate.get("size", Size.F):
            return f"Size {turn['size'].name} is too large for gate {gate_id}, of size {gate['size'].name}."
        if {"id", "arrival", "departure"} <= turn.keys() and (cause := excess(Turn(**turn), Gate(**gate))):
            return f"Too large for gate {gate_id}: {cause}."
        return None

    def check_overlaps(self, only: Collection[str] | None) -> Faults:
        overlaps = clashes(self._pins(), self._whole_conflicts(), timedelta())
        for earlier, later in islice(overlaps, _MOST_PIN_CLASHES):
            if only is None or earlier[0].id in only or later[0].id in only:
                yield ("turns", self.pinned[later[0].id][1], "pinned_gate"), _overlap(earlier, later)

    def release_overlaps(self) -> None:
        parking = Parking(self._whole_conflicts(), timedelta())
        for turn, gate in self._pins():
            if earlier := next(parking.in_the_way(turn, gate), None):
                del self.turns[self.pinned[turn.id][1]]["pinned_gate"]
                warning = f"{turn.id} is released from its pin. {_overlap(earlier, (turn, gate))}"
                self.released.append(pin_released(warning[: limits.MAX_TEXT_LENGTH], turn.id, gate))
            else:
                parking.park(turn, gate)

    def _pins(self) -> list[Parked]:
        turns = sorted((turn for turn, _ in self.pinned.values()), key=in_order)
        return [(turn, str(turn.pinned_gate)) for turn in turns]

    def _whole_conflicts(self) -> tuple[Conflict, ...]:
        whole = (c for c in self.conflicts if "gates" in c and None not in (*c["gates"], *c.get("from_sizes", ())))
        return tuple(Conflict(**conflict) for conflict in whole)

    def build(self) -> Request:
        for gate in self.gates:
            gate["closures"] = tuple(Closure(**closure) for closure in gate.get("closures", ()))
        self.rules |= {"conflicts": self._whole_conflicts(), "aircraft_sizes": self.overrides}
        for turn in self.turns:
            if turn.get("previous_stays"):
                turn |= previous_places(turn)
            if "actual_tows" in turn:
                turn["actual_tows"] = tuple(Tow(**tow) for tow in sorted(turn["actual_tows"], key=itemgetter("time")))
        if "towing" in self.rules:
            self.rules["towing"] = built_towing(self.rules["towing"])
        if "facilities" in self.rules:
            self.rules["facilities"] = built_needs(self.rules["facilities"])
        self.rules["policies"] = tuple(
            _built_policy(policy, number) for number, policy in enumerate(self.rules.get("policies", ()), 1)
        )
        if isinstance(self.rules.get("delays"), dict):
            self.rules["delays"] = DelayCurve(**self.rules["delays"])
        self.rules["walks"] = built_walks(self.rules.get("walks", ()))
        preset = PRESETS[self.fields.setdefault("preset", DEFAULT_PRESET)]
        parts: Fields = {
            "turns": tuple(Turn(**turn) for turn in self.turns),
            "gates": (*(Gate(**gate) for gate in self.gates), *self.unknown_stands.values()),
            "facilities": tuple(map(built_facility, self.facilities)),
            "alerts": (*(Alert(**_given(alert)) for alert in self.fields.get("alerts", ())), *self.released),
            "transfers": built_transfers(self.fields.get("transfers", ())),
            "rules": Rules(**preset["rules"] | self.rules),
            "weights": Weights(**preset["weights"] | _given(self.fields.get("weights"))),
            "solver": SolverSettings(**_given(self.fields.get("solver"))),
        }
        return Request(**self.fields | parts)


def _built_policy(policy: Fields, number: int) -> Policy:
    during = tuple(Window(**window_fields(window)) for window in policy.get("during") or ())
    return Policy(**_given(policy | {"name": policy.get("name") or f"Policy {number}", "during": during}))


def _overlap(first: Parked, second: Parked) -> str:
    (earlier, its_gate), (later, gate) = first, second
    return (
        f"Pins overlap: {later.id} at {gate} ({period(later.arrival, later.departure)}) and {earlier.id} at "
        f"{its_gate} ({period(earlier.arrival, earlier.departure)})"
        + ("." if gate == its_gate else ", gates that conflict.")
    )
