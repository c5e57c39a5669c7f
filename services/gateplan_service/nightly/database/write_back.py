"""Brings a job's rows in the airport's table up to its new plan, in one transaction."""

import re
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Any

from sqlalchemy import Column, Connection, DateTime, Integer, MetaData, String, Table, inspect, select
from sqlalchemy.dialects.mssql import DATETIMEOFFSET

from gateplan.model import localise
from gateplan_service.nightly.database import mariadb, oracle
from gateplan_service.nightly.database.columns import Columns, columns_to_fill, missing_for_tows, new_table, shows_tows
from gateplan_service.nightly.database.plan_rows import PlanRows
from gateplan_service.nightly.database.rows import comparable, synchronise
from gateplan_service.nightly.errors import RunFailed
from gateplan_service.nightly.job import WriteBack

Cells = dict[str, Any]

_OF_THE_PLAN = ("plan_id", "planned_at")
_IDS = ("turn", "gate", "parking_gate", "departure_gate", "boarding_gate", "belt")
_UNDO_CREATE = ("postgresql", "sqlite", "mssql")
_MOST_NAMED = 5


def check_table(target: WriteBack, has_towing: bool = False) -> list[str]:
    """For a dry run: gives warnings, and raises RunFailed if the database is out of reach or the table does not fit."""
    if target.database.is_missing_file:
        return []
    with target.database.reading() as connection:
        if not inspect(connection).has_table(target.table, target.schema):
            return []
        columns = columns_to_fill(_reflect(connection, target), target, has_towing)
    if has_towing and not shows_tows(columns):
        return [f"A run whose plan has a tow will fail. Add {missing_for_tows(columns)} to the table {target.table}."]
    return []


def write_plan(target: WriteBack, stamp: Cells, plan: PlanRows, confirm: Callable[[], None]) -> None:
    """`stamp` has the `job`, `plan_id` and `planned_at`. `confirm` is called last, and raises to call it all off.

    Writing a plan twice leaves the same rows, so a run that was cut off can simply do it again.
    """
    with target.database.writing() as connection:
        if not inspect(connection).has_table(target.table, target.schema):
            new_table(target).create(connection)
        _fill(connection, _reflect(connection, target), target, stamp, plan)
        confirm()


def rehearse(target: WriteBack, stamp: Cells, plan: PlanRows) -> str | None:
    """For a dry run: writes and rolls back, so it raises as `write_plan` would. Gives the reason if it cannot try."""
    if target.database.is_missing_file:
        return "the database file does not exist yet"
    with target.database.writing(rehearsal=True) as connection:
        if not inspect(connection).has_table(target.table, target.schema):
            if target.database.kind not in _UNDO_CREATE:
                return "the table does not exist yet, and this database could not take back creating it"
            new_table(target).create(connection)
        table = _reflect(connection, target)
        if not mariadb.can_roll_back(table):
            return "the table's engine cannot roll back"
        _fill(connection, table, target, stamp, plan)
    return None


def _reflect(connection: Connection, target: WriteBack) -> Table:
    listeners = [("column_reflect", oracle.keep_offset)]
    return Table(
        target.table, MetaData(), schema=target.schema, autoload_with=connection, resolve_fks=False, listeners=listeners
    )


def _fill(connection: Connection, table: Table, target: WriteBack, stamp: Cells, plan: PlanRows) -> None:
    columns = columns_to_fill(table, target, plan.has_towing, plan.facility_kinds)

    def for_table(cells: Cells, names: Iterable[str]) -> Cells:
        return {columns[name].key: _cell(cells[name], columns[name], target) for name in names if name in columns}

    of_a_turn = [name for name in columns if name not in _OF_THE_PLAN]
    rows = [for_table(stamp | cells, of_a_turn) for cells in _as_the_table_shows(plan, columns, target)]
    of_this_job = columns["job"] == stamp["job"]
    synchronise(connection, table, of_this_job, [columns["turn"].key], rows, for_table(stamp, _OF_THE_PLAN))

    ids = [columns[name] for name in _IDS if name in columns and isinstance(columns[name].type, String)]
    if ids:
        _refuse_altered_ids(connection.execute(select(*ids).where(of_this_job)), rows, ids)


def _as_the_table_shows(plan: PlanRows, columns: Columns, target: WriteBack) -> list[Cells]:
    """Without its tow, a turn would seem to hold a stand that the plan has given to another."""
    if shows_tows(columns):
        return [row.cells for row in plan.rows]
    if towed := [row.cells["turn"] for row in plan.rows if row.untowed_cells is None]:
        more = f" and {len(towed) - _MOST_NAMED:,} more" if len(towed) > _MOST_NAMED else ""
        raise RunFailed(
            f"The plan tows {', '.join(towed[:_MOST_NAMED])}{more}, which the table {target.table} cannot show, so "
            f"nothing was written. Add the columns {missing_for_tows(columns)}, or turn towing off."
        )
    return [row.untowed_cells for row in plan.rows if row.untowed_cells]


def _refuse_altered_ids(stored: Iterable[Iterable[object]], rows: list[Cells], ids: list[Column[Any]]) -> None:
    """Some databases cut text short, or replace letters, without an error. Two stands could then look like one."""
    found = {tuple(map(comparable, row)) for row in stored}
    for row in rows:
        written = tuple(comparable(row[column.key]) for column in ids)
        if written not in found:
            cells = ", ".join(f"{column.name} {value!r}" for column, value in zip(ids, written, strict=True))
            raise RunFailed(
                f"The table {ids[0].table.fullname} did not keep a row as it was written: {cells}. "
                "Make these columns wide enough, and able to hold Unicode."
            )


def _cell(value: Any, column: Column[Any], target: WriteBack) -> object:
    if isinstance(value, datetime):
        return _time_cell(value, column, target)
    if isinstance(value, str) and isinstance(column.type, Integer) and re.fullmatch("-?[0-9]+", value):
        return int(value)
    return value


def _time_cell(moment: datetime, column: Column[Any], target: WriteBack) -> datetime | str:
    # A fixed offset, since in a named zone a time in the repeated hour equals no other.
    local = localise(moment, target.database.zone)
    if isinstance(column.type, DATETIMEOFFSET | oracle.ZonedTime):
        return local
    if isinstance(column.type, DateTime):
        return local if column.type.timezone else local.replace(tzinfo=None)
    return local.isoformat(" ")
