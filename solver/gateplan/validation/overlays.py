"""An airport's standing `rules`, `weights` and `preset`, laid over a request document."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from marshmallow import validate
from marshmallow.fields import Nested

from gateplan.model import limits
from gateplan.model.presets import PRESETS
from gateplan.model.request import Weights
from gateplan.validation.containers import StrictSchema
from gateplan.validation.fields import Text
from gateplan.validation.schemas import RulesSchema, WeightsSchema

Document = dict[str, Any]

# `Request.to_dict` writes these out, beside the preset, whether or not anybody chose them.
_ALWAYS_WRITTEN = {"idle", "walking", "oversize", "occupancy", "mismatch", "remote", "changes", "bussing", "risk"}


class OverlaySchema(StrictSchema):
    rules = Nested(RulesSchema, allow_none=True)
    weights = Nested(WeightsSchema, allow_none=True)
    preset = Text(validate=validate.OneOf(tuple(PRESETS)), allow_none=True)


def overlaid(document: Mapping[str, Any], overlay: Mapping[str, Any]) -> Document:
    """The overlay is valid, and outranks the document key by key. Twice is the same as once.

    Policies, conflicts and sizes are added to the document's own, so that no hard rule is lost. A policy replaces
    one of its name. A part of the document that has the wrong shape stays, for validation to report.
    """
    merged = _with_preset(document, overlay["preset"]) if overlay.get("preset") else dict(document)
    for part in ("rules", "weights", "solver"):
        own = {} if merged.get(part) is None else merged[part]
        if overlay.get(part) and isinstance(own, dict):
            given = ((key, value) for key, value in overlay[part].items() if value is not None)
            merged[part] = own | {
                key: _merged(key, own.get(key), value) if part == "rules" else value for key, value in given
            }
    return merged


def _merged(key: str, own: Any, given: Any) -> Any:
    if key in ("aircraft_sizes", "towing", "facilities"):
        return given if own is None else own | given if isinstance(own, dict) else own
    if key not in ("policies", "conflicts"):
        return given
    if not isinstance(own, list):
        return list(given) if own is None else own
    if key == "conflicts":
        listed = set(map(repr, own))
        return [*own, *(conflict for conflict in given if repr(conflict) not in listed)]
    if len(own) > limits.MAX_POLICIES:
        return own
    return [*(policy for policy in own if not any(_is_same(policy, other) for other in given)), *given]


def _is_same(policy: Any, given: Mapping[str, Any]) -> bool:
    if not isinstance(policy, dict):
        return False
    return policy.get("name") == given["name"] if given.get("name") else policy | {"name": ""} == {**given, "name": ""}


def _with_preset(document: Mapping[str, Any], name: str) -> Document:
    """A document that `to_dict` wrote holds its old preset's defaults, which must not pass for its own choices."""
    changed = {**document, "preset": name}
    if document.get("preset") == name or not _lists_its_defaults(document):
        return changed
    old = PRESETS[document["preset"]]
    defaults = asdict(Weights(**old["weights"]))
    changed["weights"] = {term: weight for term, weight in document["weights"].items() if weight != defaults.get(term)}
    if isinstance(document.get("rules"), dict):
        changed["rules"] = {key: value for key, value in document["rules"].items() if value != old["rules"].get(key)}
    return changed


def _lists_its_defaults(document: Mapping[str, Any]) -> bool:
    weights = document.get("weights")
    return str(document.get("preset")) in PRESETS and isinstance(weights, dict) and weights.keys() >= _ALWAYS_WRITTEN
