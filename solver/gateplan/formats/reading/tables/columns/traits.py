"""Columns that gates are choosy about, or that policies select by, under headers that mean nothing to us."""

from collections.abc import Iterator, Sequence

from gateplan.formats.reading.cells import code_of, folded, items_of, squash
from gateplan.formats.reading.spelling import Traits
from gateplan.formats.reading.tables.columns import vocabulary
from gateplan.formats.reading.tables.columns.layout import OWN_ATTRIBUTE, Column, Layout
from gateplan.model.limits import MAX_NESTING

# Fields that have a meaning of their own, and yet may stand in both tables as what a gate accepts.
_ALSO_TRAITS = ("zone", "priority", "origin", "destination", "operating_airline")
_BUILT_IN_KEYS = {"id", "airline", "aircraft", "size", "passengers", "remote", "zone", "lanes", "not", "any"}


def trait_of(field: str) -> str | None:
    """The key in `accepts` that a field goes with."""
    return (
        field.removeprefix("attributes.")
        if field in ("airline", "aircraft") or field.startswith("attributes.")
        else None
    )


def match_columns(turns: Sequence[Layout], gates: Sequence[Layout], traits: Traits) -> None:
    """Makes a trait of each header that is spare in both tables, or that names a trait which is known already."""
    for gate_table in gates:
        listings = _spare_by_stem(gate_table)
        for stem, column in (item for table in turns for item in _spare_by_stem(table).items() if item[0] in listings):
            field, cells = f"attributes.{attribute_name(column.header)}", set(listings[stem].cells) - {None}
            listed = {folded(code_of(item)) for cell in cells for item in (cell, *items_of(cell, ()))}
            if field not in gate_table.turned_off and any(folded(code_of(cell)) in listed for cell in column.cells):
                gate_table.fields.setdefault(field, [listings[stem]])
    known = {*traits.values, *(trait_of(field) for table in (*turns, *gates) for field in table.fields if "." in field)}
    by_stem = {_stem(trait): trait for trait in sorted(filter(None, known - {"airline", "aircraft"}))}
    for table in (*turns, *gates):
        for column in _spare(table):
            trait = by_stem.get(_stem(column.header))
            if trait and f"attributes.{trait}" not in table.turned_off:
                table.fields.setdefault(f"attributes.{trait}", [column])


def selected_keys(policies: object, kind: str) -> set[str]:
    """What policies select turns or gates by. They are not validated yet."""
    listed = policies if isinstance(policies, list) else []
    return set(_keys_in([policy.get(kind) for policy in listed if isinstance(policy, dict)], MAX_NESTING))


def read_what_policies_name(layout: Layout, policies: object) -> None:
    """A column becomes an attribute if a policy selects by its name."""
    prefix = "attributes." if layout.kind == "turns" else OWN_ATTRIBUTE
    for key in sorted(selected_keys(policies, layout.kind) - _BUILT_IN_KEYS):
        columns = layout.spare_columns if layout.kind == "turns" else layout.columns
        named = [column for column in columns if squash(column.header) == squash(key)]
        if (
            named := named or layout.fields.get(f"attributes.{key}", [])
        ) and f"attributes.{key}" not in layout.turned_off:
            layout.fields.setdefault(f"{prefix}{key}", named[:1])


def _keys_in(selectors: object, depth: int) -> Iterator[str]:
    for selector in selectors if depth and isinstance(selectors, list) else ():
        if isinstance(selector, dict):
            yield from (key for key in selector if isinstance(key, str) and "." not in key)
            yield from _keys_in([selector.get("not")], depth - 1)
            yield from _keys_in(selector.get("any"), depth - 1)


def _spare(table: Layout) -> list[Column]:
    return table.spare_columns + [table.fields[field][0] for field in _ALSO_TRAITS if field in table.fields]


def _spare_by_stem(table: Layout) -> dict[str, Column]:
    named = (column for column in _spare(table) if not vocabulary.is_bookkeeping(column.header))
    return {stem: column for column in named if (stem := _stem(column.header))}


def _stem(header: str) -> str:
    return squash(header).removeprefix("accepts").removeprefix("accepted").removeprefix("allowed").removesuffix("s")


def attribute_name(header: str) -> str:
    return "_".join(filter(None, map(squash, header.replace("_", " ").split())))
