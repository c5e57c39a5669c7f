"""Fetches a job's rows or files, and reads them as any other input."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, time
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, text

from gateplan import History, InvalidInput
from gateplan.formats import Reading, Source, Table, load_sources, read, read_history, read_tables
from gateplan.formats.reading.rule_files import read_rules
from gateplan.formats.reading.sources import is_ssim
from gateplan.formats.reading.tables.header import MAX_ROWS
from gateplan.model.overlays import overlaid
from gateplan_service.nightly.database import Database
from gateplan_service.nightly.errors import EmptyRead, RunFailed, Unavailable
from gateplan_service.nightly.job import JobSource, Window


def read_source(source: JobSource, window: Window, rules: Mapping[str, Any]) -> Reading:
    """Raises RunFailed, or InvalidInput if what was fetched cannot be read. `rules` are the job's own."""
    options = replace(source.options, date=window.start.astimezone(source.zone).date())
    if source.gates_file:
        options = replace(options, gates=_load([source.gates_file])[0])
    if source.rules_file:
        options = replace(options, rules=_load([source.rules_file])[0])
    if rules:
        options = replace(options, rules=_with_own(rules, options.rules))
    if source.database:
        return read_tables(*_query(source, source.database, window), options)
    files = _load(source.files)
    if any(is_ssim(file.data) for file in files):  # A season cannot be expanded whole.
        options = replace(options, from_time=window.start, to_time=window.end)
    return read(files, options)


def read_past(source: JobSource, window: Window) -> History:
    """Raises as `read_source` does."""
    rows = _query(source, source.database, window)[0] if source.database else _load(source.files)
    return read_history(rows, replace(source.options, from_time=window.start, to_time=window.end))


def _with_own(rules: Mapping[str, Any], file: Source | None) -> Source:
    """The reader needs all rules: policies say which columns to read, and `overdue_minutes` who is still there."""
    document = overlaid(read_rules(file) if file else {}, {"rules": rules})
    name = f"{file.name} with the job's rules" if file else "the job"
    return Source(name, json.dumps(document, default=time.isoformat).encode())


def _load(paths: Sequence[Path]) -> list[Source]:
    try:
        return load_sources(paths)
    except InvalidInput as error:
        # An export may be late, or a share not mounted.
        raise Unavailable(" ".join(map(str, error.problems))) from None


def _query(source: JobSource, database: Database, window: Window) -> tuple[Table, Table | None]:
    parameters = {**source.parameters, "start": _bound(window.start, database), "end": _bound(window.end, database)}
    with database.reading() as connection:
        turns = _fetch(connection, "turns", str(source.turns), parameters)
        gates = _fetch(connection, "gates", source.gates, parameters) if source.gates else None
    return turns, gates


def _bound(moment: datetime, database: Database) -> datetime | str:
    """The moment as this kind of database compares it rightly with its columns."""
    local = moment.astimezone(database.zone)
    if database.kind == "sqlite":
        return f"{local:%Y-%m-%d %H:%M:%S}"
    return local if database.kind == "postgresql" else local.replace(tzinfo=None)


def _fetch(connection: Connection, kind: str, query: str, parameters: dict[str, object]) -> Table:
    # Streamed, so that a query that has lost its WHERE does not fill the memory.
    with connection.execute(text(query), parameters, execution_options={"stream_results": True}) as result:
        header, rows = list(result.keys()), result.fetchmany(MAX_ROWS + 1)
    if not rows:
        raise EmptyRead(f"The query for the {kind} gave no rows.")
    if len(rows) > MAX_ROWS:
        raise RunFailed(f"The query for the {kind} gave more than {MAX_ROWS:,} rows. Limit it with :start and :end.")
    name = f"query for the {kind}"
    places = [name, *(f"{name}, row {number}" for number in range(1, len(rows) + 1))]
    return Table(name, [header, *map(tuple, rows)], places=places)
