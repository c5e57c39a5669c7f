"""Fields that a table gives without a header for them."""

import re

from gateplan.formats.reading.cells import code_of, squash
from gateplan.formats.reading.tables import vocabulary
from gateplan.formats.reading.tables.layout import Column, Layout


def direction_by_name(layout: Layout) -> None:
    """All rows of a sheet or a file that is called Arrivals are arrivals."""
    if "time" in layout.fields and layout.fields.keys().isdisjoint(("direction", "arrival", "departure")):
        name = layout.table.sheet or re.split(r"[/\\]", layout.table.name)[-1]
        ways = {vocabulary.DIRECTIONS.get(squash(word)) for word in re.split(r"[\W_]+", name) if len(word.encode()) > 2}
        if len(ways := ways - {None}) == 1:
            layout.fields["direction"] = [Column(0, name, name, [ways.pop()] * len(layout.rows))]


def operating_flights_by_values(layout: Layout) -> None:
    """A column gives them if it names another row at the same time, and that row names no other."""
    fields = layout.fields
    if "flight" not in fields or "operating_flight" in {*fields, *layout.turned_off}:
        return
    names = set(fields["flight"][0].cells) - {None}
    for column in layout.spare_columns:
        if column.meaning or names.isdisjoint(column.cells) or not all(isinstance(name, str) for name in names):
            continue
        times = [tuple(layout.cell(row, way) for way in ("arrival", "departure", "time")) for row in layout.rows]
        flights, named = ([squash(code_of(cell)) for cell in one.cells] for one in (fields["flight"][0], column))
        own = {
            (flight, time) for flight, other, time in zip(flights, named, times, strict=True) if other in ("", flight)
        }
        rows = zip(flights, named, times, strict=True)
        if any(
            other not in ("", flight) and not other.isdigit() and (other, time) in own for flight, other, time in rows
        ):
            fields["operating_flight"] = [column]
            return
