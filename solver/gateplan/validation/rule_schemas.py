"""The shape of policies, windows, towing and a delay curve, with the checks that need nothing else of the request."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from marshmallow import ValidationError, fields, validates_schema

from gateplan.model import limits
from gateplan.model.delays import DelayCurve
from gateplan.model.request import Need, Policy, Towing, TowingException, Window
from gateplan.model.texts import has_wildcard
from gateplan.validation.containers import Items, StrictSchema
from gateplan.validation.declared import reads
from gateplan.validation.fields import Name, shown
from gateplan.validation.selectors import SelectorField, conditions

_FIELDS_BY_EFFECT = {
    "forbid": ("gates",),
    "require": ("gates",),
    "avoid": ("gates", "points"),
    "prefer": ("gates", "points"),
    "buffer": ("gates", "minutes"),
    "limit": ("gates", "most", "during"),
    "priority": ("points",),
}
# These need their number, and go by whole turns.
_NEEDED = {"buffer": "minutes", "limit": "most", "priority": "points"}


class _OrderedWindow(StrictSchema):
    @validates_schema
    def _end_after_the_start(self, window: dict[str, Any], **kwargs: Any) -> None:
        if window["to"] - window["from"] < 1:
            message = f'The window must end at least a minute after it begins, but "from" is {window["from"]:g}.'
            raise ValidationError(f"{message} Minutes before the {window['event']} are negative.", "to")


@reads(Window)
class EventWindowSchema(_OrderedWindow):
    pass


@reads(Need, turns=SelectorField("turns", by_part=False, allow_none=True))
class NeedSchema(_OrderedWindow):
    pass


def window_fields(window: Mapping[str, Any]) -> dict[str, Any]:
    """By the names that the dataclass has."""
    names = {"from": "start", "to": "end"}
    return {names.get(key, key): value for key, value in window.items() if value is not None}


@reads(
    Policy,
    during=Items(fields.Nested(EventWindowSchema), most=limits.MAX_WINDOWS, allow_none=True),
    name=Name(allow_none=True),
    turns=SelectorField("turns", allow_none=True),
    gates=SelectorField("gates", allow_none=True),
)
class PolicySchema(StrictSchema):
    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _fit_the_effect(self, policy: dict[str, Any], original: Any, **kwargs: Any) -> None:
        if policy.get("effect") in _FIELDS_BY_EFFECT and (faults := dict(_misfits(policy, original))):
            raise ValidationError({key: [message] for key, message in faults.items()})


def _misfits(policy: dict[str, Any], original: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    effect = policy["effect"]
    for key in ("gates", "points", "minutes", "most", "during"):
        if policy.get(key) not in (None, {}, ()) and key not in _FIELDS_BY_EFFECT[effect]:
            yield key, f"Means nothing to the effect {effect!r}."
    if effect not in _NEEDED:
        return
    if original.get(_NEEDED[effect]) is None:
        yield _NEEDED[effect], f"The effect {effect!r} needs it."
    if any(key == "part" for key, _ in conditions(policy.get("turns") or {})):
        yield "turns", f"The effect {effect!r} goes by whole turns, so it cannot select by part."
    points = policy.get("points")
    if effect == "priority" and points is not None and (points % 1 or not 1 <= points <= limits.MAX_PRIORITY):
        yield "points", f"A priority is a whole number between 1 and {limits.MAX_PRIORITY}."


class WithSelectors(Items):
    """A list of objects that select `turns` or `gates`."""

    def __init__(self, schema: type[StrictSchema], most: int, most_keys: int = limits.MAX_KEYS_IN_SELECTORS) -> None:
        super().__init__(fields.Nested(schema), most=most, allow_none=True)
        self._most_keys = most_keys

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        if isinstance(value, list | tuple) and len(value) <= self.most:
            _check_totals(value, self._most_keys)
        return super()._deserialize(value)


def _check_totals(entries: list[Any] | tuple[Any, ...], most_keys: int) -> None:
    """Before anything is read. These bound the time that reading and selecting take."""
    keys, values, wildcards = 0, 0, 0
    waiting = [entry.get(kind) for entry in entries if isinstance(entry, Mapping) for kind in ("turns", "gates")]
    while waiting:
        item = waiting.pop()
        if isinstance(item, Mapping | list | tuple):
            if (values := values + len(item)) > limits.MAX_SELECTOR_VALUES:
                raise ValidationError(f"The selectors hold more than {limits.MAX_SELECTOR_VALUES:,} values in all.")
            if isinstance(item, Mapping) and (keys := keys + len(item)) > most_keys:
                raise ValidationError(f"The selectors hold more than {most_keys:,} keys in all.")
            waiting += item.values() if isinstance(item, Mapping) else item
        elif isinstance(item, str) and (wildcards := wildcards + has_wildcard(item)) > limits.MAX_WILDCARDS:
            raise ValidationError(f"The selectors hold more than {limits.MAX_WILDCARDS:,} texts with a * or ? in all.")


@reads(TowingException, turns=SelectorField("turns", by_part=False, allow_none=True))
class TowingExceptionSchema(StrictSchema):
    pass


@reads(
    Towing,
    turns=SelectorField("turns", allow_none=True),
    exceptions=WithSelectors(TowingExceptionSchema, limits.MAX_TOWING_EXCEPTIONS),
)
class TowingSchema(StrictSchema):
    @validates_schema
    def _leave_three_parts(self, given: dict[str, Any], **kwargs: Any) -> None:
        towing = built_towing(given)
        faults: dict[str, Any] = _time_faults(towing)
        by_exception = {index: _time_faults(towing.but(one)) for index, one in enumerate(towing.exceptions)}
        if not faults and any(by_exception.values()):
            faults["exceptions"] = by_exception
        if any(key == "part" for key, _ in conditions(towing.turns)):
            faults["turns"] = ["Towing goes by whole turns, so it cannot select by part."]
        if faults:
            raise ValidationError(faults)


def built_towing(towing: Mapping[str, Any]) -> Towing:
    def given(fields: Mapping[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in fields.items() if value is not None}

    exceptions = tuple(TowingException(**given(one)) for one in towing.get("exceptions") or ())
    return Towing(**given({**towing, "exceptions": exceptions}))


def _time_faults(towing: Towing) -> dict[str, list[str]]:
    after, before = towing.after_arrival_minutes, towing.before_departure_minutes
    faults = {
        key: ["Must be at least 1: a stay takes time."]
        for key, minutes in (("after_arrival_minutes", after), ("before_departure_minutes", before))
        if minutes < 1
    }
    if towing.min_stay_minutes <= after + before:
        faults["min_stay_minutes"] = [
            f"The least stay, {towing.min_stay_minutes:g} minutes, must exceed after_arrival_minutes, {after:g}, "
            f"and before_departure_minutes, {before:g}, together."
        ]
    return faults


@reads(DelayCurve)
class DelayCurveSchema(StrictSchema):
    @validates_schema
    def _never_rise(self, curve: dict[str, Any], **kwargs: Any) -> None:
        gaps, chances = curve["gap_minutes"], curve["chance"]
        if len(gaps) != len(chances):
            raise ValidationError(f"Must have one for each of the {len(gaps)} gaps, not {len(chances)}.", "chance")
        for index, ((gap, chance), (next_gap, next_chance)) in enumerate(pairwise(zip(gaps, chances, strict=True)), 1):
            if next_gap <= gap:
                message = f"The gaps must grow, but {next_gap:g} follows {gap:g}."
                raise ValidationError({"gap_minutes": {index: [message]}})
            if next_chance > chance:
                message = (
                    f"The curve rises from {chance:g} at {gap:g} minutes to {next_chance:g} at {next_gap:g}. "
                    "A longer gap cannot make a collision likelier."
                )
                raise ValidationError({"chance": {index: [message]}})


class Delays(fields.Field[Any]):
    def __init__(self, **kwargs: Any) -> None:
        numbers = {"type": "array", "items": {"type": "number"}, "minItems": 1, "maxItems": limits.MAX_CURVE_POINTS}
        keys = ["gap_minutes", "chance"]
        curve = {"type": "object", "properties": dict.fromkeys(keys, numbers), "required": keys}
        about = "The chance that a stay is still there when the next one comes, by their planned gap. It never rises."
        forms = [{"type": "string", "enum": ["typical"]}, curve, {"type": "null"}]
        super().__init__(metadata={"description": about, "oneOf": forms}, **kwargs)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        if isinstance(value, Mapping):
            return fields.Nested(DelayCurveSchema).deserialize(value)
        if value != "typical":
            raise ValidationError(f'Must be "typical", or an object with gap_minutes and chance, not {shown(value)}.')
        return value
