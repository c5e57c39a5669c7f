"""The checks on facilities that span several fields of a request."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import tzinfo

from gateplan.model import limits
from gateplan.model.request import FACILITY_FIELDS, USUAL_NEEDS, Closure, Facility, Need
from gateplan.validation.facts import StandNames, localise_period
from gateplan.validation.fields import suggestion
from gateplan.validation.rule_schemas import window_fields
from gateplan.validation.tows_and_lanes import Faults, Fields


def facility_faults(facilities: Sequence[Fields], needs: Collection[str] | None, zone: tzinfo) -> Faults:
    """`needs` are the kinds in `rules.facilities`, or None if those could not be read."""
    known_kinds = [*USUAL_NEEDS, *(needs or ())]
    first: dict[tuple[str, str], int] = {}
    capacities: Counter[str] = Counter()
    for index, facility in enumerate(facilities):
        path = "facilities", index
        for place, closure in enumerate(facility.get("closures", ())):
            yield from localise_period(closure or {}, (*path, "closures", place), zone)
        if not {"id", "kind"} <= facility.keys():
            continue
        kind = facility["kind"]
        capacities[kind] += facility.get("capacity", 1)
        if (twin := first.setdefault((kind, facility["id"]), index)) != index:
            yield (*path, "id"), f"Duplicate id: facilities[{twin}] is of the same kind, and has it too."
        if kind not in known_kinds and needs is not None:
            advice = "Say in rules.facilities when a turn needs one."
            yield (*path, "kind"), f"The kind {kind!r} has no window.{suggestion(kind, known_kinds)} {advice}"
    if len(capacities) > limits.MAX_FACILITY_KINDS:
        yield ("facilities",), f"There may be {limits.MAX_FACILITY_KINDS} kinds, not {len(capacities):,}."
    for kind, total in capacities.items():
        if total > limits.MAX_GATES:
            yield ("facilities",), f"The capacities of the kind {kind!r} add up to more than {limits.MAX_GATES:,}."


def turn_facility_faults(turns: Sequence[Fields], facilities: Sequence[Fields]) -> Faults:
    """Also drops the nulls, and spells each facility as the list does. Only a pin must name one that exists."""
    ids: dict[str, set[str]] = {}
    for facility in facilities:
        if {"id", "kind"} <= facility.keys():
            ids.setdefault(facility["kind"], set()).add(facility["id"])
    names = {kind: StandNames(its_ids) for kind, its_ids in ids.items()}
    for index, turn in enumerate(turns):
        if turn.keys().isdisjoint(FACILITY_FIELDS):
            continue
        for key in turn.keys() & FACILITY_FIELDS:
            given = ((kind, name) for kind, name in turn[key].items() if name is not None)
            turn[key] = {kind: names[kind].spelled(name) if kind in names else name for kind, name in given}
        for kind, name in turn.get("pinned_facilities", {}).items():
            path = "turns", index, "pinned_facilities", kind
            if kind not in ids:
                yield path, f"No facility is of the kind {kind!r}.{suggestion(kind, ids)}"
            elif name not in ids[kind]:
                yield path, f"Pinned to an unknown facility, {name!r}."


def built_facility(facility: Fields) -> Facility:
    closures = tuple(Closure(**closure) for closure in facility.get("closures", ()))
    return replace(Facility(**facility), closures=closures)


def built_needs(needs: Mapping[str, Fields]) -> dict[str, Need]:
    return {kind: Need(**window_fields(need)) for kind, need in needs.items()}
