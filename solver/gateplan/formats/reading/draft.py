"""A request document on its way to validation, which remembers where each turn and gate came from."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from gateplan.formats.reading.movements import WAYS, Movement
from gateplan.formats.reading.options import ReadOptions, StatedTimes
from gateplan.formats.reading.rule_files import overlays
from gateplan.formats.reading.sources import Table
from gateplan.model import limits
from gateplan.model.aircraft.names import type_code
from gateplan.model.aircraft.sizes import Size, parse_size
from gateplan.model.errors import InvalidInput, Path, Problem
from gateplan.model.request import USUAL_NEEDS, Towing
from gateplan.validation.documents import load_fields
from gateplan.validation.overlays import overlaid
from gateplan.validation.rule_schemas import TowingSchema, built_towing


def most_of(kind: str) -> int:
    return limits.most_turns() if kind == "turns" else limits.MAX_GATES


@dataclass
class Entry:
    """A turn or a gate, as in a request document."""

    fields: Any
    place: Callable[[str | None], str]
    """Gives the spot of a field in the input, or for None that of the whole entry."""
    faults: dict[str, str] = field(default_factory=dict)
    """What the reader found wrong, by field."""
    times: StatedTimes = field(default_factory=dict)
    departure_traits: dict[str, str] = field(default_factory=dict)
    """Where a turn's legs differ, the departure's values. `fields` has the arrival's."""
    is_patched: bool = False
    """It is at fault, but kept in part, as its aircraft is on a stand."""


