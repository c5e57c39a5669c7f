"""Walks from a table of minutes or metres between zones."""

import re
from collections.abc import Collection
from functools import cache
from typing import Any

from gateplan.formats.reading.cells import decimal_mark, folded, number_of, shown, text_of
from gateplan.formats.reading.languages import meanings, words
from gateplan.formats.reading.options import DECIMAL_MARKS, ReadOptions
from gateplan.formats.reading.sources import Table, refusal
from gateplan.formats.reading.spelling import Names
from gateplan.formats.reading.tables.layout import Layout
from gateplan.formats.reading.tables.mapping import choices_of
from gateplan.formats.reading.tables.pairs import AMOUNTS, ends_of, read_pairs
from gateplan.model.errors import InvalidInput, Problem
from gateplan.model.transfers import APRON

METRES_A_MINUTE = 75

_UNITS = meanings("units")
_MINUTES_IN = {"minutes": 1, "seconds": 1 / 60, "hours": 60}
_METRES_IN = {"metres": 1, "kilometres": 1000, "feet": 0.3048}
_VAGUE_UNITS = {"time": "minutes", "distance": "metres"}
_APRON = words("gaps", "apron")
_AMOUNT = re.compile(r"(.*?\d)\s*([^\W\d]*)\.?", re.DOTALL)
_DURATION = re.compile(r"0?0:([0-5]\d):([0-5]\d)")
# A lone letter, as in "Terminal S", is a unit only where it stands as one.
_WORD = re.compile(r"[a-zà-ÿ]{2,}|(?:(?<=[(\[_])|(?<=\bin )|^)[a-z](?=[)\]]|$)")
_LONGEST_UNMARKED = 120


def read_walks(table: Table, zones: Collection[str], options: ReadOptions) -> tuple[list[dict[str, Any]], Layout]:
    """One for each row of the layout. Raises InvalidInput."""
    names = Names(zones)

    @cache
    def zone(cell: object) -> str:
        name = names.find(cell)
        return APRON if name not in zones and folded(name) in _APRON else name

    layout = read_pairs(table, "walks", choices_of(options), lambda cell: zone(cell) in zones)
    amounts = _Amounts(layout, options)
    minutes, walks, problems = cache(amounts.minutes), [], []
    for row in layout.rows:
        try:
            origin, target = map(zone, ends_of(layout, row))
            kind = text_of(layout.cell(row, "kind")) or None
            walks.append({"from": origin, "to": target, "minutes": minutes(amounts.column.cells[row]), "kind": kind})
        except ValueError as error:
            problems.append(Problem((), str(error), place=layout.place(row, amounts.column)))
    if problems:
        raise InvalidInput(problems)
    return walks, layout


class _Amounts:
    """Reads a column with one decimal mark, and in one unit unless a cell has its own."""

    def __init__(self, layout: Layout, options: ReadOptions) -> None:
        field = next(name for name in AMOUNTS["walks"] if name in layout.fields)
        layout.fields = {
            name: its for name, its in layout.fields.items() if name == field or name not in AMOUNTS["walks"]
        }
        self.column = layout.fields[field][0]
        speed = options.walking_speed or METRES_A_MINUTE
        on_foot = {unit: metres / speed for unit, metres in _METRES_IN.items()}
        self.minutes_in = {"minutes": _MINUTES_IN, "metres": on_foot}.get(field, _MINUTES_IN | on_foot)
        stated = self._stated_unit(layout) or (field if field in self.minutes_in else None)
        self.unit = stated or ("metres" if options.walking_speed else "minutes")
        self.is_guessed = not (stated or options.walking_speed)
        layout.findings.append(f"in {self.unit}" + f", at {speed:g} metres a minute" * (self.unit in on_foot))
        parts = (_AMOUNT.fullmatch(cell) for cell in set(self.column.cells) if isinstance(cell, str))
        numbers = (found[1] for found in parts if found)
        self.marks = DECIMAL_MARKS.get(options.decimal or "") or decimal_mark(numbers) or layout.table.decimal or ".,"

    def _stated_unit(self, layout: Layout) -> str | None:
        """The header outranks the title, and "seconds" outranks "time"."""
        titles = (self.column.header, *layout.remarks.values(), layout.table.sheet or "")
        for title in map(folded, titles):
            said = {_UNITS.get(word) for word in _WORD.findall(title)}
            said |= {unit for word, unit in _UNITS.items() if not word.isascii() and word in title}
            vague = {unit for word, unit in _VAGUE_UNITS.items() if word in said}
            if len(units := said & self.minutes_in.keys() or vague & self.minutes_in.keys()) > 1:
                cause = f"{shown(title)} names more than one unit."
                raise refusal(layout.table.place, f"{cause} Head the values with one, such as minutes or metres.")
            if units:
                return units.pop()
        return None

    def minutes(self, cell: object) -> float:
        if cell is None:
            raise ValueError("The cell is empty.")
        if duration := _DURATION.fullmatch(str(cell)):
            return int(duration[1]) + int(duration[2]) / 60
        readings: set[float | None] = {cell} if isinstance(cell, int | float) and not isinstance(cell, bool) else set()
        unit: str | None = self.unit
        if found := isinstance(cell, str) and _AMOUNT.fullmatch(cell):
            readings = {number_of(found[1], mark) for mark in self.marks}
            unit = _UNITS.get(folded(found[2])) if found[2] else unit
        numbers = sorted(number for number in readings if number is not None)
        if not numbers or numbers[0] < 0 or unit not in self.minutes_in:
            raise ValueError(f"{shown(cell)} is not a number of {self.unit}.")
        if len(numbers) > 1:
            doubt = f"{shown(cell)} is ambiguous: it may be {numbers[0]:g} or {numbers[1]:g}."
            raise ValueError(f"{doubt} Give --decimal point or --decimal comma.")
        if self.is_guessed and not (found and found[2]) and numbers[0] > _LONGEST_UNMARKED:
            advice = "For metres, give --walking-speed. Or write the unit in the header, or in a matrix's corner."
            raise ValueError(f"No unit is stated, and {shown(cell)} is a lot of minutes. {advice}")
        minutes = round(numbers[0] * self.minutes_in[unit], 6)
        return int(minutes) if minutes % 1 == 0 else minutes
