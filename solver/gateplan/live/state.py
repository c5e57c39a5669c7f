"""All that the updates so far have said, and that the next plan is made from."""

import copy
import hashlib
import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta, tzinfo
from typing import Any, NamedTuple

from gateplan.formats.reading.period import moment_of, zone_named
from gateplan.live.documents import Document
from gateplan.live.facilities import FacilityChanges
from gateplan.live.gates import GateChanges
from gateplan.live.problems import LastingProblem, Problems
from gateplan.live.setup import Live, request_part
from gateplan.model.aircraft.sizes import Size
from gateplan.model.documents import plain
from gateplan.model.request import TURN_TIMES, Closure, Stay, Tow, Turn
from gateplan.validation.facts import StandNames
from gateplan.validation.plans import after_plan, load_placements
from gateplan.validation.reports import Circumstances

# A turn that is expected for this long after it should have left will not come.
_GIVEN_UP = timedelta(hours=24)
_time = datetime.fromisoformat


class Rest(NamedTuple):
    """What a slice of a state knows of the whole."""

    turns: Mapping[str, Turn]
    """All, as they were when it was cut."""
    fed: Collection[str]
    """Those of the slice's turns that came from AIDX, and whose legs it does not have."""


@dataclass
class State:
    """The documents in it are only ever replaced, never changed, so a state may share them with its stored form."""

    code: str
    setup: Document
    admin_setup: str = ""
    """The digest of the set-up as an admin last left it."""
    given_now: datetime | None = None
    """The latest `now` that an update or the clock gave."""
    inferred_now: datetime | None = None
    """The latest actual time that has been reported since then, by an update without a `now`."""
    turns: dict[str, Turn] = field(default_factory=dict)
    """By id. Each is valid in itself, and has its published place as its previous one."""
    transfers: list[Document] = field(default_factory=list)
    pinned_by: dict[str, str] = field(default_factory=dict)
    """Who pinned a turn, by its id. Files do not touch these pins."""
    pinned_despite: dict[str, tuple[Closure, ...]] = field(default_factory=dict)
    """The closures that a turn's pin met when it was set. Any other releases it."""
    facts_in_files: dict[str, Document] = field(default_factory=dict)
    """What files last said had happened to a turn. Saying it again is no news, so a file that lags undoes nothing."""
    gates: GateChanges = field(default_factory=GateChanges)
    facilities: FacilityChanges = field(default_factory=FacilityChanges)
    facilities_pinned_despite: dict[str, tuple[Closure, ...]] = field(default_factory=dict)
    """As `pinned_despite`."""
    problems: Problems = field(default_factory=Problems)
    legs: dict[str, list[Any]] = field(default_factory=dict)
    """What AIDX has said of each leg."""
    from_legs: dict[str, Document] = field(default_factory=dict)
    """What the legs last came to; see feed.py."""
    places: dict[str, list[str | None]] = field(default_factory=dict)
    """Where the published plan has each turn."""
    edited_by: dict[str, Document] = field(default_factory=dict)
    """By turn and field, who last set it in a change, and to what."""
    decided_by: dict[str, str] = field(default_factory=dict)
    """Who last set each stand, closure, policy and setting; see decisions.py."""
    acknowledged: list[Document] = field(default_factory=list)
    scales: dict[str, float] = field(default_factory=dict)
    """Those of the published plan's means and terms, if it may be re-planned in windows."""
    population: list[list[float]] = field(default_factory=list)
    """The search's settings as the last plan left them. The next search starts from them."""
    rest: Rest | None = None
    """If this is only a slice. It is not stored."""

    @classmethod
    def first(cls, code: str, setup: Document) -> "State":
        return cls(code, setup, digest(setup))

    @classmethod
    def from_dict(cls, document: Document) -> "State":
        """Of what `to_dict` gave, which is not validated again."""
        facilities = document.get("facilities", {})
        typed: Document = {
            "given_now": document["given_now"] and _time(document["given_now"]),
            "inferred_now": document["inferred_now"] and _time(document["inferred_now"]),
            "turns": {turn["id"]: stored_turn(turn) for turn in document["turns"]},
            "pinned_despite": _stored_closures(document["pinned_despite"]),
            "facilities": FacilityChanges(**{name: tuple(entries) for name, entries in facilities.items()}),
            "facilities_pinned_despite": _stored_closures(document.get("facilities_pinned_despite", {})),
            "gates": GateChanges(**document["gates"]),
            "problems": Problems([LastingProblem(**problem) for problem in document["problems"]]),
        }
        return cls(**document | typed).copy()

    def to_dict(self) -> Document:
        return {name: value for name, value in vars(self).items() if name != "rest"} | {
            "given_now": self.given_now and self.given_now.isoformat(),
            "inferred_now": self.inferred_now and self.inferred_now.isoformat(),
            "turns": plain(list(self.turns.values())),
            "pinned_despite": plain(self.pinned_despite),
            "gates": vars(self.gates),
            "facilities": plain(vars(self.facilities)),
            "facilities_pinned_despite": plain(self.facilities_pinned_despite),
            "problems": [vars(problem) for problem in self.problems.listed],
        }

    def copy(self) -> "State":
        """One that can be changed without changing this one."""
        mappings: Document = {name: dict(value) for name, value in vars(self).items() if isinstance(value, dict)}
        return replace(self, **mappings, gates=self.gates.copy(), problems=copy.copy(self.problems))

    def knows(self, name: str) -> bool:
        return name in self.turns or bool(self.rest and name in self.rest.turns)

    @property
    def live(self) -> Live:
        return Live.of(self.setup)

    @property
    def airport(self) -> str:
        """As legs name it."""
        return str(self.setup.get("airport", self.code)).strip().upper()

    @property
    def zone(self) -> tzinfo:
        return zone_named(self.setup.get("timezone"))

    @property
    def stated_now(self) -> datetime | None:
        """As an update, the clock or the set-up gave it."""
        if self.given_now or not self.setup.get("now"):
            return self.given_now
        return moment_of(self.setup["now"], self.zone)

    @property
    def now(self) -> datetime | None:
        return self.inferred_now or self.stated_now

    def standing(self) -> Document:
        """The request without its turns. It has the removed gates that an aircraft has stood on."""
        document: Document = {"airport": self.code} | request_part(self.setup)
        document |= {"turns": [], "now": self.now and self.now.isoformat()}
        in_use = {stand for turn in self.turns.values() for stand in turn.stands_used} if self.gates.removed else ()
        return self.facilities.applied_to(self.gates.applied_to(document, in_use))

    def circumstances(self, *, now_is_current: bool) -> Circumstances:
        has_towing = (self.setup.get("rules") or {}).get("towing") is not None
        names = [*(gate["id"] for gate in self.setup["gates"]), *self.gates.patches, *self.gates.former]
        return Circumstances(self.now, now_is_current, has_towing, StandNames(names))

    def is_parked_by_the_clock(self, turn: Turn, now: datetime | None) -> bool:
        """A turn without a state counts as on block once its time has come."""
        return turn.state is None and now is not None and turn.arrival <= now and turn.id in self.places

    def start_from(self, assignments: list[Document], but: Collection[str] = ()) -> None:
        """Make these the turns' previous places."""
        now = self.now
        for placement in load_placements(assignments, self.zone):
            if placement.turn in self.turns and placement.turn not in but:
                self.turns[placement.turn] = after_plan(self.turns[placement.turn], placement, now)

    def learn_from(self, result: Document) -> None:
        self.population = result["solver"].get("population") or self.population

    def remove(self, names: Collection[str]) -> None:
        """Their transfers stay, for the plan to warn of, and count again if the turns come back."""
        for name in names:
            for by_id in (self.turns, self.pinned_by, self.pinned_despite, self.facts_in_files, self.edited_by):
                by_id.pop(name, None)
            self.facilities_pinned_despite.pop(name, None)
        self.problems.mend("turns", dict.fromkeys(names))

    def horizon(self, now: datetime) -> datetime:
        return now - timedelta(hours=self.live.keep_hours)


