"""A season's report, from the document of its result: as a page that needs no other file, and as a workbook."""

from collections.abc import Mapping
from typing import Any

from gateplan.formats.writing.season.comparison import side_by_side
from gateplan.formats.writing.season.wording import extra_stands_in_words, proof_in_words

__all__ = ["REPORT_FORMATS", "extra_stands_in_words", "proof_in_words", "side_by_side", "write_report"]

REPORT_FORMATS = ("html", "xlsx")


def write_report(format: str, season: Mapping[str, Any]) -> bytes:
    """`season` need not have its assignments."""
    if format == "html":
        from gateplan.formats.writing.season.page import render_page

        return render_page(season).encode()
    if format == "xlsx":
        from gateplan.formats.writing.season.workbook import write_workbook

        return write_workbook(season)
    raise ValueError(f"Unknown format {format!r}. A season's report is {' or '.join(REPORT_FORMATS)}.")
