"""Gates from the rows of a table."""

from collections import defaultdict
from functools import partial

from gateplan.formats.reading.cells import code_of, shown, squash, text_of
from gateplan.formats.reading.draft import Draft
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.sources import refusal
from gateplan.formats.reading.spelling import Names, Traits, traits_in
from gateplan.formats.reading.tables.columns import vocabulary
from gateplan.formats.reading.tables.columns.layout import OWN_ATTRIBUTE, Layout
from gateplan.formats.reading.tables.columns.lengths import Lengths
from gateplan.formats.reading.tables.columns.rows import Row
from gateplan.formats.reading.tables.gates.accepts import listing_fields, read_accepts, unmet_lists
from gateplan.formats.reading.tables.gates.availability import is_out_of_use, read_closure
from gateplan.formats.reading.tables.gates.blocking import read_blocking
from gateplan.formats.reading.tables.gates.lanes import read_lanes
from gateplan.formats.reading.tables.gates.positions import read_position
from gateplan.formats.reading.tables.gates.sizes import read_size, require_sizes
from gateplan.formats.reading.tables.gates.unread import (
    has_restricting_words,
    read_spare_columns,
    refuse_restricting_remarks,
)
from gateplan.formats.reading.tables.times.moments import Calendar
from gateplan.model.errors import Problem

_BLOCKS = ("blocks_entry", "blocks_exit")


def read_gates(
    layout: Layout, turn_tables: list[Layout], options: ReadOptions, traits: Traits, names: Names, draft: Draft
) -> None:
    """Adds the gates and their conflicts to the draft. `traits` holds the turns' values already."""
    read_spare_columns(layout, traits, names)
    refuse_restricting_remarks(layout, names)
    listing = listing_fields(layout, traits, partial(_is_awaited, turn_tables, options, draft))
    distances, *limits_in_metres = (Lengths(layout, field, options) for field in ("distance", "wingspan", "length"))
    calendar, lanes = Calendar(layout, options), Traits()
    rows = [Row(layout, index) for index in layout.rows]
    for row in rows:
        _read_id(row)
        read_size(row, limits_in_metres)
        _read_description(row)
        row.take("distance", distances.read)
        _read_remote(row)
        read_position(row)
        read_lanes(row, lanes)
        read_closure(row, calendar, options)
        if accepts := dict(read_accepts(row, listing, traits)):
            row.entry.fields["accepts"] = accepts
        if is_out_of_use(row):
            row.entry.fields["out_of_use"] = True
            row.warn("out of use, so no turn is planned there.")
    in_use = [row for row in rows if "out_of_use" not in row.entry.fields]
    if not in_use and not options.replanning:
        raise refusal(layout.place(0), "This gate and all others are closed, so nothing can be planned.")
    require_sizes(in_use)
    _assume_distances(layout, in_use)
    _warn_of_unmet_lists(layout, in_use, draft)
    pairs = read_blocking(rows, names)
    if options.skip_invalid:
        _keep_faulty_blockers(rows, pairs, draft)
    draft.entries["gates"] += (row.entry for row in rows)
    if pairs and isinstance(listed := draft.rules().get("conflicts") or [], list):
        draft.rules()["conflicts"] = listed + [{"gates": pair} for pair in pairs]


def _is_awaited(turn_tables: list[Layout], options: ReadOptions, draft: Draft, field: str) -> bool:
    """A live day's turns come and go. But a table without the column will never have the field."""
    if not draft.entries.get("turns"):  # They could not be read, so nothing is known of what they have.
        return True
    is_live = options.replanning or options.now is not None
    return is_live and (not turn_tables or any(field in table.fields for table in turn_tables))


def _read_id(row: Row) -> None:
    row.take("id", text_of)
    if "id" not in row.entry.fields:
        row.entry.faults["id"] = "The gate has no id."
    elif "(" in (name := row.entry.fields["id"]) and has_restricting_words(name.partition("(")[2]):
        row.entry.faults["id"] = f"{shown(name)} may hold a restriction. Put it in a column, or in a policy."


def _read_description(row: Row) -> None:
    fields = row.layout.fields
    zones = (column.cells[row.index] for column in fields.get("zone", ()))
    if zone := "-".join(code_of(cell) for cell in zones if cell is not None):
        row.entry.fields["zone"] = zone
    cells = {field.removeprefix(OWN_ATTRIBUTE): row.cell(field) for field in fields if field.startswith(OWN_ATTRIBUTE)}
    if attributes := {name: code_of(cell) for name, cell in cells.items() if cell is not None}:
        row.entry.fields["attributes"] = attributes


def _read_remote(row: Row) -> None:
    field = "remote" if "remote" in row.layout.fields else "contact"
    if field not in row.layout.fields:
        return
    cell, column = row.cell(field), row.layout.fields[field][0]
    word = squash(text_of(cell))
    is_either_or = {"contact", "remote"} <= column.sense
    if word in vocabulary.REMOTE:
        row.entry.fields["remote"] = vocabulary.REMOTE[word]
    elif word in vocabulary.YES and not is_either_or:
        row.entry.fields["remote"] = vocabulary.YES[word] == (field == "remote")
    elif field == "contact" and (word.isdigit() or (cell is None and not column.is_empty)):
        row.entry.fields["remote"] = cell is None  # A number of bridges, or a tick that is left out.
    elif cell is not None:
        row.entry.faults[field] = f"{shown(cell)} does not say whether the stand is remote. Use contact or remote."


def _assume_distances(layout: Layout, rows: list[Row]) -> None:
    """At 0 m, a stand of which nothing is known would be everybody's first choice."""
    known = [row.entry.fields["distance"] for row in rows if "distance" in row.entry.fields]
    lacking = [row.entry.fields for row in rows if row.cell("distance") is None]
    if known and lacking:
        farthest = max(known)
        for gate in lacking:
            gate["distance"] = farthest
        names = _some([str(gate.get("id")) for gate in lacking])
        effect = f"which counts as {farthest:g} m, the farthest"
        layout.warnings.append(f"{layout.table.place}: no distance is given for {names}, {effect}.")


def _warn_of_unmet_lists(layout: Layout, rows: list[Row], draft: Draft) -> None:
    if not any("accepts" in row.entry.fields for row in rows):
        return
    of_turns = defaultdict(set)
    for trait, value in traits_in(draft.entries.get("turns", ())):
        of_turns[trait].add(value)
    if unmet := list(unmet_lists([row.entry for row in rows], of_turns)):
        layout.warnings.append(f"{layout.table.place}: no turn is accepted at {_some(unmet)}.")


def _keep_faulty_blockers(rows: list[Row], pairs: list[list[str]], draft: Draft) -> None:
    """A faulty row is left out. But an aircraft may be on that stand, so it stays, out of use, if it blocks others."""
    conflicting = {stand for pair in pairs for stand in pair}
    for index, row in enumerate(rows, len(draft.entries["gates"])):
        entry, name = row.entry, row.entry.fields.get("id")
        blocks = {field: entry.fields[field] for field in _BLOCKS if field in entry.fields}
        if entry.faults and (blocks or name in conflicting):
            for key, message in entry.faults.items():
                draft.unread.append(Problem(("gates", index, key), message, name, entry.place(key)))
            entry.fields, entry.faults = {"id": name, "out_of_use": True, **blocks}, {}


def _some(names: list[str]) -> str:
    return ", ".join(names[:10]) + (f" and {len(names) - 10} more" if len(names) > 10 else "")
