"""Says where in the user's files each problem of a request lies."""

from dataclasses import replace
from functools import cached_property

from gateplan.formats.reading.draft import Draft, Entry
from gateplan.formats.reading.options import ReadOptions
from gateplan.model.errors import AND_MORE, Problem
from gateplan.validation.documents import id_of


class Locator:
    """It holds for as long as the draft's entries stay as they are."""

    def __init__(self, draft: Draft, options: ReadOptions) -> None:
        self._draft, self._rules_file = draft, options.rules

    def locate(self, problem: Problem) -> Problem:
        if problem == AND_MORE:
            return problem
        if entry := self._draft.entry_at(problem.path):
            key = replace(problem, path=problem.path[2:]).dotted_path
            return replace(problem, message=self._message(problem), place=entry.place(key or None))
        match problem.path:
            case ("facilities", int(index), *keys) if self._draft.facility_rows:
                return replace(problem, place=self._draft.facility_rows[index].place(str(keys[0]) if keys else None))
        return replace(problem, place=self._in_rules_file(problem) or self._in_document(problem))

    def _message(self, problem: Problem) -> str:
        """Validation speaks of a JSON request. The user of a table has rows and options."""
        if problem.code == "duplicate_id":
            return f"Duplicate id: {self._first_with_id[str(problem.path[0]), problem.id].place(None)} has it too."
        if problem.code == "unknown_size" and problem.path[-1] == "aircraft":
            return f"{problem.message.removesuffix('.')} (--aircraft-size TYPE=SIZE)."
        return problem.message

    @cached_property
    def _first_with_id(self) -> dict[tuple[str, str | None], Entry]:
        lists = self._draft.entries.items()
        return {(kind, id_of(entry.fields)): entry for kind, entries in lists for entry in reversed(entries)}

    def _in_document(self, problem: Problem) -> str | None:
        draft = self._draft
        name = draft.origins.get(str(problem.path[0]), draft.name) if problem.path else draft.name
        return ", ".join(filter(None, (name, problem.dotted_path))) or None

    def _in_rules_file(self, problem: Problem) -> str | None:
        """The file was valid by itself, but a conflict or a policy in it may name what the schedule lacks."""
        if not (self._rules_file and self._draft.overlays):
            return None
        match problem.path:
            case ("rules", "conflicts" as kind, int(index), *_):
                key: object = "gates"
            case ("rules", "policies" as kind, int(index), key, *_):
                pass
            case _:
                return None
        rule = self._draft.rules()[kind][index]
        in_file = (self._draft.overlays[0].get("rules") or {}).get(kind) or []
        return f"{self._rules_file.name}, rules.{kind}[{in_file.index(rule)}].{key}" if rule in in_file else None
