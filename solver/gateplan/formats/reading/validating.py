"""From a draft to a valid request. With --skip-invalid, the entries at fault are repaired or left out."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from gateplan.formats.reading.draft import Draft, Entry
from gateplan.formats.reading.locating import Locator
from gateplan.formats.reading.options import Reading, ReadOptions
from gateplan.formats.reading.repair import as_parked, remedy, repaired
from gateplan.model import limits
from gateplan.model.errors import AND_MORE, InvalidInput, Path, Problem
from gateplan.model.flight_matching import without_day
from gateplan.model.request import Request
from gateplan.validation.documents import id_of, load_fields
from gateplan.validation.repair import load_with_repairs
from gateplan.validation.requests import load_request
from gateplan.validation.restrictions import refused_rules
from gateplan.validation.schemas import GateSchema, TurnSchema


def validate(draft: Draft, options: ReadOptions) -> Reading:
    """Raises InvalidInput with every problem that is left."""
    draft.hold_both_legs_against_gates()
    attempts = _Attempts(draft, options)
    request, problems = load_with_repairs(draft.entries, attempts.load, attempts.repair)
    skipped = _once_each(attempts.skipped)
    if request is None or problems:
        raise InvalidInput(_once_each(skipped + problems))
    if skipped and not options.skip_invalid:
        refused = InvalidInput(skipped)
        refused.add_note("With --skip-invalid, these are left out and the rest is read.")
        raise refused
    warnings = [*(f"Left out: {problem}" for problem in skipped), *draft.warnings]
    if options.replanning:  # `replan` would replace the request's warnings with its own.
        warnings += request.warnings
        request = replace(request, warnings=())
    times = {turn.fields["id"]: turn.times for turn in draft.entries["turns"]}
    return Reading(request, tuple(dict.fromkeys(warnings)), draft.all_notes(), tuple(skipped), times)


def _once_each(problems: list[Problem]) -> list[Problem]:
    """A series has its fault on each of its days, and all are at one place in the input."""
    first: dict[object, Problem] = {}
    for problem in problems:
        first.setdefault((problem.place or problem.path, problem.message, without_day(problem.id or "")), problem)
    return list(first.values())


class _FaultyEntries(InvalidInput):
    """Keeps all problems, however many there are, so that one round repairs them."""

    def __init__(self, problems: list[Problem]) -> None:
        super().__init__(())
        self.problems = tuple(problems)


class _Attempts:
    """The two steps of `load_with_repairs`."""

    def __init__(self, draft: Draft, options: ReadOptions) -> None:
        self._draft, self._options = draft, options
        self._may_get_further = options.skip_invalid or draft.first_repair is not None
        self._has_first_repairs = False
        self._sound_turns: set[tuple[str, str]] = set()
        """Their ids and stands."""
        self.skipped = list(draft.unread)

    def load(self, lists: Mapping[str, Sequence[Entry]]) -> tuple[Request | None, list[Problem]]:
        """Raises the problems for as long as repairs may help, and then returns those that are left."""
        draft = self._draft
        if any(draft.entries[kind] and not entries for kind, entries in lists.items()):
            return None, []  # Every turn or every gate is left out.
        gates_before = draft.ids("gates")
        draft.entries = {kind: list(entries) for kind, entries in lists.items()}
        if gone := gates_before - draft.ids("gates"):
            _forget_gates(draft, gone)
        request, problems = _check(draft, self._options)
        if not (self._may_get_further and any(draft.entry_at(problem.path) for problem in problems)):
            return request, problems
        self._may_get_further = self._has_first_repairs = False
        at_fault = {problem.path[:2] for problem in problems}
        sound = (turn for index, turn in enumerate(draft.entries.get("turns", ())) if ("turns", index) not in at_fault)
        self._sound_turns = {
            _id_and_stand(turn, turn.fields.get("previous_gate")) for turn in sound if id_of(turn.fields)
        }
        raise _FaultyEntries(problems)

    def repair(self, entry: Entry, problems: list[Problem]) -> Entry | None:
        in_fields = [problem for problem in problems if problem.path[0] == "turns" and problem.path[2:]]
        first_repair = self._draft.first_repair
        if in_fields and first_repair and first_repair(entry, in_fields):
            self._may_get_further = self._has_first_repairs = True
            return entry
        # An earlier entry's repair may have mended this one too, as by giving up the id that both had.
        if self._has_first_repairs or not self._options.skip_invalid:
            return entry
        self._may_get_further = True
        if in_fields and (self._keep_parked(entry, in_fields) or self._spare_bad_fields(entry, in_fields)):
            return entry
        self.skipped += problems
        return None

    def _keep_parked(self, turn: Entry, problems: list[Problem]) -> bool:
        """Patches a turn whose aircraft is on a stand, and tells whether it is one."""
        at_fault = {problem.path[2] for problem in problems}
        parked = None if turn.is_patched else as_parked(turn.fields, at_fault, self._options)
        if not parked or _id_and_stand(turn, parked["previous_gate"]) in self._sound_turns:  # It is listed twice.
            return False
        turn.fields, turn.faults, turn.is_patched = parked, {}, True
        self._draft.warnings += (f"Kept, as it is on block at {parked['previous_gate']}: {one}" for one in problems)
        return True

    def _spare_bad_fields(self, turn: Entry, problems: list[Problem]) -> bool:
        """Keeps a turn that can be planned in spite of its faults, and tells whether it is one."""
        at_fault = {problem.path[2] for problem in problems}
        faults = {key: message for key, message in turn.faults.items() if key not in at_fault}
        fields = repaired(turn.fields, at_fault, self._options)
        if not fields or (fields, faults) == (turn.fields, turn.faults):
            return False
        turn.fields, turn.faults = fields, faults
        self._draft.warnings += (f"{remedy(problem.path[2])}: {problem}" for problem in problems)
        return True


def _id_and_stand(turn: Entry, stand: object) -> tuple[str, str]:
    return str(turn.fields.get("id")), str(stand)


def _check(draft: Draft, options: ReadOptions) -> tuple[Request | None, list[Problem]]:
    """The readers' faults and those of validation, each with its place."""
    found = [
        Problem((kind, index, key), message, entry.fields.get("id"))
        for kind, entries in draft.entries.items()
        for index, entry in enumerate(entries)
        for key, message in entry.faults.items()
    ]
    lists = {kind: [entry.fields for entry in entries] for kind, entries in draft.entries.items()}
    try:
        request = load_request(draft.document | lists, replanning=options.replanning)
        # A live airport's files are read with both options, and nothing in its set-up may keep them out.
        if not (found or (options.replanning and options.skip_invalid)):
            found += refused_rules(request, is_live=options.replanning or request.now is not None)
    except InvalidInput as error:
        request = None
        found += (problem for problem in error.problems if not _follows_from_a_fault(problem, draft))
    if options.skip_invalid and (AND_MORE in found or len(found) > limits.MAX_PROBLEMS):
        found = _one_for_each_entry(found, draft)
    return request, list(map(Locator(draft, options).locate, sorted(found, key=_in_file_order)))


