"""Finds the hard rules that cannot hold, since they name what no turn or gate has.

Such a rule would be passed over, and the plan would break it. A new request is refused for it. A live day must go on,
so there the same findings are alerts.
"""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple

from gateplan.model.aircraft.names import find_type, type_code
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import Request, Selector
from gateplan.model.texts import Values, has_wildcard
from gateplan.validation import selection
from gateplan.validation.fields import suggestion
from gateplan.validation.requests import load_request
from gateplan.validation.selectors import BUILT_IN_KEYS, conditions

HARD_EFFECTS = ("forbid", "require", "limit", "buffer")
MISTYPED = "mistyped_key"
SERVES_NO_STAND = "serves_no_stand"

_CODED_KEYS = ("airline", "origin", "destination")
_LONGEST_CODE = 4
# At this likeness, "airlines" is a slip for "airline", but "departure_terminal" is none for "departure_time".
_NEAR = 0.85
_MOST_SUGGESTED = 50


class _Fault(NamedTuple):
    message: str
    code: str = "unusable_rule"


def load_new_request(document: object) -> Request:
    """Validate a request document. Raises InvalidInput with every problem in it."""
    request = load_request(document)
    if problems := refused_rules(request, is_live=request.now is not None):
        raise InvalidInput(problems)
    return request


def refused_rules(request: Request, is_live: bool) -> list[Problem]:
    """A live day's turns and gates come and go, so only a slip for a built-in key is sure to be a fault there."""
    return [problem for problem in unusable_rules(request) if problem.code == MISTYPED or not is_live]


def unusable_rules(request: Request) -> Iterator[Problem]:
    known = {"turns": _Known("turns", request), "gates": _Known("gates", request)}
    for index, policy in enumerate(request.rules.policies):
        if policy.effect not in HARD_EFFECTS:
            continue
        for kind, selector in (("turns", policy.turns), ("gates", policy.gates)):
            for fault in known[kind].faults_of(selector):
                yield Problem(("rules", "policies", index, kind), fault.message, policy.name, code=fault.code)
    yield from unusable_facilities(request)
    # A gate that asks for what no turn has stays empty, which is safe, and right for a cargo stand on most days.
    first_to_ask = {key: index for index, gate in reversed(list(enumerate(request.gates))) for key in gate.accepts}
    for key, index in first_to_ask.items():
        if slip := known["turns"].slip(key, ("airline", "aircraft")):
            yield Problem(("gates", index, "accepts"), slip.message, request.gates[index].id, code=slip.code)
    if request.rules.lanes == "hard":
        yield from _lanes_spelled_twice(request)


def unusable_facilities(request: Request) -> Iterator[Problem]:
    """One that takes none of today's turns is no fault, but the stands are all there."""
    if not request.facilities:
        return
    known, gates = {"turns": _Known("turns", request), "gates": _Known("gates", request)}, selection.of_gates(request)
    for index, facility in enumerate(request.facilities):
        faults = list(known["gates"].faults_of(facility.gates))
        if 1 not in gates.flags(facility.gates):
            message = " ".join(["It serves no stand.", *(fault.message for fault in faults[:1])])
            faults = [_Fault(message, SERVES_NO_STAND)]
        for fault in faults:
            yield Problem(("facilities", index, "gates"), fault.message, facility.id, code=fault.code)
        for fault in known["turns"].faults_of(facility.turns):
            yield Problem(("facilities", index, "turns"), fault.message, facility.id, code=fault.code)
    for kind, need in request.rules.facilities.items():
        for fault in known["turns"].faults_of(need.turns) if kind in request.needs else ():
            yield Problem(("rules", "facilities", kind, "turns"), fault.message, kind, code=fault.code)


def _lanes_spelled_twice(request: Request) -> Iterator[Problem]:
    """They would count as two lanes, and two aircraft could meet in the one."""
    spellings: dict[str, str] = {}
    for index, gate in enumerate(request.gates):
        for lane in gate.lanes + gate.lanes_in + gate.lanes_out:
            if (other := spellings.setdefault(lane.strip().casefold(), lane)) != lane:
                message = f"The lanes {other!r} and {lane!r} differ only in case or spaces. Spell one lane one way."
                yield Problem(("gates", index, "lanes"), message, gate.id, code="unusable_rule")


