"""A leg's passengers, from counts that may be given for each cabin, for the whole aircraft, or both."""

import re
from collections import defaultdict

from gateplan.formats.reading.aidx.legs import Leg

_WHOLE_AIRCRAFT = ("7", "")


def passengers_on(leg: Leg) -> int | None:
    """The passenger count, else the seats. Raises ValueError if a figure is not a count."""
    groups: dict[str, dict[str, dict[str, int]]] = defaultdict(lambda: defaultdict(dict))
    for (cabin, usage, group), fact in leg.under("passengers").items():
        groups[cabin][usage][group] = _count("PaxCount", fact.value)
    if groups:
        cabins = {cabin: _total(usages.get("ACTUAL") or usages.popitem()[1], ("",)) for cabin, usages in groups.items()}
        return _total(cabins, _WHOLE_AIRCRAFT)
    seats = {cabin: _count("SeatCapacity", fact.value) for (cabin,), fact in leg.under("seats").items()}
    # Some feeds use the whole aircraft's class for the main cabin. It is a total only if the others add up to it.
    whole, parts = _split(seats, _WHOLE_AIRCRAFT)
    return (whole if whole == parts else whole + parts) if seats else None


def _total(counts: dict[str, int], wholes: tuple[str, ...]) -> int:
    return max(_split(counts, wholes))


def _split(counts: dict[str, int], wholes: tuple[str, ...]) -> tuple[int, int]:
    """The figure for the whole, and the sum of the parts."""
    return max(counts.get(name, 0) for name in wholes), sum(n for name, n in counts.items() if name not in wholes)


def _count(tag: str, text: str) -> int:
    if not (digits := re.fullmatch(r"\+?([0-9]{1,6})(\.0{1,2})?", text)):
        raise ValueError(f"{tag} {text[:60]!r} is not a whole number.")
    return int(digits[1])
