"""A plan in each output format. A format's library is imported only when it is asked for."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from gateplan.model.request import Request


class OutputFormat(NamedTuple):
    media_type: str
    suffix: str


OUTPUT_FORMATS: Mapping[str, OutputFormat] = {
    "json": OutputFormat("application/json", ".json"),
    "csv": OutputFormat("text/csv", ".csv"),
    "xlsx": OutputFormat("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", ".xlsx"),
    "svg": OutputFormat("image/svg+xml", ".svg"),
    "html": OutputFormat("text/html", ".html"),
    "xml": OutputFormat("application/xml", ".xml"),
}
"""Each holds the whole plan."""
FILE_FORMATS: Mapping[str, OutputFormat] = {**OUTPUT_FORMATS, "tows.csv": OutputFormat("text/csv", ".tows.csv")}
"""With the lists that are drawn from a plan."""


def write(format: str, request: Request, result: dict[str, Any]) -> bytes:
    """The result document of `request`, as a file in one of FILE_FORMATS. Text is UTF-8."""
    match format:
        case "json":
            return json.dumps(result, indent=2).encode() + b"\n"
        case "csv" | "xlsx":
            from gateplan.formats.writing import spreadsheets

            return (spreadsheets.write_csv if format == "csv" else spreadsheets.write_xlsx)(request, result)
        case "tows.csv":
            from gateplan.formats.writing import spreadsheets

            return spreadsheets.write_tows(request, result)
        case "svg" | "html":
            from gateplan.formats.writing import gantt

            return (gantt.render_svg if format == "svg" else gantt.render_html)(request, result).encode()
        case "xml":
            from gateplan.formats.writing import aidx

            return aidx.write_aidx(request, result)
    raise ValueError(f"Unknown format {format!r}. The formats are {', '.join(FILE_FORMATS)}.")


def write_warnings(format: str, request: Request, result: dict[str, Any] | None = None) -> list[str]:
    """What whoever passes the file on should know: where its format needed more than the request says."""
    if format != "xml":
        return []
    from gateplan.formats.writing import aidx

    return aidx.aidx_warnings(request, result)
