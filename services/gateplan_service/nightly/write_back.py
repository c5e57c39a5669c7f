"""Replaces a job's rows in the airport's table with its new plan, in one transaction."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import Column, Connection, DateTime, Integer, MetaData, String, Table, Text, inspect
from sqlalchemy.types import TypeEngine

from gateplan.model.limits import MAX_TEXT_LENGTH
from gateplan_service.nightly.errors import RunFailed
from gateplan_service.nightly.job import WriteBack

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
        table = _reflect(connection, target)
        columns = _columns(table, target)
        rows = [
            {column.key: _cell(values[name], column, target) for name, column in columns.items()}
            for values in (stamp | _values(assignment) for assignment in assignments)
        ]
        connection.execute(table.delete().where(columns["job"] == stamp["job"]))
        connection.execute(table.insert(), rows)
        confirm()


def _ours(target: WriteBack) -> dict[str, TypeEngine[Any]]:
    return COLUMNS | {name: String(MAX_TEXT_LENGTH) for name in FLIGHT_COLUMNS if name in target.columns}


def _create(connection: Connection, target: WriteBack) -> None:
    columns = (
        Column(target.columns.get(name, name), kind, primary_key=name in ("job", "turn"))
        for name, kind in _ours(target).items()
    )
    Table(target.table, MetaData(), *columns, schema=target.schema).create(connection)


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
        return local if column.type.timezone else local.replace(tzinfo=None)
    if isinstance(value, str) and isinstance(column.type, Integer) and re.fullmatch("-?[0-9]+", value):
        return int(value)
    return value
