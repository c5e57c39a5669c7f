"""From any input to a request. Tells the format, reads its movements, makes turns of them, and validates."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from gateplan.formats.reading.connections import finish, set_aside
from gateplan.formats.reading.content import form_of, open_json, open_tables
from gateplan.formats.reading.draft import Draft
from gateplan.formats.reading.facility_lists import take_facilities
from gateplan.formats.reading.frames import Frame, as_table
from gateplan.formats.reading.like import with_like
from gateplan.formats.reading.movements import Movement
from gateplan.formats.reading.options import Reading, ReadOptions, check_options
from gateplan.formats.reading.period import moment_of, zone_named
from gateplan.formats.reading.period_filter import filter_json
from gateplan.formats.reading.sources import Source, Table, refusal
from gateplan.formats.reading.spelling import respell
from gateplan.formats.reading.turns.facts import as_scheduled
from gateplan.formats.reading.turns.steps import make_turns
from gateplan.model.errors import InvalidInput

_OF_LEGS = {"ssim": "SSIM", "slots": "SCR", "xml": "AIDX"}

Settled = tuple[Draft, ReadOptions]
"""A draft, and the options with the zone and the `now` that its files have settled."""


def read(sources: Sequence[Source], options: ReadOptions | None = None) -> Reading:
    """Read a JSON request, tables, workbooks, AIDX, SSIM or slot messages. Raises InvalidInput with every problem."""
    draft, options = read_draft(sources, options)
    return with_like(finish(draft, options), options)


def read_tables(
    turns: Table | Frame, gates: Table | Frame | None = None, options: ReadOptions | None = None
) -> Reading:
    """Read rows that come from elsewhere: a database, or pandas. Without `gates`, those of the options are read."""
    gate_table = None if gates is None else as_table(gates, "gates")
    draft, options = read_draft(as_table(turns, "turns"), options, gate_table)
    return with_like(finish(draft, options), options)


def read_draft(sources: Sequence[Source] | Table, options: ReadOptions | None, gates: Table | None = None) -> Settled:
    """What `read` or `read_tables` would validate."""
    options = check_options(options)
    if isinstance(sources, Table):
        return _complete(Draft(), [sources], options, gates)
    sources, options = set_aside(sources, options)
    if not sources:
        raise refusal(None, "There is no file to read.")
    by_form: dict[str, list[Source]] = {"json": [], "xml": [], "ssim": [], "slots": [], "table": []}
    for source in sources:
        by_form[form_of(source)].append(source)
    if forms := [form for form in _OF_LEGS if by_form[form]]:
        format, legs = _OF_LEGS[forms[0]], by_form[forms[0]]
        if len(forms) > 1:
            raise refusal(legs[0].name, f"{format} and {_OF_LEGS[forms[1]]} cannot be read together.")
        return _read_legs(format, legs, by_form["json"] + by_form["table"], options)
    if len(by_form["json"]) > 1:
        raise refusal(
            by_form["json"][1].name, f"Only one JSON request can be read, and {by_form['json'][0].name} is one."
        )
    draft = _json_draft(by_form["json"][0], options) if by_form["json"] else Draft()
    if by_form["table"] and draft.entries.keys() == {"turns", "gates"}:
        raise refusal(by_form["table"][0].name, f"{draft.name} is a whole request, so nothing can be read beside it.")
    return _complete(draft, [table for source in by_form["table"] for table in open_tables(source, options)], options)


def draft_of_movements(movements: list[Movement], options: ReadOptions) -> Draft:
    """Their turns, not yet validated. The options name the gates."""
    draft = Draft()
    gate_tables = _open_gates(draft, options)
    draft.entries["turns"] = []
    if movements:
        _fill(draft, movements, [], gate_tables, _settle(draft, options))
    return draft


def _read_legs(format: str, files: list[Source], others: list[Source], options: ReadOptions) -> Settled:
    from gateplan.formats.reading.aidx.own_turns import read_own_turns
    from gateplan.formats.reading.aidx.reader import read_aidx
    from gateplan.formats.reading.slots.reader import read_slots
    from gateplan.formats.reading.ssim.reader import read_ssim

    others = [source for source in others if options.gates is None or source.data != options.gates.data]
    if len(others) > (0 if options.gates else 1):
        raise refusal(others[-1].name, f"Beside {format}, only one file of gates can be read.")
    draft, options = Draft(), replace(options, gates=others[0]) if others else options
    if format == "AIDX" and len(files) == 1 and (turns := read_own_turns(files[0], options)):
        draft = Draft({}, files[0].name)
        draft.take_list("turns", turns, files[0].name)
        return _complete(draft, [], options)
    gate_tables = _open_gates(draft, options)
    options = _settle(draft, options)
    if format != "AIDX" and options.date and not options.period.is_bounded:
        options = replace(options, from_time=options.date, to_time=options.date + timedelta(days=1))
    movements = {"AIDX": read_aidx, "SSIM": read_ssim, "SCR": read_slots}[format](files, options, draft)
    draft.entries["turns"] = []  # So that no table is searched for them.
    try:
        if options.gates is None:
            raise refusal(f"{format} input", "There are no gates. Name their file with --gates FILE.")
        _fill(draft, movements, [], gate_tables, options)
    except InvalidInput as error:
        raise InvalidInput((*draft.unread, *error.problems)) from None
    return draft, options


def _json_draft(source: Source, options: ReadOptions) -> Draft:
    document = open_json(source, options)
    if not isinstance(document, dict):
        raise refusal(source.name, 'A request must be a JSON object, with "turns" and "gates".')
    if "assignments" in document and "turns" not in document:
        raise refusal(source.name, 'This is a plan, where a request with "turns" and "gates" is expected.')
    draft = Draft(document, source.name)
    for kind in ("turns", "gates"):
        if isinstance(document.get(kind), list):
            draft.take_list(kind, document.pop(kind), source.name)
    return draft


def _complete(draft: Draft, tables: list[Table], options: ReadOptions, gates: Table | None = None) -> Settled:
    gate_tables = [gates] if gates else _open_gates(draft, options)
    if gate_tables:
        draft.entries.pop("gates", None)
    for turn in draft.entries.get("turns", ()) if options.planned else ():
        turn.fields = as_scheduled(turn.fields)
    has_tables = bool(tables or (gate_tables and "turns" in draft.entries))
    if has_tables or options.skip_invalid or (options.from_time, options.to_time, options.now) != (None, None, None):
        options = _settle(draft, options)
        if "turns" in draft.entries and options.period.is_bounded:
            filter_json(draft, options)
    else:
        draft.apply(options)
    if has_tables:
        _fill(draft, [], tables, gate_tables, options)
    return draft, options


def _settle(draft: Draft, options: ReadOptions) -> ReadOptions:
    """JSON beside the other files may set the zone that their times are in, and `now`, which never goes back."""
    draft.apply(options)
    try:
        options = check_options(replace(options, timezone=draft.document.get("timezone"), towing=draft.has_towing))
    except InvalidInput as error:
        place = f"{draft.origins.get('timezone', draft.name)}, timezone"
        raise InvalidInput(replace(problem, place=place) for problem in error.problems) from None
    now = options.present
    if (stated := draft.document.get("now")) is not None:
        try:
            stated = moment_of(stated, zone_named(options.timezone))
        except ValueError:  # Validation reports it.
            return options
        now = max(now or stated, stated)
    if now and now != stated:
        draft.document["now"] = now
    return replace(options, now=now)


def _fill(
    draft: Draft, movements: list[Movement], tables: list[Table], gate_tables: list[Table], options: ReadOptions
) -> None:
    """Adds the turns and gates that the draft lacks. `movements` are those of a format other than tables."""
    from gateplan.formats.reading.remapping import HEADERS, remap
    from gateplan.formats.reading.tables.columns.facility_words import is_facility_list
    from gateplan.formats.reading.tables.reader import TableReader

    # A table by itself is what it was given as, whatever its name.
    lists = {id(one): one for group in (tables, gate_tables) if group[1:] for one in group if is_facility_list(one)}
    take_facilities(draft, options, list({table.place: table for table in lists.values()}.values()))
    tables, gate_tables = ([one for one in group if id(one) not in lists] or group for group in (tables, gate_tables))
    reader = TableReader(draft, tables, gate_tables, options, list(HEADERS) if movements else [])
    if movements:
        remap(movements, options)
    for movement in movements:
        respell(movement, reader.traits, reader.names)
    turnarounds = [(movement,) for movement in movements] + reader.read_movements()
    draft.entries["turns"] = draft.entries.get("turns") or make_turns(turnarounds, options, reader.traits, draft)
    reader.read_gates()


def _open_gates(draft: Draft, options: ReadOptions) -> list[Table]:
    """The tables of --gates. Gates in JSON go straight into the draft, with the settings that stand beside them."""
    if (source := options.gates) is None:
        return []
    if (form := form_of(source)) == "table":
        return open_tables(source, options)
    document = open_json(source, options) if form == "json" else None
    document = {"gates": document} if isinstance(document, list) else document
    if not isinstance(document, dict) or not isinstance(document.get("gates"), list):
        raise refusal(source.name, 'The gates must be a table, a JSON list, or a JSON object with "gates".')
    draft.take_list("gates", document.pop("gates"), source.name)
    document.pop("turns", None)
    draft.origins |= dict.fromkeys(document.keys() - draft.document.keys(), source.name)
    draft.document = document | draft.document
    return []
