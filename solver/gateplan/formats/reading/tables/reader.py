"""Reads the movements and the gates in tables."""

from collections.abc import Iterator, Sequence

from gateplan.formats.reading.cells import code_of, folded, items_of, text_of
from gateplan.formats.reading.draft import Draft, most_of
from gateplan.formats.reading.movements import Turnaround
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.sources import Table, refusal
from gateplan.formats.reading.spelling import Names, Traits
from gateplan.formats.reading.tables.columns.dates import adopt_dates
from gateplan.formats.reading.tables.columns.header import find_header, lay_out
from gateplan.formats.reading.tables.columns.layout import Layout
from gateplan.formats.reading.tables.columns.mapping import Choice, choices_of, unmet
from gateplan.formats.reading.tables.columns.matching import assign_fields, keep_scheduled_times
from gateplan.formats.reading.tables.columns.own_plan import is_our_plan, is_our_report, own_plan_choices
from gateplan.formats.reading.tables.columns.selection import Found, explain_absence, find_tables, may_hold_flights
from gateplan.formats.reading.tables.columns.traits import match_columns, read_what_policies_name
from gateplan.formats.reading.tables.facilities.columns import facility_choices
from gateplan.formats.reading.tables.flights.identities import settle_airlines
from gateplan.formats.reading.tables.flights.reader import MovementReader
from gateplan.formats.reading.tables.flights.towing import settle_stands, towing_choices
from gateplan.formats.reading.tables.flights.unread import refuse_unread_columns
from gateplan.formats.reading.tables.gates.blocking import blocking_choices
from gateplan.formats.reading.tables.gates.lanes import lane_choices
from gateplan.formats.reading.tables.gates.positions import position_choices
from gateplan.formats.reading.tables.gates.reader import read_gates
from gateplan.formats.reading.tables.times.offsets import refuse_bare_times
from gateplan.formats.reading.tables.transfers.pairs import AMOUNTS, is_list
from gateplan.model.errors import InvalidInput, Problem


class TableReader:
    """Reads whichever of turns and gates the draft lacks. Without `gate_tables`, the gates are sought in `tables`.

    `read_movements` comes first and `read_gates` last, as what a gate lists is held against the finished turns.
    `given` is what else --map may name, where the movements are from another format.
    """

    def __init__(
        self,
        draft: Draft,
        tables: Sequence[Table],
        gate_tables: Sequence[Table],
        options: ReadOptions,
        given: Sequence[str],
    ) -> None:
        choices = choices_of(options)
        found = _select(draft, tables, gate_tables, options, choices)
        layouts = {kind: [lay_out(table, kind, header) for table, header in found[kind]] for kind in found}
        self.draft, self.tables, self.options = draft, tables, options
        self.turns, self.gates = layouts["turns"], layouts["gates"]
        draft.origins |= {kind: layouts[kind][0].table.place for kind in layouts if layouts[kind]}
        headers = {kind: [name for _, header in found[kind] for name in header.choosable] for kind in found}
        headers["turns"] += given
        self.problems = list(unmet((choice for choice in choices if any(map(headers.get, choice.kinds))), headers))
        for layout in self.turns:
            implied = [*own_plan_choices(layout, choices), *towing_choices(layout, choices, options.towing)]
            implied += facility_choices(layout, choices, draft.facility_events())
            self.problems += assign_fields(layout, [*choices, *implied], counts_each_way=options.towing)
            settle_stands(layout, choices, options.towing)
        for layout in self.gates:
            reads_lanes = options.lanes or draft.rules().get("lanes") == "hard"
            implied = [*lane_choices(layout, choices, reads_lanes), *blocking_choices(layout, choices)]
            implied += position_choices(layout, choices)
            self.problems += assign_fields(layout, [*choices, *implied])
        for layout in self.turns:
            self.problems += adopt_dates(layout, options.date)
            self.problems += keep_scheduled_times(layout) if options.planned else ()
        self.problems += (problem for kind in layouts for problem in _check_lengths(kind, layouts[kind], options))
        if self.problems:
            raise InvalidInput(self.problems)
        self.traits = Traits()
        self.traits.learn(entry for entries in draft.entries.values() for entry in entries)
        listed = {text_of(layout.cell(row, "id")) for layout in self.gates for row in layout.rows}
        self.names = Names(draft.ids("gates") | listed - {""})

    def read_movements(self) -> list[Turnaround]:
        """What stops a whole table is raised by `read_gates`, so that all problems come at once."""
        match_columns(self.turns, self.gates, self.traits)
        for layout in (*self.turns, *self.gates):
            read_what_policies_name(layout, self.draft.selecting())
        try:
            return list(self._turnarounds())
        except InvalidInput as error:
            self.problems += error.problems
            return []

    def _turnarounds(self) -> Iterator[Turnaround]:
        listed = self._listed_airlines()
        for number, layout in enumerate(self.turns):
            settle_airlines(layout, listed)
            reader = MovementReader(layout, self.options, self.traits, self.names)
            turnarounds = reader.turnarounds(number)
            refuse_unread_columns(layout, turnarounds, reader.calendar, self.names)
            if "airline" not in layout.fields and any(turnaround[0].airline for turnaround in turnarounds):
                layout.findings.append("airlines are taken from the flight numbers")
            yield from turnarounds

    def _listed_airlines(self) -> set[str]:
        cells = {cell for layout in self.gates for column in layout.fields.get("airline", ()) for cell in column.cells}
        listed = {folded(code_of(item)) for cell in cells for item in (cell, *items_of(cell, ())) if item is not None}
        return listed | set(self.traits.values.get("airline", ()))

    def read_gates(self) -> None:
        """Adds the gates to the draft, and the notes and warnings on all tables."""
        draft, layouts = self.draft, self.turns + self.gates
        draft.entries.setdefault("gates", [])
        for layout in self.gates:
            try:
                read_gates(layout, self.turns, self.options, self.traits, self.names, draft)
            except InvalidInput as error:
                self.problems += error.problems
        self.problems += (problem for layout in layouts for problem in layout.problems)
        if not self.options.timezone:
            self.problems += refuse_bare_times(self.turns, self.gates, draft)
        if self.problems:
            raise InvalidInput(self.problems)
        for layout in layouts:
            draft.notes += layout.notes()
            draft.warnings += layout.warnings + _encoding_warnings(layout)
        unused = (table for table in self.tables if not any(table is layout.table for layout in layouts))
        is_a_plan = any(map(is_our_plan, self.turns))  # Its sheet of connections has only the tightest.
        for table in unused:
            draft.unused_tables[table.place] = f"{table.place}: ignored{'' if is_a_plan else _if_wanted(table)}"