@dataclass
class Draft:
    document: dict[str, Any] = field(default_factory=dict)
    """All but the entries."""
    name: str | None = None
    """The file that `document` is from."""
    origins: dict[str, str] = field(default_factory=dict)
    """The files of those parts of the request, such as "rules" or "gates", that are from another."""
    entries: dict[str, list[Entry]] = field(default_factory=dict)
    """Under "turns" and "gates"."""
    unread: list[Problem] = field(default_factory=list)
    """Parts of the input that gave no entry. They are errors, unless `skip_invalid` leaves them out."""
    withdrawn: list[Movement] = field(default_factory=list)
    """Those that the input lists as cancelled or diverted."""
    local_time: str | None = None
    """Outside tables, the place of a flight's time whose offset is not that of UTC."""
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unused_tables: dict[str, str] = field(default_factory=dict)
    """By its place, the note on each table that gave neither turns nor gates."""
    facility_tables: list[Table] | None = None
    """None until they have been looked for."""
    facility_rows: list[Entry] = field(default_factory=list)
    """The document's facilities, if they are from those tables."""
    overlays: list[dict[str, Any]] | None = None
    """What the options have laid over the document."""
    first_repair: Callable[[Entry, list[Problem]], bool] | None = None
    """Is offered each turn at fault before the usual repairs, and tells whether it changed it."""

    def take_list(self, kind: str, items: list[Any], name: str) -> None:
        """Take the turns or the gates of a JSON document."""
        if len(items) > (most := most_of(kind)):
            message = f"Must have at most {most:,}, not {len(items):,}."
            raise InvalidInput([Problem((kind,), message, place=f"{name}, {kind}")])

        def place(index: int) -> Callable[[str | None], str]:
            return lambda key: f"{name}, {kind}[{index}]{f'.{key}' if key else ''}"

        self.origins[kind] = name
        self.entries[kind] = [Entry(item, place(index)) for index, item in enumerate(items)]

    def ids(self, kind: str) -> set[str]:
        named = (entry.fields.get("id") for entry in self.entries.get(kind, ()) if isinstance(entry.fields, dict))
        return {name for name in named if isinstance(name, str)}

    def rules(self) -> dict[str, Any]:
        """The rules, to add to. Where the document has something else there, validation will say so."""
        if self.document.get("rules") is None:
            self.document["rules"] = {}
        return self.document["rules"] if isinstance(self.document["rules"], dict) else {}

    def facility_events(self) -> dict[str, str]:
        """By each kind of which there is a facility, the event of its window. Validation reports what is unclear."""
        listed, needs = self.document.get("facilities"), self.rules().get("facilities")
        events = {kind: need.event for kind, need in USUAL_NEEDS.items()}
        if isinstance(needs, dict):
            events |= {kind: str(need.get("event")) for kind, need in needs.items() if isinstance(need, dict)}
        kinds = (str(one.get("kind")) for one in listed if isinstance(one, dict)) if isinstance(listed, list) else ()
        return {kind: events[kind] for kind in kinds if kind in events}

    def selecting(self) -> list[Any]:
        """All that may have selectors: policies, facilities, their needs and the towing's exceptions. Not validated."""
        rules = self.rules()
        towing, needs = (part if isinstance(part := rules.get(key), dict) else {} for key in ("towing", "facilities"))
        lists = rules.get("policies"), self.document.get("facilities"), towing.get("exceptions"), [*needs.values()]
        return [towing, *(entry for entries in lists if isinstance(entries, list) for entry in entries)]

    def aircraft_sizes(self) -> dict[str, Size]:
        """Those of the rules that can be read. Validation reports the rest."""
        given = self.rules().get("aircraft_sizes")
        pairs = given.items() if isinstance(given, dict) else ()
        return {type_code(code): size for code, word in pairs if (size := parse_size(str(word))) is not None}

    @property
    def has_towing(self) -> bool:
        return isinstance(rules := self.document.get("rules"), dict) and rules.get("towing") is not None

    def towing(self) -> Towing | None:
        """The usual values stand in for faulty ones, which validation reports."""
        if not self.has_towing:
            return None
        given, problems = load_fields(TowingSchema(), self.rules()["towing"])
        return Towing() if problems else built_towing(given)

    def apply(self, options: ReadOptions) -> None:
        """Options outrank what the document says."""
        if self.overlays is None:
            self.overlays = list(overlays(options))
            self.document = reduce(overlaid, self.overlays, self.document)
        self.document |= {key: value for key in ("timezone", "airport") if (value := getattr(options, key)) is not None}
        if options.buffer is not None:
            self.rules()["buffer_minutes"] = options.buffer
        if options.aircraft_sizes and isinstance(own := self.rules().get("aircraft_sizes") or {}, dict):
            self.rules()["aircraft_sizes"] = own | dict(options.aircraft_sizes)

    def entry_at(self, path: Path) -> Entry | None:
        if len(path) > 1 and isinstance(path[1], int) and path[0] in self.entries:
            return self.entries[str(path[0])][path[1]]
        return None

    def all_notes(self) -> tuple[str, ...]:
        return (*self.notes, *self.unused_tables.values())

    def hold_both_legs_against_gates(self) -> None:
        """Where a turn's legs differ on what gates list, each list becomes two: one for each leg."""
        turns = [turn for turn in self.entries.get("turns", ()) if isinstance(turn.fields, dict)]
        gates = (gate.fields for gate in self.entries.get("gates", ()) if isinstance(gate.fields, dict))
        lists = [gate["accepts"] for gate in gates if isinstance(gate.get("accepts"), dict)]
        for trait in sorted({trait for turn in turns for trait in turn.departure_traits} & set().union(*lists)):
            keys = [f"{way}_{trait}" for way in WAYS]
            for accepts in (accepts for accepts in lists if trait in accepts):
                accepts |= dict.fromkeys([key for key in keys if key not in accepts], accepts.pop(trait))
            for turn in turns:
                attributes = turn.fields["attributes"]
                if own := turn.fields.get(trait) or attributes.get(trait):
                    attributes |= dict(zip(keys, (own, turn.departure_traits.get(trait, own)), strict=True))
                if other := turn.departure_traits.get(trait):
                    cause = f"the {trait} is {own}, but {other} for the departure"
                    self.warnings.append(
                        f"{turn.place(None)} ({turn.fields.get('id')}): {cause}. Its gate must accept both."
                    )
