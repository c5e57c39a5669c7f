"""Schedules in. Each format yields movements, `turns` makes turns of them, and `draft` has those validated."""

from gateplan.formats.reading.bad_rows import finish_keeping_rows
from gateplan.formats.reading.connections import finish
from gateplan.formats.reading.content import form_of, is_geojson, open_json, open_tables
from gateplan.formats.reading.decoding import decode_strictly
from gateplan.formats.reading.like import with_like
from gateplan.formats.reading.option_declarations import Option, split_pair
from gateplan.formats.reading.options import OPTIONS, options_for, options_of, strict_fields
from gateplan.formats.reading.period import EmptyPeriod
from gateplan.formats.reading.plans import now_of_plan, read_timed_plan, stand_finder
from gateplan.formats.reading.reader import Settled, read_draft
from gateplan.formats.reading.rule_files import read_rules
from gateplan.formats.reading.sources import is_ssim, read_stream, refusal

__all__ = [
    "OPTIONS",
    "EmptyPeriod",
    "Option",
    "Settled",
    "decode_strictly",
    "finish",
    "finish_keeping_rows",
    "form_of",
    "is_geojson",
    "is_ssim",
    "now_of_plan",
    "open_json",
    "open_tables",
    "options_for",
    "options_of",
    "read_draft",
    "read_rules",
    "read_stream",
    "read_timed_plan",
    "refusal",
    "split_pair",
    "stand_finder",
    "strict_fields",
    "with_like",
]