def drops_out(turn: Turn, horizon: datetime) -> bool:
    if turn.state == "expected":
        horizon -= _GIVEN_UP
    return turn.state != "on_block" and (turn.actual_departure or max(turn.arrival, turn.departure)) < horizon


def digest(document: object) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()[:16]


def stored_turn(document: Document) -> Turn:
    fields: Document = document | {name: _time(document[name]) for name in TURN_TIMES if name in document}
    if "size" in fields:
        fields["size"] = Size[fields["size"]]
    for name in fields.keys() & {"preferred_gates", "usual_gates"}:
        fields[name] = tuple(fields[name])
    if "previous_stays" in fields:
        stays = fields["previous_stays"]
        fields["previous_stays"] = tuple(Stay(one["gate"], _time(one["start"]), _time(one["end"])) for one in stays)
    if "actual_tows" in fields:
        fields["actual_tows"] = tuple(Tow(_time(one["time"]), one["gate"]) for one in fields["actual_tows"])
    return Turn(**fields)


def _stored_closures(by_turn: Document) -> dict[str, tuple[Closure, ...]]:
    return {name: tuple(map(_stored_closure, closures)) for name, closures in by_turn.items()}


def _stored_closure(document: Document) -> Closure:
    return Closure(_time(document["start"]), _time(document["end"]))
