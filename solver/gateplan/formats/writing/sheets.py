"""The sheets of a workbook. No cell becomes a formula."""

import io
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

Row = Sequence[object]

CONTACT_COLUMNS = ("turns", "apron", "contact_rate", "passengers", "contact_passengers", "passenger_contact_rate")
_COLOURS = ("#1d58a3", "#b3231a", "#1c7a4d", "#8a5a00", "#6b3fa0", "#566176")
_A4 = 9


@contextmanager
def workbook_in(file: io.BytesIO) -> Iterator[Any]:
    import xlsxwriter

    with xlsxwriter.Workbook(file, {"in_memory": True, "remove_timezone": True}) as workbook:
        yield workbook


def add_sheet(workbook: Any, name: str, rows: list[Row]) -> Any:
    """The first row is the header."""
    sheet = workbook.add_worksheet(name)
    heading = workbook.add_format({"bold": True, "bottom": 1})
    # The quote prefix keeps text from turning into a formula or a number when the cell is edited.
    text = workbook.add_format({"quote_prefix": True})
    moment = workbook.add_format({"num_format": "yyyy-mm-dd hh:mm"})
    percent = workbook.add_format({"num_format": "0.0%"})
    numbers = [percent if str(header).endswith(("_rate", "share")) else None for header in rows[0]]
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and cell.startswith("<r>"):
                # XlsxWriter would take this for its own markup and leave it unescaped.
                sheet.write_rich_string(row, column, cell[:1], text, cell[1:], text)
            elif isinstance(cell, str):
                sheet.write_string(row, column, cell, text if row else heading)
            elif isinstance(cell, datetime):
                sheet.write_datetime(row, column, cell, moment)
            elif cell is not None:
                sheet.write_number(row, column, cell, numbers[column])
    for column, cells in enumerate(zip(*rows, strict=True)):
        widest = max(16 if isinstance(cell, datetime) else len(str(cell or "")) for cell in cells)
        sheet.set_column(column, column, min(widest + 4, 100))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    return sheet


def listed(items: Sequence[Mapping[str, Any]], *keys: str) -> list[Row]:
    return [keys, *([item[key] for key in keys] for item in items)]


def add_contact(workbook: Any, name: str, what: str, shares: Sequence[Mapping[str, Any]]) -> None:
    """`shares` are documents of ContactShare, and `what` heads their names."""
    add_sheet(workbook, name, [(what, *CONTACT_COLUMNS), *listed(shares, "name", *CONTACT_COLUMNS)[1:]])


def add_demand(workbook: Any, busiest_day: Mapping[str, Any]) -> None:
    """From a document of BusiestDay: by size, and by zone if there are zones."""
    for name, key, suffix in (("Demand", "by_size", " or larger"), ("Demand by zone", "by_zone", "")):
        if curves := busiest_day[key]:
            header = [f"{what}: {curve['name']}{suffix}" for curve in curves for what in ("aircraft", "stands")]
            columns = [curve[what] for curve in curves for what in ("demand", "stands")]
            sheet = add_sheet(workbook, name, [("from", *header), *zip(busiest_day["times"], *columns, strict=True)])
            title = f"Aircraft on the ground against stands, {busiest_day['date']}"
            sheet.insert_chart(1, len(header) + 2, _chart(workbook, name, title, len(curves), len(columns[0])))


def _chart(workbook: Any, sheet: str, title: str, curves: int, rows: int) -> Any:
    """The stands are a dashed line in the colour of their aircraft."""
    chart = workbook.add_chart({"type": "line"})
    for index in range(2 * min(curves, len(_COLOURS))):
        line = {"color": _COLOURS[index // 2], "width": 1.5, "dash_type": "dash" if index % 2 else "solid"}
        column = index + 1
        values = {"categories": [sheet, 1, 0, rows, 0], "values": [sheet, 1, column, rows, column]}
        chart.add_series({"name": [sheet, 0, column], "line": line, **values})
    chart.set_title({"name": title, "name_font": {"size": 12}})
    chart.set_x_axis({"interval_unit": 24, "interval_tick": 12})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 900, "height": 460})
    return chart
