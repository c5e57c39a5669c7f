"""Tells a source's format from its content, and opens it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gateplan.formats.reading.cells import text_of, tidy
from gateplan.formats.reading.decoding import decode
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.sources import SLOT_MESSAGES, Source, Table, check_size, is_slot_message, is_ssim, refusal
from gateplan.model.errors import InvalidInput
from gateplan.validation.documents import parse_json

_MARKS_AND_SPACE = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"
# A table may start with a bracket too, as in "[Flight],[STA]".
_JSON = re.compile(rb"""\{|\[\s*([\[\]{"\d]|$)""")
_GEOJSON = re.compile(rb'"type"\s*:\s*"FeatureCollection"')
_MESSAGES = {
    **dict.fromkeys(SLOT_MESSAGES, "a slot message that names no season, such as S26, in its next line"),
    **dict.fromkeys(("SAQ", "GCR"), "a slot message of a kind that holds no series"),
    **dict.fromkeys(("SSM", "ASM"), "a message that changes a schedule"),
    **dict.fromkeys(("MVT", "MVA"), "a movement message"),
}
# Their kind stands alone on a line, after any addresses.
_TELETYPE = re.compile(
    rf"\A(?:\xef\xbb\xbf|\xff\xfe)?(?:[^,;\t\n]*\n){{0,6}}?({'|'.join(_MESSAGES)}) *\r?\n[^,;\t\n]*\n".encode()
)
# It may be quoted, as in a reply by e-mail.
_SLOT_LINE = re.compile(rb"^[> ]*[A-Z] ?(\w{3,8} ){1,2}(\d\d[A-Z]{3}){2} [0-7]{7} \d{3}\w{3,4} ", re.MULTILINE)


def form_of(source: Source) -> str:
    """One of "json", "xml", "ssim", "slots" and "table"."""
    check_size(source)
    if is_ssim(source.data):
        return "ssim"
    if is_slot_message(source.data):
        return "slots"
    start = source.data.lstrip(_MARKS_AND_SPACE)[:200].replace(b"\x00", b"")
    if start.startswith(b"<"):
        return "xml"
    if is_geojson(source):
        return "table"
    # By its name only if nothing else fits, so that broken JSON is reported as such.
    is_broken_json = source.name.lower().endswith(".json") and not re.match(rb"PK|\xd0|[^\n/#]*\w[,;\t]", start)
    return "json" if _JSON.match(start) or is_broken_json else "table"


def is_geojson(source: Source) -> bool:
    """Also by its name, so that a broken one is reported as such."""
    is_an_object = source.data.lstrip(_MARKS_AND_SPACE).startswith(b"{")
    is_named_so = source.name.lower().endswith(".geojson")
    return is_named_so or (is_an_object and bool(_GEOJSON.search(source.data.replace(b"\x00", b""))))


def open_json(source: Source, options: ReadOptions) -> Any:
    data = source.data
    if options.encoding:
        data = decode(source, options.encoding)[0].encode(errors="replace")
    try:
        return parse_json(data)
    except InvalidInput as error:
        places = ((problem, ", ".join(filter(None, (source.name, problem.place)))) for problem in error.problems)
        raise InvalidInput(replace(problem, place=place) for problem, place in places) from None


def open_tables(source: Source, options: ReadOptions) -> list[Table]:
    # Imported here, so that reading JSON does not wait for the header patterns to compile.
    from gateplan.formats.reading.tables.columns import header, mapping
    from gateplan.formats.reading.tables.files import geojson, text, workbook

    if is_geojson(source):
        return [geojson.read_features(source, open_json(source, options))]
    if workbook.is_workbook(source.data):
        if not (sheets := workbook.read_workbook(source)):
            raise refusal(source.name, "The workbook has no visible sheet.")
        return sheets
    if found := _TELETYPE.search(source.data[:1000].replace(b"\x00", b"")):
        code = found[1].decode()
        advice = "Give the schedule as a table, as AIDX, as an SSIM file of chapter 7, or as an SCR or SIR."
        raise refusal(source.name, f"This is {_MESSAGES[code]} ({code}), which cannot be read. {advice}")
    if _SLOT_LINE.search(source.data[:2000].replace(b"\x00", b"")):
        advice = "It needs a line each for its kind, season, date and airport, with nothing before them on the line"
        raise refusal(source.name, f"This is a slot message without its heading. {advice}: SCR, S26, 10FEB, LIS.")
    choices = mapping.choices_of(options)

    def recognise(row: Sequence[str]) -> int:
        names = [text_of(tidy(cell)) for cell in row[: header.MAX_COLUMNS]]
        return max(len(header.fields_in(names, kind, choices)) for kind in ("turns", "gates"))

    return [text.read_text(source.name, *decode(source, options.encoding), recognise)]
