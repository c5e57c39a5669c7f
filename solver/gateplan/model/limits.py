"""The largest request that is accepted, and the most that is said of one that is not."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

MAX_TURNS = 25_000
MAX_SEASON_TURNS = 250_000
MAX_GATES = 1_000
MAX_DAYS = 400
MAX_BYTES = 32 * 1024 * 1024
MAX_SSIM_BYTES = 128 * 1024 * 1024
MAX_SECONDS = 3_600
MAX_NESTING = 16
MAX_TEXT_LENGTH = 500
MAX_CONFLICTS = 20_000
MAX_LANES = 2_000
MAX_LANES_PER_GATE = 16
# Entries and exits that gates block, all together.
MAX_BLOCKS = 20_000
# Reported for one turn.
MAX_TOWS = 100
MAX_TRANSFERS = 100_000
# One each way between 500 gates.
MAX_WALKS = 250_000
# Each kind takes a table of all zones by all zones.
MAX_WALK_KINDS = 32
MAX_LIST_LENGTH = 20_000
MAX_WEIGHT = 1e300
MAX_MINUTES = MAX_DAYS * 24 * 60
MAX_WAIT_MINUTES = 120
MAX_PRIORITY = 10_000
MAX_CURVE_POINTS = 64
MAX_POLICIES = 200
# In the `during` of one limit.
MAX_WINDOWS = 8
# How far a window may reach from its event.
MAX_WINDOW_MINUTES = 24 * 60
MAX_TOWING_EXCEPTIONS = 50
MAX_FACILITIES = 2_000
MAX_FACILITY_KINDS = 8
MAX_KEYS_IN_FACILITIES = 8_000
# Each "any" is two levels of JSON, and the deepest selector must stay within MAX_NESTING inside a call to the service.
MAX_SELECTOR_NESTING = 4
MAX_SELECTOR_KEYS = 64
# These three are for the selectors of one list together.
MAX_KEYS_IN_SELECTORS = 2_000
MAX_SELECTOR_VALUES = 50_000
MAX_WILDCARDS = 1_000
# Room for both times of every turn to be wrong.
MAX_PROBLEMS = 50_000

_FILES_OF_A_SEASON = 5
"""They may be so many times as large as others."""
# A context variable, as marshmallow hands no arguments down to its fields.
_is_season = ContextVar("is_season", default=False)


@contextmanager
def for_a_season(is_season: bool = True) -> Iterator[None]:
    """Within it, whatever is read or validated has the limits of a season."""
    token = _is_season.set(is_season or _is_season.get())
    try:
        yield
    finally:
        _is_season.reset(token)


def most_turns() -> int:
    return MAX_SEASON_TURNS if _is_season.get() else MAX_TURNS


def for_files(limit: int) -> int:
    """A limit on the bytes, rows or cells of a file, as it holds now."""
    return limit * _FILES_OF_A_SEASON if _is_season.get() else limit
