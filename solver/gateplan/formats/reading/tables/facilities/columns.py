"""The columns of a schedule or a plan that name a turn's facilities. A field is such as pinned_facilities.belt."""

import re
from collections.abc import Collection, Sequence

from gateplan.formats.formulas import defused
from gateplan.formats.reading.cells import code_of, folded
from gateplan.formats.reading.spelling import NOT_YET_KNOWN, NOTHING
from gateplan.formats.reading.tables.columns.facility_words import kind_meant, plain
from gateplan.formats.reading.tables.columns.layout import Column, Layout
from gateplan.formats.reading.tables.columns.mapping import Choice, unchosen
from gateplan.model.request import FACILITY_FIELDS

_STATUS = re.compile("(pinned|fixed|actual|previous|planned|assigned|facilities)?(?:facilities|arrival|departure)?(.*)")
_FIELD_BY_STATUS = {"pinned": "pinned_facilities", "fixed": "pinned_facilities", "actual": "actual_facilities"}


def facility_choices(layout: Layout, choices: Sequence[Choice], kinds: Collection[str]) -> list[Choice]:
    """Only for the kinds that the airport has. Otherwise such a column means what it always has."""
    found: dict[str, str] = {}
    own_spellings = {plain(kind): kind for kind in kinds}
    for column in layout.columns if kinds else ():
        status, rest = _STATUS.findall(plain(column.header))[0]
        is_taken = column.meaning is not None and status != "facilities"
        kind = kind_meant(rest) or (None if is_taken else own_spellings.get(rest))
        if kind in kinds:
            found.setdefault(f"{_FIELD_BY_STATUS.get(status, 'previous_facilities')}.{kind}", column.label)
    if "boarding_gate" in kinds and (gate := _gate_beside_stands(layout)):
        found.setdefault("previous_facilities.boarding_gate", gate.label)
    return unchosen(found, "turns", choices)


def _gate_beside_stands(layout: Layout) -> Column | None:
    """Where another column says "stand", "gate" is the passengers'."""
    places = [one for one in layout.columns if one.meaning and one.meaning.field == "previous_gate"]
    gates = [one for one in places if "gate" in one.sense and one.sense.isdisjoint(("arrival", "previous"))]
    return gates[0] if gates and any("stand" in one.sense for one in places) else None


def facility_fields(layout: Layout) -> list[tuple[str, str]]:
    """The turn's field and the kind, for each such column."""
    parted = (field.partition(".") for field in layout.fields)
    return [(name, kind) for name, _, kind in parted if name in FACILITY_FIELDS]


def facility_in(layout: Layout, row: int, name: str, kind: str) -> str | None:
    text = code_of(layout.cell(row, f"{name}.{kind}"))
    if text[:1] == "'" and defused(text[1:]) == text:  # As our own tables write an id that looks like a formula.
        text = text[1:]
    return None if folded(text) in NOT_YET_KNOWN or folded(text) in NOTHING else text or None
