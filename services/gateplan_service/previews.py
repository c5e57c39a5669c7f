"""How an upload would be read: its first turns and its stands, or why it is refused."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from gateplan import InvalidInput, Problem
from gateplan.formats import ReadOptions, Source, read
from gateplan.formats.reading import form_of, open_tables
from gateplan.formats.reading.tables import FIRST_ROWS, described_gate_table, described_table
from gateplan.live import ANY_TURN, setup_of

Document = dict[str, Any]

_MOST_PROBLEMS = 500
_NO_SCHEDULE = Source("the schedule", json.dumps({"turns": [ANY_TURN]}).encode())


def understood(
    turns: Sequence[Document], problems: Sequence[Document], notes: Sequence[str], warnings: Sequence[str]
) -> Document:
    return {
        "is_readable": True,
        "turns": turns[:FIRST_ROWS],
        "count": len(turns),
        "problems": problems[:_MOST_PROBLEMS],
        "notes": notes,
        "warnings": warnings[:_MOST_PROBLEMS],
    }


def refused(problems: Sequence[Problem]) -> Document:
    return understood([], [problem.to_dict() for problem in problems], (), ()) | {"is_readable": False}


def tables_in(sources: Sequence[Source], options: ReadOptions, gates: Source | None = None) -> Document:
    """The columns of the `table` of turns and of the `gate_table`, where the files have those."""
    try:
        forms = [form_of(source) for source in sources]
        files = (source for source, form in zip(sources, forms, strict=True) if form == "table")
        tables = [table for source in files for table in open_tables(source, options)]
        has_legs = bool(set(forms) & {"xml", "ssim", "slots"})  # A table beside these holds the gates.
        of_turns = None if has_legs else described_table(tables, options)
        if gates:
            tables = open_tables(gates, options) if form_of(gates) == "table" else []
        of_gates = described_gate_table(tables, options, beside_turns=not (gates or has_legs))
        return {"table": of_turns, "gate_table": of_gates}
    except InvalidInput:  # Reading the files reports it.
        return {"table": None, "gate_table": None}


def stand_list_among(sources: Sequence[Source], gate_table: Document | None) -> Source | None:
    """The file of that table, or else a JSON file that comes alone."""
    if gate_table:
        return next(source for source in sources if source.name == gate_table["file"])
    with suppress(InvalidInput):  # Reading the files reports it.
        if len(sources) == 1 and form_of(sources[0]) == "json":
            return sources[0]
    return None


def stands_alone(stand_list: Source, options: ReadOptions) -> Document:
    """The `setup` that a stand list gives without a schedule, or else its `gate_problems`."""
    alone = replace(options, gates=stand_list, transfers=None, transfers_sheet=None, sheet=None, replanning=True)
    alone = replace(alone, from_time=None, to_time=None, now=None)
    try:
        reading = read([_NO_SCHEDULE], alone)
    except InvalidInput as error:
        return {"setup": None, "gate_problems": [problem.to_dict() for problem in error.problems[:_MOST_PROBLEMS]]}
    return {"setup": setup_of(reading.request), "gate_problems": [problem.to_dict() for problem in reading.skipped]}