def _follows_from_a_fault(problem: Problem, draft: Draft) -> bool:
    """A field that the reader could not fill is not reported again as missing."""
    entry, key = draft.entry_at(problem.path), problem.path[2:3]
    return bool(entry and entry.faults and key and (key[0] in entry.faults or key[0] not in entry.fields))


def _one_for_each_entry(problems: list[Problem], draft: Draft) -> list[Problem]:
    """In a flood, one fault is enough to leave an entry out. Those that were not reached are checked up to it."""
    first: dict[Path, Problem] = {}
    for problem in problems:
        if problem != AND_MORE:
            first.setdefault(problem.path[:2], problem)
    for kind, schema in (("turns", TurnSchema()), ("gates", GateSchema())):
        for index, entry in enumerate(draft.entries.get(kind, ())):
            if (kind, index) not in first:
                for problem in load_fields(schema, entry.fields, most=0)[1]:
                    first[kind, index] = Problem((kind, index, *problem.path), problem.message, id_of(entry.fields))
    return list(first.values())


def _forget_gates(draft: Draft, gone: Collection[str]) -> None:
    """Takes the gates that are left out from the conflicts, and from the lists of the gates that block them."""
    with suppress(KeyError, TypeError):  # There are none, or validation will say what is wrong with them.
        conflicts = draft.rules()["conflicts"]
        draft.rules()["conflicts"] = [pair for pair in conflicts if not any(gate in gone for gate in pair["gates"])]
    for gate, key in product(draft.entries["gates"], ("blocks_entry", "blocks_exit")):
        with suppress(KeyError, TypeError):
            if isinstance(gate.fields[key], list):
                gate.fields[key] = [other for other in gate.fields[key] if other not in gone]


def _in_file_order(problem: Problem) -> tuple[int, int]:
    if problem == AND_MORE:
        return 3, 0
    kind, index, *_ = (*problem.path, None, None)
    return {"turns": 1, "gates": 2}.get(str(kind), 0), index if isinstance(index, int) else -1
