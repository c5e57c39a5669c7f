"""Reads a selector: an object whose keys must all hold. It is kept in the shape of its document."""

from collections.abc import Iterator, Mapping
from typing import Any

from marshmallow import ValidationError, fields, validates_schema

from gateplan.model import limits
from gateplan.model.request import PARTS, Selector
from gateplan.model.texts import has_wildcard, wildcard
from gateplan.validation.containers import Items, StrictSchema
from gateplan.validation.fields import Flag, Name, Number, SizeLetter, Text, ascii_safe, shown, suggestion
from gateplan.validation.time_ranges import TimeRangeSchema


def conditions(selector: Selector) -> Iterator[tuple[str, Any]]:
    """Every key and its value, at any depth."""
    for key, value in selector.items():
        yield key, value
        for inner in value if key == "any" else (value,) if key == "not" else ():
            yield from conditions(inner)


class _Range(StrictSchema):
    error_messages = {"type": 'Must be an object with "from", "to" or both.'}  # noqa: RUF012

    @validates_schema
    def _refuse_empty(self, ends: dict[str, Any], **kwargs: Any) -> None:
        for end in [end for end, value in ends.items() if value is None]:
            del ends[end]
        if len(ends) == 2 and ends["from"] > ends["to"]:
            raise ValidationError('"from" must not be above "to".')


def _range(kind: type[fields.Field[Any]], *arguments: Any, **options: Any) -> fields.Nested:
    return fields.Nested(
        _Range.from_dict({end: kind(*arguments, allow_none=True, **options) for end in ("from", "to")})
    )


class _SizeText(Text):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        text = super()._deserialize(value)
        return text if has_wildcard(text) else SizeLetter().deserialize(text).name


class _PartText(Text):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        if not any(map(wildcard(text := super()._deserialize(value).lower()).fullmatch, PARTS)):
            raise ValidationError(f"Must be one of: {', '.join(PARTS)}.")
        return text


_TEXTS, _SIZE_TEXTS, _SIZE_RANGE = Items(Text(), 1), Items(_SizeText(), 1), _range(SizeLetter)
_SPECIAL_KEYS: dict[str, dict[str, fields.Field[Any]]] = {
    "turns": {
        "part": Items(_PartText(), 1, len(PARTS)),
        **dict.fromkeys(("passengers", "stay_minutes"), _range(Number, 1e9)),
        "late_minutes": _range(Number, 1e9, minimum=-1e9),
        **dict.fromkeys(("arrival_time", "departure_time", "on_ground"), fields.Nested(TimeRangeSchema)),
    },
    "gates": {"remote": Flag(), "lanes": _TEXTS},
}
BUILT_IN_KEYS = {
    "turns": ("id", "airline", "aircraft", "size", *_SPECIAL_KEYS["turns"], "not", "any"),
    "gates": ("id", "size", "zone", *_SPECIAL_KEYS["gates"], "not", "any"),
}
"""Any other key names an attribute."""
_KEYS_IN_WORDS = {
    "turns": "id, airline, aircraft, size, part and any attribute take a list of texts, in which * stands for any "
    "characters and ? for one. size, passengers, stay_minutes and late_minutes take from and to, both inclusive. "
    "arrival_time, departure_time and on_ground take from and to without the end: local clock times, with or without "
    "weekdays, or dates with times.",
    "gates": "id, size, zone, lanes and any attribute take a list of texts, in which * stands for any characters and "
    "? for one. size also takes from and to. remote is true or false.",
}


class SelectorField(fields.Field[Selector]):
    """Selects "turns" or "gates"."""

    def __init__(self, kind: str, *, by_part: bool = True, **kwargs: Any) -> None:
        about = f"All keys must hold. {_KEYS_IN_WORDS[kind]} not takes a selector, and any a list of them."
        super().__init__(metadata={"type": "object", "description": about}, **kwargs)
        self._special, self._by_part = _SPECIAL_KEYS[kind], by_part

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Selector:
        _check_extent(value)
        return self._selector(value)

    def _selector(self, value: Any) -> Selector:
        if not isinstance(value, Mapping):
            raise ValidationError(f"Must be an object, not {shown(value)}.")
        selector, errors = {}, {}
        for key, item in value.items():
            try:
                if item is not None:
                    selector[key] = self._condition(str(Name().deserialize(key)), item)
            except ValidationError as error:
                errors[ascii_safe(str(key))] = error.messages
        if errors:
            raise ValidationError(errors)
        return selector

    def _condition(self, key: str, value: Any) -> Any:
        if key == "not":
            return self._selector(value)
        if key == "any":
            return Items(fields.Function(deserialize=self._selector), 1).deserialize(value)
        if key == "part" and not self._by_part:
            raise ValidationError("This goes by whole turns, so it cannot select by part.")
        if key == "size":
            return (_SIZE_RANGE if isinstance(value, Mapping) else _SIZE_TEXTS).deserialize(value)
        if key not in self._special and not isinstance(value, list | tuple):
            hint = "" if isinstance(value, str) else suggestion(key, [*self._special, "size", "not"])
            raise ValidationError(f"Must be a list of texts, not {shown(value)}.{hint}")
        return self._special.get(key, _TEXTS).deserialize(value)


def _check_extent(selector: Any) -> None:
    """Before anything is read, level by level, so that too large a selector costs no time."""
    level, count = [selector], 0
    for _ in range(limits.MAX_SELECTOR_NESTING + 1):
        objects, level = [item for item in level if isinstance(item, Mapping)], []
        for item in objects:
            alternatives = item["any"] if isinstance(item.get("any"), list | tuple) else ()
            if (count := count + len(item) + len(alternatives)) > limits.MAX_SELECTOR_KEYS:
                raise ValidationError(f"Must have at most {limits.MAX_SELECTOR_KEYS} keys and alternatives in all.")
            level += [*alternatives, *([] if item.get("not") is None else [item["not"]])]
    if level:
        raise ValidationError(f'"not" and "any" may be nested at most {limits.MAX_SELECTOR_NESTING} deep.')
