"""The tables that gateplan writes, known by their headers. In them, `gate` is a plan and never a fact."""

from collections.abc import Sequence

from gateplan.formats.reading.sources import Table
from gateplan.formats.reading.tables.columns.header import Header
from gateplan.formats.reading.tables.columns.layout import Layout
from gateplan.formats.reading.tables.columns.mapping import Choice

_PLAN = {"turn", "gate", "arrival", "departure", "stand_type"}
_GATE_USE = {"gate", "turns", "minutes", "share"}
_ALERTS = {"warning", "severity", "code"}
_CONTACT = {"turns", "apron", "contact_rate"}
_MOVES = {"turn", "from", "to"}
_TOWS = {"start", "end", *_MOVES}
_FACILITY_USE = {"kind", "facility", "start", "end", "turn"}


def is_our_report(table: Table, header: Header, kind: str = "gates") -> bool:
    """Whether it is written from a plan, and only looks like a table of this kind. The plan itself lists turns."""
    names = set(header.names)
    if names >= _PLAN:
        return kind != "turns"
    is_of_moves = table.sheet == "Moves" and names >= _MOVES
    is_of_demand = table.sheet in ("Demand", "Demand by zone") and any(one.startswith("stands: ") for one in names)
    reports = _GATE_USE, _TOWS, _ALERTS, _CONTACT, _FACILITY_USE
    return is_of_moves or is_of_demand or any(names >= report for report in reports)


def is_our_plan(layout: Layout) -> bool:
    return {column.header for column in layout.columns} >= _PLAN


def own_plan_choices(layout: Layout, choices: Sequence[Choice]) -> list[Choice]:
    """As a schedule, a plan is the previous plan of the next. Its columns that no turn fills say nothing."""
    if not is_our_plan(layout):
        return []
    layout.columns = [column for column in layout.columns if not column.is_empty or column.header in _PLAN]
    headers = {
        "previous_gate": ["gate"],
        **{field: [field] for field in ("actual_tows", "actual_gate_unknown")},
        **{way: [f"actual_{way}", f"estimated_{way}", way, f"scheduled_{way}"] for way in ("arrival", "departure")},
    }
    chosen, present = {choice.field for choice in choices}, {column.header for column in layout.columns}
    return [
        Choice(field, ("turns",), field, header)
        for field in sorted(headers.keys() - chosen)
        for header in headers[field]
        if header in present
    ]