class _Known:
    """What the turns or the gates of a request have."""

    def __init__(self, kind: str, request: Request) -> None:
        self._kind, self._one, self._request = kind, kind[:-1], request
        self._items: Sequence[Any] = getattr(request, kind)
        self._attributes = set().union(*(item.attributes for item in self._items))
        self._values: dict[str, tuple[set[str], Values]] = {}

    def faults_of(self, selector: Selector) -> Iterator[_Fault]:
        for key, condition in conditions(selector):
            if fault := self.slip(key, BUILT_IN_KEYS[self._kind]) or self._fault_of(key, condition):
                yield fault

    def slip(self, key: str, built_in: Sequence[str]) -> _Fault | None:
        if key in built_in or key in self._attributes:
            return None
        meant = get_close_matches(key.lower()[:60], built_in, n=1, cutoff=_NEAR)
        message = f"No {self._one} has the attribute {key!r}."
        return _Fault(f"{message} Did you mean {meant[0]!r}?", MISTYPED) if meant else None

    def _fault_of(self, key: str, condition: Any) -> _Fault | None:
        if key == "size":
            return None if any(item.size is not None for item in self._items) else self._lacking(key)
        if key == "passengers" and self._kind == "turns":
            return None if any(turn.passengers for turn in self._items) else self._lacking(key)
        if key in BUILT_IN_KEYS[self._kind] and key not in ("id", "zone", "lanes", "airline", "aircraft"):
            return None
        if not self._of(key)[0]:
            return self._lacking(key)
        return self._unknown_to_gates(key, condition) if self._kind == "gates" else self._foreign(key, condition)

    def _of(self, key: str) -> tuple[set[str], Values]:
        if key not in self._values:
            texts = {item.id if key == "id" else item.value_of(key) for item in self._items} - {None}
            if (self._kind, key) == ("gates", "lanes"):
                texts = {lane for gate in self._items for lane in gate.way_in | gate.way_out}
            self._values[key] = texts, Values(key, texts)
        return self._values[key]

    def _lacking(self, key: str) -> _Fault:
        hint = suggestion(key, sorted({*self._attributes, *BUILT_IN_KEYS[self._kind]} - {key})[:_MOST_SUGGESTED])
        advice = f"Give the {self._kind} their {key}, as a column or in the request, or take the rule out."
        if key in BUILT_IN_KEYS[self._kind]:
            return _Fault(f"No {self._one} has its {key}, so the rule cannot be held. {advice}")
        return _Fault(f"No {self._one} has the attribute {key!r}, so the rule cannot be held.{hint} {advice}")

    def _unknown_to_gates(self, key: str, texts: Sequence[str]) -> _Fault | None:
        """Unlike the turns, the gates are all there. So each id must be one, and any other list must select one."""
        present, values = self._of(key)
        unknown = [text for text in texts if key == "id" and not has_wildcard(text) and not values.listed_in([text])]
        if not unknown and values.selected_by(texts):
            return None
        text = (unknown or texts)[0]
        return _Fault(f"No gate has the {key} {text!r}.{suggestion(text, sorted(present)[:_MOST_SUGGESTED])}")

    def _foreign(self, key: str, texts: Sequence[str]) -> _Fault | None:
        """A value that no turn has today is no fault, unless none could have it."""
        present, values = self._of(key)
        absent = [text for text in texts if not has_wildcard(text)]
        if key == "aircraft":
            for text in absent:
                is_known = find_type(text) or type_code(text) in self._request.rules.aircraft_sizes
                if not is_known and not values.listed_in([text]):
                    advice = "Give its IATA or ICAO code, or add it to rules.aircraft_sizes."
                    return _Fault(f"The aircraft type {text!r} is unknown, and no turn has it. {advice}")
        elif key in _CODED_KEYS and len(absent) == len(texts) and _forms(texts).isdisjoint(_forms(present)):
            return _Fault(f"{texts[0]!r} is not written as the turns' {key} is, such as {min(present)!r}.")
        return None


def _forms(texts: Sequence[str] | set[str]) -> set[int]:
    """IATA codes, ICAO codes and names differ in length."""
    return {min(len(text.strip()), _LONGEST_CODE + 1) for text in texts}
