"""Strict objects and lists. Each stops once it holds too many faults, and then so does the one around it."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from contextvars import ContextVar
from functools import cached_property, lru_cache
from itertools import islice
from typing import Any

from marshmallow import EXCLUDE, Schema, ValidationError, fields, validates_schema

from gateplan.model import limits
from gateplan.validation.fields import Name, ascii_safe, shown, suggestion

# A context variable, as marshmallow hands no arguments down to nested fields.
most_faults = ContextVar("most_faults", default=limits.MAX_PROBLEMS)


class UnknownKey(str):
    """The message about one. Its type says so, since marshmallow passes on nothing but messages."""


class StrictSchema(Schema):
    """An unknown key is an error that suggests the nearest known one."""

    error_messages = {"type": "Must be an object."}  # noqa: RUF012

    class Meta:
        unknown = EXCLUDE

    @cached_property
    def _keys(self) -> dict[str, None]:
        return dict.fromkeys(field.data_key or name for name, field in self.fields.items())

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _refuse_unknown_keys(self, data: Any, original: Any, **kwargs: Any) -> None:
        if isinstance(original, Mapping) and (unknown := [str(key) for key in original if key not in self._keys]):
            known = f" The keys here are {', '.join(self._keys)}." if self._keys else " There are none here."
            reported = islice(unknown, most_faults.get() + 1)
            raise ValidationError(
                {
                    ascii_safe(key): [UnknownKey(f"Unknown key.{suggestion(key, self._keys) or known}")]
                    for key in reported
                }
            )


class Items(fields.List[Any]):
    """A list whose length is checked before its items cost time. A refused item keeps its place, as None."""

    def __init__(
        self, inner: Any, fewest: int = 0, most: int | Callable[[], int] = limits.MAX_LIST_LENGTH, **kwargs: Any
    ) -> None:
        self.fewest, self._most = fewest, most
        super().__init__(inner, metadata={"minItems": fewest, "maxItems": self.most}, **kwargs)

    @property
    def most(self) -> int:
        return self._most() if callable(self._most) else self._most

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        if not isinstance(value, list | tuple):
            raise ValidationError(f"Must be a list, not {shown(value)}.")
        if not self.fewest <= len(value) <= self.most:
            bound = f"at least {self.fewest}" if len(value) < self.fewest else f"at most {self.most:,}"
            raise ValidationError(f"Must have {self.most if self.fewest == self.most else bound}, not {len(value):,}.")
        items, errors, faults = [], {}, 0
        for index, item in enumerate(value):
            try:
                items.append(self.inner.deserialize(item))
            except ValidationError as error:
                items.append(error.valid_data)
                errors[index] = error.messages
                if (faults := faults + _count(error.messages)) > most_faults.get():
                    break
        if errors:
            raise ValidationError(errors, valid_data=items)
        return tuple(items)


class Sparse(fields.Nested):
    """For the objects of a long list. One with the right keys is read field by field, as the schema is much slower.

    So the schema may have no check of its own but that of unknown keys.
    """

    @cached_property
    def _required(self) -> set[str]:
        return {name for name, field in self.schema.fields.items() if field.required}

    @cached_property
    def _without_validators(self) -> set[str]:
        return {name for name, field in self.schema.fields.items() if not field.validators}

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        known = self.schema.fields
        if not (isinstance(value, dict) and value.keys() >= self._required) or (
            isinstance(self.schema, StrictSchema) and not value.keys() <= known.keys()
        ):
            return super()._deserialize(value, *args, **kwargs)
        loaded, errors = {}, {}
        unchecked = self._without_validators
        for key in filter(value.__contains__, known):
            try:
                if key in unchecked and value[key] is not None:  # Running no validators takes as long as reading.
                    loaded[key] = known[key]._deserialize(value[key], None, None)
                else:
                    loaded[key] = known[key].deserialize(value[key])
            except ValidationError as error:
                errors[key] = error.messages
                if error.valid_data:
                    loaded[key] = error.valid_data
        if errors:
            raise ValidationError(errors, valid_data=loaded)
        return loaded


class Rows(Items):
    """A very long list of flat objects whose values repeat. Each distinct value of a key is read only once.

    As with `Sparse`, the schema may have no check of its own but that of unknown keys.
    """

    inner: Sparse

    def __init__(self, schema: type[Schema], most: int, **kwargs: Any) -> None:
        super().__init__(Sparse(schema), most=most, **kwargs)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        if isinstance(value, list | tuple) and len(value) <= self.most:
            with suppress(ValidationError, TypeError):  # Read item by item, the fault gets its place.
                return self._at_once(value)
        return super()._deserialize(value)

    def _at_once(self, rows: Sequence[Any]) -> tuple[dict[str, Any], ...]:
        for sample in {tuple(dict.keys(row)): row for row in rows}.values():
            self.inner.deserialize(sample)
        known = self.inner.schema.fields
        read = {key: lru_cache(maxsize=None, typed=True)(field.deserialize) for key, field in known.items()}
        return tuple({key: read[key](value) for key, value in row.items()} for row in rows)


class Entries(fields.Dict):
    """An object with names as keys. Errors stand under the key itself."""

    key_field: Name
    value_field: fields.Field[Any]

    def __init__(self, values: fields.Field[Any], most: int = limits.MAX_LIST_LENGTH, **kwargs: Any) -> None:
        super().__init__(keys=Name(), values=values, **kwargs)
        self._most = most
        self._read_texts = lru_cache(1024)(self._read)  # Turns repeat their attributes.

    def _read(self, key: object, item: object) -> tuple[str, Any]:
        return self.key_field.deserialize(key), self.value_field.deserialize(item)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        if not isinstance(value, Mapping) or len(value) > self._most:
            raise ValidationError(f"Must be an object of at most {self._most:,} keys, not {shown(value)}.")
        entries, errors, faults = {}, {}, 0
        for key, item in value.items():
            try:
                read = self._read_texts if type(key) is type(item) is str else self._read
                name, entry = read(key, item)
                entries[name] = entry
            except ValidationError as error:
                errors[ascii_safe(str(key))] = error.messages
                if (faults := faults + _count(error.messages)) > most_faults.get():
                    break
        if errors:
            raise ValidationError(errors)
        return entries


def _count(messages: Any) -> int:
    return sum(map(_count, messages.values())) if isinstance(messages, dict) else len(messages)
