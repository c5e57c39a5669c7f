"""--facilities, and the sheets or files beside a schedule that list facilities."""

from collections.abc import Sequence
from dataclasses import replace

from gateplan.formats.reading.content import form_of, open_json, open_tables
from gateplan.formats.reading.draft import Draft
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.sources import Source, Table, refusal


def take_facilities(draft: Draft, options: ReadOptions, beside: Sequence[Table] = ()) -> None:
    """Before the turns are read, since their columns depend on the kinds. The option outranks all other facilities."""
    if draft.facility_tables is not None:
        return
    given = options.facilities
    draft.facility_tables = [] if given or draft.document.get("facilities") else list(beside)
    if isinstance(given, Table):
        draft.facility_tables = [given]
    elif given and form_of(given) == "table":
        draft.facility_tables = _lists_in(given, options)
    elif given:
        _take_json(given, draft, options)
    _read_tables(draft, options)
    for table in beside:
        if not any(table.place == used.place for used in draft.facility_tables):
            draft.unused_tables[table.place] = f"{table.place}: ignored, as the facilities are given elsewhere"


def finish_facilities(draft: Draft, options: ReadOptions) -> None:
    """Once the gates are known, the tables are read again, so that their stands are spelled as those."""
    take_facilities(draft, options)
    _read_tables(draft, options, is_final=True)


def _lists_in(source: Source, options: ReadOptions) -> list[Table]:
    from gateplan.formats.reading.tables.columns.facility_words import is_facility_list

    tables = open_tables(source, options)
    if len(tables) > 1 and not (tables := list(filter(is_facility_list, tables))):
        advice = "Call it Facilities, and give it the columns id and kind; or call it Boarding gates or Belts."
        raise refusal(source.name, f"No sheet is a list of facilities. {advice}")
    return tables


def _take_json(source: Source, draft: Draft, options: ReadOptions) -> None:
    listed = open_json(source, options) if form_of(source) == "json" else None
    listed = listed.get("facilities") if isinstance(listed, dict) else listed
    if not isinstance(listed, list):
        raise refusal(source.name, 'The facilities must be a table, a JSON list, or a JSON object with "facilities".')
    draft.document["facilities"], draft.origins["facilities"] = listed, source.name


def _read_tables(draft: Draft, options: ReadOptions, is_final: bool = False) -> None:
    if not draft.facility_tables:
        return
    from gateplan.formats.reading.tables.facilities.lists import read_facilities

    zone = draft.document.get("timezone")
    options = replace(options, timezone=options.timezone or (zone if isinstance(zone, str) else None))
    draft.facility_rows = []
    for table in draft.facility_tables:
        rows, layout = read_facilities(table, options, draft)
        draft.facility_rows += rows
        if is_final:
            draft.notes += layout.notes()
            draft.warnings += layout.warnings
    draft.document["facilities"] = [row.fields for row in draft.facility_rows]
    draft.origins["facilities"] = draft.facility_tables[0].place
