"""What the changes of a re-plan may say of facilities. A change names one by its id, and by its kind if need be."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from marshmallow import fields

from gateplan.model.errors import Problem
from gateplan.validation.containers import StrictSchema
from gateplan.validation.fields import Name
from gateplan.validation.schemas import FacilitySchema

Document = dict[str, Any]
FacilityKey = tuple[str, str]
"""Its kind and its id. A belt and a boarding gate may both be called 4."""


class FacilityChangeSchema(FacilitySchema):
    kind = Name(allow_none=True)


class FacilityNameSchema(StrictSchema):
    id = Name(required=True)
    kind = Name(allow_none=True)


class FacilityName(fields.Field[Any]):
    def __init__(self) -> None:
        text = {"type": "string"}
        both = {"type": "object", "properties": {"id": text, "kind": text}, "required": ["id"]}
        super().__init__(metadata={"oneOf": [text, both]})

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        return (fields.Nested(FacilityNameSchema) if isinstance(value, Mapping) else Name()).deserialize(value)


def key_of(facility: Mapping[str, Any]) -> FacilityKey:
    return facility["kind"], facility["id"]


def resolved_changes(
    facilities: Iterable[Mapping[str, Any]], list_name: str, entries: Iterable[tuple[int, Document | str]]
) -> tuple[dict[int, Document], list[Problem]]:
    """The numbered entries of "facilities" or "removed_facilities", each with its kind, and the others' problems."""
    kinds_by_id: dict[str, list[str]] = {}
    for facility in facilities:
        kinds_by_id.setdefault(facility["id"], []).append(facility["kind"])
    resolved, problems = {}, []
    for index, given in entries:
        entry = {"id": given} if isinstance(given, str) else given
        kind = entry.get("kind")
        kinds = [known for known in kinds_by_id.get(entry["id"], ()) if kind in (None, known)]
        # Closures alone add none, or closing a mistyped belt would send bags to one that does not exist.
        is_new = kind and list_name == "facilities" and entry.keys() != {"id", "kind", "closures"}
        if len(kinds) == 1 or is_new:
            resolved[index] = entry | {"kind": kind or kinds[0]}
        elif kinds:
            message = f"Facilities of several kinds have this id: {', '.join(kinds)}. Give its kind."
            problems.append(Problem((list_name, index), message, entry["id"], code="unknown_facility"))
        else:
            message = "The plan has no such facility." + " A new one needs a kind." * (not kind and len(entry) > 1)
            problems.append(Problem((list_name, index), message, entry["id"], code="unknown_facility"))
    return resolved, problems


def with_facility_changes(document: Document, patches: Sequence[Document], removed: Sequence[Document]) -> Document:
    """The request document with these facilities merged in, and the `removed` ones gone. It is not validated."""
    if not (patches or removed):
        return document
    facilities = {key_of(facility): facility for facility in document.get("facilities") or ()}
    for patch in patches:
        facilities[key_of(patch)] = facilities.get(key_of(patch), {}) | patch
    for name in removed:
        facilities.pop(key_of(name), None)
    return document | {"facilities": list(facilities.values())}
