"""A gate's size: from a letter, the largest aircraft that fits, or the widest wingspan."""

from gateplan.formats.reading.cells import code_of, items_of, shown, text_of
from gateplan.formats.reading.tables import vocabulary
from gateplan.formats.reading.tables.lengths import Lengths
from gateplan.formats.reading.tables.rows import Row, size_letter
from gateplan.model.sizes import Size, aircraft_size, is_mixed_family

_SPAN_LIMITS = dict(zip(Size, (15, 24, 36, 52, 65, 80), strict=True))
_SLACK = 0.25
"""Metres. A limit is often written as its widest aircraft (35.8, 64.8, 79.75) or in whole feet."""
_WIDEST = 100


def read_size(row: Row, wingspans: Lengths) -> None:
    """A stated size outranks the wingspan, which gives the largest letter whose aircraft all fit."""
    row.take("size", _largest_size)
    row.take("wingspan", wingspans.read)
    if (span := row.entry.fields.pop("wingspan", None)) is None:
        return
    fitting = [size for size, limit in _SPAN_LIMITS.items() if limit <= span + _SLACK]
    if stated := row.entry.fields.get("size"):
        if Size[stated] not in fitting:
            row.warn(f"the size {stated} counts, although it admits aircraft wider than {span:g} m.")
    elif not fitting or span > _WIDEST:
        cause = f"A wingspan of {span:g} m matches no size: A to F end at 15 to 80 m."
        row.entry.faults["wingspan"] = f"{cause} Give the gate a size, or for feet put ft in the header."
    else:
        size = fitting[-1]
        row.entry.fields["size"] = size.name
        if size < Size.F and span > _SPAN_LIMITS[size] + 1:
            row.warn(
                f"{span:g} m is too little for some aircraft of size {Size(size + 1).name}, so it gets {size.name}."
            )


def _largest_size(cell: object) -> str:
    """From a size, a list of sizes, or the largest aircraft type that fits."""
    if vocabulary.size_of(text_of(cell)) is not None:
        return size_letter(cell)
    items = items_of(cell, ()) or [text_of(cell)]
    if family := next((item for item in items if is_mixed_family(code_of(item))), None):
        raise ValueError(f"{shown(family)} stands for aircraft of several sizes. Give a letter, or the exact type.")
    sizes = ((item, aircraft_size(code_of(item))) for item in items)
    return max(size_letter(item) if size is None else size.name for item, size in sizes)
