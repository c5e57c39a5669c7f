"""From files to rows (text, workbook), to named columns (header, columns), to movements and gates (reader)."""

from gateplan.formats.reading.tables.columns.header import MAX_ROWS
from gateplan.formats.reading.tables.columns.mapping import choices_of
from gateplan.formats.reading.tables.preview import FIRST_ROWS, described_gate_table, described_table

__all__ = ["FIRST_ROWS", "MAX_ROWS", "choices_of", "described_gate_table", "described_table"]
