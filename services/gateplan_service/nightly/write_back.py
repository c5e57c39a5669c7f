"""Brings a job's rows in the airport's table up to its new plan, in one transaction."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import Column, Connection, DateTime, Integer, MetaData, String, Table, Text, inspect
from sqlalchemy.dialects.mssql import DATETIMEOFFSET
from sqlalchemy.types import TypeEngine

from gateplan.model.limits import MAX_TEXT_LENGTH
from gateplan.model.times import localise
from gateplan_service.nightly import mariadb
from gateplan_service.nightly.errors import RunFailed
from gateplan_service.nightly.job import WriteBack
from gateplan_service.nightly.rows import synchronise

_TIME = DateTime(timezone=True).with_variant(Text(), "sqlite")
COLUMNS: dict[str, TypeEngine[Any]] = {
    "job": String(64),
    "turn": String(MAX_TEXT_LENGTH),
    "gate": String(MAX_TEXT_LENGTH),
    "arrival": _TIME,
    "departure": _TIME,
    "reason": Text(),
    "plan_id": String(32),
    "planned_at": _TIME,
}
# Written only where `columns` names them: an airport's table may have such a column for a purpose of its own.
FLIGHT_COLUMNS = ("arrival_flight", "departure_flight", "registration", "origin", "destination")
# Only rows with the job's name are deleted, so a table of flights that is named by mistake comes to no harm.
_REQUIRED = ("job", "turn", "gate")
_OF_THE_PLAN = ("plan_id", "planned_at")
_UNDO_CREATE = ("postgresql", "sqlite", "mssql")


def check_table(target: WriteBack) -> None:
    """For a dry run: raises RunFailed if the database is out of reach, or the table exists and does not fit."""
    if not target.database.is_missing_file:
        with target.database.reading() as connection:
            if inspect(connection).has_table(target.table, target.schema):
                _columns(_reflect(connection, target), target)


def write_plan(
    target: WriteBack, stamp: dict[str, Any], assignments: Sequence[dict[str, Any]], confirm: Callable[[], None]
) -> None:
    """`stamp` has the `job`, `plan_id` and `planned_at`. `confirm` is called last, and raises to call it all off.

    Writing a plan twice leaves the same rows, so a run that was cut off can simply do it again.
    """
    with target.database.writing() as connection:
        if not inspect(connection).has_table(target.table, target.schema):
            _create(connection, target)
        _fill(connection, _reflect(connection, target), target, stamp, assignments)
        confirm()


def rehearse(target: WriteBack, stamp: dict[str, Any], assignments: Sequence[dict[str, Any]]) -> str | None:
    """For a dry run: writes and rolls back, so it raises as `write_plan` would. Gives the reason if it cannot try."""
    if target.database.is_missing_file:
        return "the database file does not exist yet"
    with target.database.writing(rehearsal=True) as connection:
        if not inspect(connection).has_table(target.table, target.schema):
            if target.database.kind not in _UNDO_CREATE:
                return "the table does not exist yet, and this database could not take back creating it"
            _create(connection, target)
        if not mariadb.can_roll_back(table := _reflect(connection, target)):
            return "the table's engine cannot roll back"
        _fill(connection, table, target, stamp, assignments)
    return None


def with_flights(request: dict[str, Any], result: dict[str, Any]) -> list[dict[str, Any]]:
    """The result's assignments, each with the attributes of its turn."""
    flights = {turn["id"]: turn.get("attributes", {}) for turn in request["turns"]}
    return [item | {"attributes": flights[item["turn"]]} for item in result["assignments"]]


def _fill(
    connection: Connection,
    table: Table,
    target: WriteBack,
    stamp: dict[str, Any],
    assignments: Sequence[dict[str, Any]],
) -> None:
    columns = _columns(table, target)

    def cells(values: dict[str, Any], names: Iterable[str]) -> dict[str, object]:
        return {columns[name].key: _cell(values[name], columns[name], target) for name in names if name in columns}

    own = [name for name in columns if name not in _OF_THE_PLAN]
    rows = [cells(stamp | _values(assignment), own) for assignment in assignments]
    key = [columns["turn"].key]
    synchronise(connection, table, columns["job"] == stamp["job"], key, rows, cells(stamp, _OF_THE_PLAN))


def _ours(target: WriteBack) -> dict[str, TypeEngine[Any]]:
    return COLUMNS | {name: String(MAX_TEXT_LENGTH) for name in FLIGHT_COLUMNS if name in target.columns}


def _create(connection: Connection, target: WriteBack) -> None:
    columns = (
        Column(target.columns.get(name, name), kind, primary_key=name in ("job", "turn"))
        for name, kind in _ours(target).items()
    )
    options = mariadb.TABLE_OPTIONS if target.database.kind in mariadb.KINDS else {}
    Table(target.table, MetaData(), *columns, schema=target.schema, **options).create(connection)


def _reflect(connection: Connection, target: WriteBack) -> Table:
    return Table(target.table, MetaData(), schema=target.schema, autoload_with=connection, resolve_fks=False)


def _columns(table: Table, target: WriteBack) -> dict[str, Column[Any]]:
    """Those of our columns that the table has."""
    present = {column.name.casefold(): column for column in table.columns}
    wanted = {name: target.columns.get(name, name) for name in _ours(target)}
    needed = (wanted[name] for name in wanted if name in _REQUIRED or name in target.columns)
    if missing := [name for name in needed if name.casefold() not in present]:
        raise RunFailed(
            f"The table {table.fullname} has no column {' or '.join(map(repr, missing))}. Name its columns under "
            "write_back.columns, or name a new table, which is then created."
        )
    return {name: present[theirs.casefold()] for name, theirs in wanted.items() if theirs.casefold() in present}


def _values(assignment: dict[str, Any]) -> dict[str, Any]:
    times = {way: datetime.fromisoformat(assignment[way]) for way in ("arrival", "departure")}
    flights = {name: assignment.get("attributes", {}).get(name) for name in FLIGHT_COLUMNS}
    return assignment | times | flights | {"reason": (assignment.get("reason") or {}).get("message")}


def _cell(value: Any, column: Column[Any], target: WriteBack) -> object:
    if isinstance(value, datetime):
        local = value.astimezone(target.database.zone)
        if not isinstance(column.type, DateTime):
            return local.isoformat(" ")
        # SQL Server's type does not say that it has a zone. In a named zone, a repeated hour equals no other time.
        has_offset = column.type.timezone or isinstance(column.type, DATETIMEOFFSET)
        return localise(value, target.database.zone) if has_offset else local.replace(tzinfo=None)
    if isinstance(value, str) and isinstance(column.type, Integer) and re.fullmatch("-?[0-9]+", value):
        return int(value)
    return value