def _if_wanted(table: Table) -> str:
    kind = next((kind for kind in AMOUNTS if table.sheet and is_list(table, kind, ())), None)
    return f"; --{kind}-sheet reads its {kind}" if kind else ""


def _select(
    draft: Draft, tables: Sequence[Table], gate_tables: Sequence[Table], options: ReadOptions, choices: Sequence[Choice]
) -> dict[str, list[Found]]:
    turns: list[Found] = []
    gates: list[Found] = []
    if "turns" not in draft.entries and not (turns := find_tables(tables, "turns", options.sheet, choices)):
        headers = [name for table in tables for name in find_header(table, "turns", choices).choosable]
        others = [table for table in tables if not find_tables([table], "gates", None, choices)]
        mistyped = unmet((choice for choice in choices if choice.kinds == ("turns",)), {"turns": headers})
        raise InvalidInput([*mistyped, *explain_absence(others or tables, "turns", choices).problems])
    spare = [table for table in tables if not find_tables([table], "turns", None, choices)]
    if "gates" not in draft.entries:
        candidates = [table for table in gate_tables if not find_tables([table], "turns", None, choices)]
        if not (candidates := candidates or list(gate_tables) or spare):
            raise refusal(tables[0].name, "There are no gates. Name their file with --gates FILE.")
        if not (gates := find_tables(candidates, "gates", options.gates_sheet, choices)):
            raise explain_absence(candidates, "gates", choices)
    # A sheet may be anything, but a file was named for a purpose: its turns must not go missing unnoticed.
    for table in spare:
        if table.sheet is None and not find_tables([table], "gates", None, choices):
            raise explain_absence([table], "turns", choices)
        if turns and table.sheet and options.sheet is None and _holds_more_flights(table, options, choices):
            [problem] = explain_absence([table], "turns", choices).problems
            raise refusal(
                problem.place, f"{problem.message} If its flights do not matter, name the sheet to read with --sheet."
            )
    return {"turns": turns, "gates": gates}


def _holds_more_flights(table: Table, options: ReadOptions, choices: Sequence[Choice]) -> bool:
    header = find_header(table, "turns", choices)
    is_named = table.sheet in (options.gates_sheet, options.transfers_sheet, options.walks_sheet)
    is_of_another_kind = is_named or is_our_report(table, header) or any(is_list(table, kind, ()) for kind in AMOUNTS)
    return may_hold_flights(header) and not is_of_another_kind


def _check_lengths(kind: str, layouts: list[Layout], options: ReadOptions) -> list[Problem]:
    rows = sum(len(layout.rows) for layout in layouts)
    has_period = kind == "turns" and options.period.is_bounded
    if not layouts or (rows and has_period) or 0 < rows <= 2 * most_of(kind):  # Two rows can be the legs of one turn.
        return []
    too_many = f"There are {rows:,} rows, and at most {most_of(kind):,} {kind} can be planned."
    too_many += " Choose a period with --from and --to." * (kind == "turns")
    return [Problem((), too_many if rows else f"There are no {kind} below the header.", place=layouts[0].table.place)]


def _encoding_warnings(layout: Layout) -> list[str]:
    """A guessed code page matters where a value in use is not ASCII, unless a header that is not ASCII confirms it."""
    columns = [column for columns in layout.fields.values() for column in columns]
    if not layout.table.guessed_encoding or not all(column.header.isascii() for column in columns):
        return []
    if odd := next((cell for column in columns for cell in column.cells if not str(cell).isascii()), None):
        guess = f"the file does not state its encoding, and is read as {layout.table.guessed_encoding}"
        return [f"{layout.table.place}: {guess}. If {odd!r:.60} looks wrong, give --encoding."]
    return []
