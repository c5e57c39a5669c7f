"""--transfers and --walks. Walks go in before validation, and transfers after it, as they name finished turns."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from gateplan.formats.reading.content import form_of, open_json, open_tables
from gateplan.formats.reading.draft import Draft
from gateplan.formats.reading.facility_lists import finish_facilities
from gateplan.formats.reading.options import Reading, ReadOptions
from gateplan.formats.reading.sources import Source, Table, refusal
from gateplan.formats.reading.validating import validate
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.request import Request
from gateplan.validation.requests import load_request

_KINDS = ("transfers", "walks")


def set_aside(sources: Sequence[Source], options: ReadOptions) -> tuple[list[Source], ReadOptions]:
    """Hands the options what they lack: the workbook of a sheet that they name, or a text file that is such a list."""
    found: dict[str, Any] = {}
    rest = list(sources)
    for kind in (kind for kind in _KINDS if getattr(options, kind) is None):
        if (sheet := getattr(options, f"{kind}_sheet")) is not None:
            files = (one for one in (*sources, options.gates, options.transfers) if isinstance(one, Source))
            tables = [table for file in files if form_of(file) == "table" for table in open_tables(file, options)]
            found[kind] = _choose(tables, kind, sheet, options)
    for source in sources if len(sources) > 1 else ():
        if len(rest) > 1 and (kind_listed := _kind_listed(source, options)) and not getattr(options, kind_listed):
            if found.setdefault(kind_listed, source) is not source:
                raise refusal(source.name, f"Only one table of {kind_listed} can be read, and there is another.")
            rest.remove(source)
    return rest, replace(options, **found)


def _kind_listed(source: Source, options: ReadOptions) -> str | None:
    if form_of(source) != "table":
        return None
    from gateplan.formats.reading.tables.columns import mapping, selection
    from gateplan.formats.reading.tables.files import workbook
    from gateplan.formats.reading.tables.transfers import pairs

    with suppress(InvalidInput):  # It is reported when the file is read.
        [table] = [None] if workbook.is_workbook(source.data) else open_tables(source, options)
        choices = mapping.choices_of(options)
        if table and not any(selection.find_tables([table], kind, None, choices) for kind in ("turns", "gates")):
            return next((kind for kind in _KINDS if pairs.is_list(table, kind, choices)), None)
    return None


def finish(draft: Draft, options: ReadOptions) -> Reading:
    """`validate`, with the options' transfers and walks in place of any others."""
    finish_facilities(draft, options)
    transfers, walks = (_open(getattr(options, kind), kind, options) for kind in _KINDS)
    for table in (transfers, walks):
        if isinstance(table, Table):
            draft.unused_tables.pop(table.place, None)
    place_of_walk = None
    if isinstance(walks, Table):
        place_of_walk = _take_walks(walks, draft, options)
    elif walks is not None:
        draft.rules()["walks"] = walks
    if options.transfers:
        draft.document["transfers"] = None if isinstance(transfers, Table) else transfers
        draft.origins["transfers"] = options.transfers.name
    try:
        reading = validate(draft, options)
        return _with_transfers(reading, transfers, options) if isinstance(transfers, Table) else reading
    except InvalidInput as error:
        if not any(problem.path[:2] == ("rules", "walks") for problem in error.problems):
            raise
        raise InvalidInput(_placed(problem, options, place_of_walk) for problem in error.problems) from None


def read_transfers(request: Request, options: ReadOptions) -> Reading:
    """The request, with the options' transfers in place of its own."""
    transfers = _open(options.transfers, "transfers", options)
    if isinstance(transfers, Table):
        return _with_transfers(Reading(request), transfers, options)
    return Reading(load_request(request.to_dict() | {"transfers": transfers}))


def _open(given: Source | Table | None, kind: str, options: ReadOptions) -> Table | list[Any] | None:
    if not isinstance(given, Source):
        return given
    if (form := form_of(given)) == "table":
        return _choose(open_tables(given, options), kind, getattr(options, f"{kind}_sheet"), options)
    listed = open_json(given, options) if form == "json" else None
    for key in ("rules", "walks") if kind == "walks" else (kind,):
        listed = listed.get(key, listed) if isinstance(listed, dict) else listed
    if not isinstance(listed, list):
        raise refusal(given.name, f'The {kind} must be a table, a JSON list, or a JSON object with "{kind}".')
    return listed


def _choose(tables: Sequence[Table], kind: str, sheet: str | None, options: ReadOptions) -> Table:
    from gateplan.formats.reading.tables.columns import mapping, selection
    from gateplan.formats.reading.tables.transfers import pairs

    if sheet is not None:
        return selection.named_sheets(tables, sheet, kind)[0]
    lists = [table for table in tables if pairs.is_list(table, kind, mapping.choices_of(options))] or tables
    if len(lists) > 1:  # A schedule has two flight numbers and passengers too.
        lists = [table for table in lists if not selection.find_tables([table], "turns", None, ())] or lists
    if len(lists) > 1:
        listed = ", ".join(repr(table.sheet) for table in lists)
        raise refusal(lists[0].name, f"The sheets {listed} could each hold the {kind}. Name one with --{kind}-sheet.")
    return lists[0]


def _take_walks(table: Table, draft: Draft, options: ReadOptions) -> Callable[[int], str]:
    from gateplan.formats.reading.tables.transfers.walks import read_walks

    gates = (entry.fields for entry in draft.entries.get("gates", ()) if isinstance(entry.fields, dict))
    zones = {str(gate.get("zone") or gate.get("id")) for gate in gates}
    draft.rules()["walks"], layout = read_walks(table, zones, options)
    draft.notes += layout.notes()
    draft.warnings += layout.warnings
    return layout.place


def _with_transfers(reading: Reading, table: Table, options: ReadOptions) -> Reading:
    from gateplan.formats.reading.tables.transfers.reader import TransferReader

    reader = TransferReader(table, reading, replace(options, timezone=reading.request.timezone))
    document = reading.request.to_dict() | {"transfers": reader.read()}
    try:
        request = load_request(document)
    except InvalidInput as error:
        raise InvalidInput(replace(problem, place=table.place) for problem in error.problems) from None
    notes = (*reading.notes, *reader.layout.notes())
    return replace(reading, request=request, notes=notes, warnings=(*reading.warnings, *reader.layout.warnings))


def _placed(problem: Problem, options: ReadOptions, place_of_walk: Callable[[int], str] | None) -> Problem:
    if problem.path[:2] != ("rules", "walks"):
        return problem
    if options.walks is None:
        is_lacking = problem.code == "bad_walk" and not problem.path[2:]
        advice = " Give the walks in the rules, or with --walks FILE." if is_lacking else ""
        return replace(problem, message=problem.message + advice, place=problem.dotted_path)
    inner = replace(problem, path=problem.path[1:]).dotted_path
    if place_of_walk and problem.path[2:]:
        return replace(problem, place=place_of_walk(int(problem.path[2])))
    return replace(problem, place=options.walks.name + f", {inner}" * bool(problem.path[2:]))
