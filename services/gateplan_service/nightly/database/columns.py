"""The columns that a plan can fill, and which of them a table of the airport has."""

from collections.abc import Collection
from typing import Any

from sqlalchemy import Column, DateTime, Integer, MetaData, PrimaryKeyConstraint, Table, Text, Unicode, UnicodeText
from sqlalchemy.dialects.mssql import NVARCHAR
from sqlalchemy.types import TypeEngine

from gateplan.formats.writing import FLIGHT_DETAILS, STATED_TIMES, TOWING_COLUMNS
from gateplan.model import MAX_TEXT_LENGTH
from gateplan_service.nightly.database import mariadb
from gateplan_service.nightly.errors import RunFailed
from gateplan_service.nightly.job import WriteBack

Columns = dict[str, Column[Any]]
"""A table's columns, by our names for them."""
Types = dict[str, TypeEngine[Any]]

_TIME = DateTime(timezone=True).with_variant(Text(), "sqlite")
# On SQL Server, a VARCHAR turns each letter outside its code page into a question mark.
_NAME = Unicode(MAX_TEXT_LENGTH)
_PROSE = UnicodeText().with_variant(NVARCHAR(), "mssql")

_PLAN: Types = {
    "job": Unicode(64),
    "turn": _NAME,
    "gate": _NAME,
    "arrival": _TIME,
    "departure": _TIME,
    "reason": _PROSE,
    "plan_id": Unicode(32),
    "planned_at": _TIME,
}
_TOWS: Types = {name: _TIME if name.endswith("tow") else _NAME for name in TOWING_COLUMNS}
_FACTS: Types = {
    **dict.fromkeys(STATED_TIMES, _TIME),
    "state": Unicode(16),
    "actual_gate": _NAME,
    "actual_tows": _PROSE,
    "alerts": _PROSE,
}
_FACILITIES: Types = {"boarding_gate": _NAME, "belt": _NAME, "facilities": _PROSE}
COLUMNS = _PLAN | _TOWS | _FACTS | _FACILITIES | {"wait_minutes": Integer()} | dict.fromkeys(FLIGHT_DETAILS, _NAME)

# Only rows with the job's name are deleted, so a table of flights that is named by mistake comes to no harm.
_REQUIRED = ("job", "turn", "gate")


def new_table(target: WriteBack) -> Table:
    names = [name for name in COLUMNS if name not in FLIGHT_DETAILS or name in target.columns]
    columns = {name: Column(target.columns.get(name, name), COLUMNS[name]) for name in names}
    # SQL Server allows a clustered key 900 bytes, which these two can exceed.
    key = PrimaryKeyConstraint(columns["job"].name, columns["turn"].name, mssql_clustered=False)
    options = mariadb.TABLE_OPTIONS if target.database.kind in mariadb.KINDS else {}
    return Table(target.table, MetaData(), *columns.values(), key, schema=target.schema, **options)


def columns_to_fill(table: Table, target: WriteBack, has_towing: bool, kinds: Collection[str] = ()) -> Columns:
    """A column such as departure_gate may serve a purpose of the airport's own, so its name alone is not enough.

    `kinds` are those of the plan's facilities.
    """
    by_name = {column.name.casefold(): column for column in table.columns}
    their_names = {name: target.columns.get(name, name) for name in COLUMNS}
    found = {name: by_name[theirs.casefold()] for name, theirs in their_names.items() if theirs.casefold() in by_name}

    needed = dict.fromkeys((*_REQUIRED, *target.columns))
    if missing := [repr(their_names[name]) for name in needed if name not in found]:
        raise RunFailed(
            f"The table {table.fullname} has no column {' or '.join(missing)}. Name its columns under "
            "write_back.columns, or name a new table, which is then created."
        )

    ours = {*_PLAN, *target.columns}
    if has_towing or shows_tows(found):
        ours.update(_TOWS)
    if found.keys() >= _FACTS.keys():
        ours.update(_FACTS, ["wait_minutes"])
    if found.keys() >= _FACILITIES.keys():
        ours.update(_FACILITIES)
    elif kinds:
        ours.update(_FACILITIES.keys() & {*kinds, "facilities"})
    return {name: column for name, column in found.items() if name in ours}


def shows_tows(columns: Columns) -> bool:
    return columns.keys() >= _TOWS.keys()


def missing_for_tows(columns: Columns) -> str:
    return ", ".join(name for name in _TOWS if name not in columns)
