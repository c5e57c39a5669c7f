"""Fetches a job's rows or files, and reads them as any other input."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime, time
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, text

from gateplan import History, InvalidInput
from gateplan.formats import ReadOptions, Source, Table, load_sources, read_history
from gateplan.formats.reading import Settled, form_of, read_draft, read_rules
from gateplan.formats.reading.tables import MAX_ROWS
from gateplan.validation import overlaid
from gateplan_service.nightly.database import mariadb, oracle
from gateplan_service.nightly.database.connection import Database
from gateplan_service.nightly.errors import EmptyRead, RunFailed, Unavailable
from gateplan_service.nightly.job import JobSource, Window


def read_source(source: JobSource, window: Window, rules: Mapping[str, Any]) -> Settled:
    """Raises RunFailed, or InvalidInput if what was fetched cannot be read. `rules` are the job's own."""
    options = replace(source.options, date=window.start.astimezone(source.zone).date())
    kinds = "gates", "facilities", "rules", "transfers", "walks", "like"
    paths = {kind: getattr(source, f"{kind}_file") for kind in kinds}
    loaded: dict[str, Any] = {kind: _load([path])[0] for kind, path in paths.items() if path}
    options = replace(options, **loaded)
    if rules:
        options = replace(options, rules=_with_own(rules, options.rules))
    if source.database:
        tables = _query(source, source.database, window)
        lists: dict[str, Any] = {kind: tables[kind] for kind in ("facilities", "transfers", "walks") if kind in tables}
        return read_draft(tables["turns"], replace(options, **lists), tables.get("gates"))
    files = _load(source.files)
    if any(form_of(file) in ("ssim", "slots") for file in files):  # A season cannot be expanded whole.
        options = replace(options, from_time=window.start, to_time=window.end)
    return read_draft(files, options)


def fetch_turns(source: JobSource, window: Window) -> tuple[list[Source] | Table, ReadOptions]:
    """For a job that feeds an airport: the turns as they come, and options that name their transfers."""
    options = replace(source.options, date=window.start.astimezone(source.zone).date())
    tables = _query(source, source.database, window) if source.database else {}
    transfers = _load([source.transfers_file])[0] if source.transfers_file else tables.get("transfers")
    return tables["turns"] if tables else _load(source.files), replace(options, transfers=transfers)


def read_past(source: JobSource, window: Window) -> History:
    """Raises as `read_source` does."""
    rows = _query(source, source.database, window)["turns"] if source.database else _load(source.files)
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


def _query(source: JobSource, database: Database, window: Window) -> dict[str, Table]:
    parameters = {**source.parameters, **bounds(window, database)}
    queries = {kind: getattr(source, kind) for kind in ("turns", "gates", "facilities", "transfers", "walks")}
    with database.reading() as connection:
        return {kind: _fetch(connection, kind, query, parameters) for kind, query in queries.items() if query}


def bounds(window: Window, database: Database) -> dict[str, datetime | str]:
    """`:start` and `:end`, as this kind of database compares them. They may be wider than the window."""
    start, end = min(_clock_times(window.start, database)), max(_clock_times(window.end, database))
    if database.kind == "sqlite":
        return {"start": f"{start:%Y-%m-%d %H:%M:%S}", "end": f"{end:%Y-%m-%d %H:%M:%S}"}
    zone = database.zone if database.kind == "postgresql" else None
    return {"start": start.replace(tzinfo=zone), "end": end.replace(tzinfo=zone)}


def _clock_times(moment: datetime, database: Database) -> Iterator[datetime]:
    """Times without an offset, between which lie all that a column may hold for events on either side of `moment`."""
    local = moment.astimezone(database.zone)
    clock = local.replace(tzinfo=None, fold=0)
    # In the hour that an autumn night has twice, the second 02:10 is later than the first 02:30.
    repeated = local.replace(fold=1).astimezone(UTC) - local.replace(fold=0).astimezone(UTC)
    yield from (clock - repeated, clock + repeated)
    if database.kind == "mssql":  # Beside a datetimeoffset, it takes a time without an offset for UTC.
        yield moment.astimezone(UTC).replace(tzinfo=None)


def _fetch(connection: Connection, kind: str, query: str, parameters: dict[str, object]) -> Table:
    name = f"query for the {kind}"
    # Streamed, so that a query that has lost its WHERE does not fill the memory.
    with connection.execute(text(query), parameters, execution_options={"stream_results": True}) as result:
        header, description = list(result.keys()), result.cursor.description
        oracle.refuse_zoned_columns(name, description)
        rows: Sequence[Sequence[Any]] = result.fetchmany(MAX_ROWS + 1)
    if connection.dialect.name in mariadb.KINDS:
        rows = [mariadb.plain_row(row, description) for row in rows]
    if not rows and kind != "transfers":  # A day may have none.
        raise EmptyRead(f"The query for the {kind} gave no rows.")
    if len(rows) > MAX_ROWS:
        raise RunFailed(f"The query for the {kind} gave more than {MAX_ROWS:,} rows. Limit it with :start and :end.")
    places = [name, *(f"{name}, row {number}" for number in range(1, len(rows) + 1))]
    return Table(name, [header, *map(tuple, rows)], places=places)
