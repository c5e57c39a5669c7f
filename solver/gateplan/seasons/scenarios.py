"""A scenario is a season after some changes. It is planned afresh, so its moves cost nothing."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from gateplan.formats.reading.content import form_of, open_json
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.reader import read
from gateplan.formats.reading.sources import Source, refusal
from gateplan.model import limits
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.flight_matching import without_day
from gateplan.model.request import Request
from gateplan.model.series import series_of
from gateplan.validation.replanning import replan

MAX_SCENARIOS = 20
_HOW_FILES_ARE_READ = ("from_time", "to_time", "date", "date_order", "decimal", "encoding", "ignore", "default_stay")


@dataclass(frozen=True)
class Scenario:
    name: str
    changes: Mapping[str, Any]
    """As for `replan`. `cancelled` may also name whole series."""

    def applied_to(self, request: Request) -> Request:
        """Raises InvalidInput, with the scenario's name as the place."""
        changes = {**self.changes, "afresh": True}
        if isinstance(cancelled := changes.get("cancelled"), list):
            changes["cancelled"] = _turn_ids(cancelled, request)
        try:
            with limits.for_a_season():
                changed = replan(request, [], changes)
        except InvalidInput as error:
            raise InvalidInput(_placed(problem, self.name) for problem in error.problems) from None
        return replace(changed, rules=replace(changed.rules, max_moves=None))


def read_scenarios(sources: Sequence[Source], request: Request, options: ReadOptions | None = None) -> list[Scenario]:
    """Each file is JSON with the changes of a re-plan, or a schedule in any other format, whose turns are added."""
    if len(sources) > MAX_SCENARIOS:
        raise refusal(sources[MAX_SCENARIOS].name, f"A season takes at most {MAX_SCENARIOS} scenarios.")
    with limits.for_a_season():
        return [_read(source, request, options or ReadOptions()) for source in sources]


def _read(source: Source, request: Request, options: ReadOptions) -> Scenario:
    name = PurePath(source.name).stem or source.name
    if form_of(source) != "json":
        return Scenario(name, {"turns": _added_turns(source, request, options)})
    changes = open_json(source, options)
    if not isinstance(changes, dict):
        raise refusal(source.name, 'A scenario must be a JSON object, with changes such as "gates" or "cancelled".')
    name = changes.pop("name", name)
    if not (isinstance(name, str) and 0 < len(name.strip()) <= limits.MAX_TEXT_LENGTH):
        raise refusal(f"{source.name}, name", f"Must be a text of 1 to {limits.MAX_TEXT_LENGTH} characters.")
    return Scenario(name, changes)


def _added_turns(source: Source, request: Request, options: ReadOptions) -> list[dict[str, Any]]:
    """A turn with an id that the season has changes that turn."""
    airport = replace(request, turns=(), transfers=(), rules=replace(request.rules, policies=())).to_dict()
    gates = Source("the season's gates", json.dumps(airport).encode())
    own = ReadOptions(**{name: getattr(options, name) for name in _HOW_FILES_ARE_READ}, gates=gates)
    if form_of(source) == "table":
        own = replace(own, mapping=options.mapping)
    return [turn.to_dict() for turn in read([source], own).request.turns]


def _turn_ids(names: list[Any], request: Request) -> list[Any]:
    """An id stands for itself. So does a name that is unknown, which the re-plan then refuses."""
    ids, by_series = {turn.id for turn in request.turns}, defaultdict(list)
    for turn in request.turns:
        for series in {series_of(turn), without_day(turn.id)}:
            by_series[series].append(turn.id)
    named = ([name] if not isinstance(name, str) or name in ids else by_series.get(name, [name]) for name in names)
    turns = [turn for found in named for turn in found]
    return list(dict.fromkeys(turns)) if all(isinstance(turn, str) for turn in turns) else names


def _placed(problem: Problem, name: str) -> Problem:
    return replace(problem, place=f"Scenario {name}, {problem.dotted_path}".removesuffix(", "))
