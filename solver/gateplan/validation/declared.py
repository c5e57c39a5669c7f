"""Schemas that are made from the dataclasses' declarations, which model/documents.py describes."""

from collections.abc import Callable, Mapping
from dataclasses import MISSING
from datetime import datetime
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, NamedTuple, TypeVar, Union, cast, get_args, get_origin

from marshmallow import Schema, fields, validate

from gateplan.model import limits
from gateplan.model.aircraft.sizes import Size
from gateplan.model.documents import About, Between, Document, Mark, OneOf, WithKeys, members_of
from gateplan.validation.containers import Entries, Items, Sparse, StrictSchema
from gateplan.validation.fields import Count, Flag, Name, Number, SizeLetter, Text, Time

Field = fields.Field[Any]
M = TypeVar("M")
S = TypeVar("S", bound=StrictSchema)

_INPUT_SCHEMAS: dict[type, type[StrictSchema]] = {}
_INPUT_FIELDS: dict[type, type[Field]] = {bool: Flag, datetime: Time, Size: SizeLetter}
_OUTPUT_FIELDS: dict[Any, type[Field]] = {
    bool: fields.Boolean,
    int: fields.Integer,
    float: fields.Float,
    str: fields.String,
    datetime: fields.String,
    Any: fields.Raw,
}
_NAMES_IN_SPEC = {"Stay": "PlannedStay", "SolverRun": "Run"}


class _Type(NamedTuple):
    """A type hint, taken apart. Of `tuple[str, ...] | None`, the `kind` is tuple and `inner` starts with str."""

    kind: Any
    inner: tuple[Any, ...]
    marks: tuple[object, ...]
    may_be_none: bool

    def mark(self, kind: type[M]) -> M | None:
        return next((mark for mark in self.marks if isinstance(mark, kind)), None)


def _taken_apart(hint: Any) -> _Type:
    origin, inner = get_origin(hint), get_args(hint)
    if origin is Annotated:
        found = _taken_apart(inner[0])
        return found._replace(marks=inner[1:] + found.marks)
    if origin in (Union, UnionType):
        [only] = [option for option in inner if option is not NoneType]
        return _taken_apart(only)._replace(may_be_none=True)
    return _Type(origin or hint, inner, (), may_be_none=False)


def _described(field: Field, declared: _Type) -> Field:
    if about := declared.mark(About):
        field.metadata = {**field.metadata, "description": about.text}
    return field


def reads(kind: type, **own_fields: Field) -> Callable[[type[S]], type[S]]:
    """Gives the decorated schema a strict field for each of the dataclass's, unless `own_fields` has one of that name.

    A field that has a default is optional, and null stands for leaving it out.
    """

    def decorate(schema: type[S]) -> type[S]:
        by_key = {}
        for member in members_of(kind):
            is_required = member.default is MISSING
            by_key[member.key] = own_fields.get(member.name) or _input_field(member.hint, is_required, not is_required)
        made = cast(type[S], schema.from_dict(by_key, name=schema.__name__))
        _INPUT_SCHEMAS[kind] = made
        return made

    return decorate


def _input_field(hint: Any, required: bool = False, allow_none: bool = False) -> Field:
    declared = _taken_apart(hint)
    options = {"required": required, "allow_none": allow_none or declared.may_be_none}
    if declared.kind is tuple:
        return _described(_input_list(declared, options), declared)
    if declared.kind is Mapping:
        return _described(_input_mapping(declared, options), declared)
    return _described(_input_value(declared, options), declared)


def _input_list(declared: _Type, options: dict[str, Any]) -> Field:
    if declared.inner[-1] is ...:
        length = declared.mark(Between) or Between(0, limits.MAX_LIST_LENGTH)
    else:
        length = Between(len(declared.inner), len(declared.inner))
    item = declared.inner[0]
    field = Sparse(_INPUT_SCHEMAS[item]) if item in _INPUT_SCHEMAS else _input_field(item)
    return Items(field, int(length.least), int(length.most), **options)


def _input_mapping(declared: _Type, options: dict[str, Any]) -> Field:
    if keys := declared.mark(WithKeys):
        by_key = {key: _input_field(declared.inner[1], allow_none=True) for key in keys.names}
        return fields.Nested(StrictSchema.from_dict(by_key, name=f"{keys.title}Schema"), **options)
    return Entries(_input_field(declared.inner[1]), **options)


def _input_value(declared: _Type, options: dict[str, Any]) -> Field:
    if one_of := declared.mark(OneOf):
        return Text(validate=validate.OneOf(one_of.choices), **options)
    if declared.kind is str:
        return Name(**options) if Mark.NOT_BLANK in declared.marks else Text(**options)
    if between := declared.mark(Between):
        if declared.kind is int:
            return Count(int(between.least), int(between.most), **options)
        return Number(between.most, minimum=between.least, positive=Mark.POSITIVE in declared.marks, **options)
    if declared.kind in _INPUT_SCHEMAS:
        return fields.Nested(_INPUT_SCHEMAS[declared.kind], **options)
    return _INPUT_FIELDS[declared.kind](**options)


@cache
def output_schema(kind: type) -> type[Schema]:
    """What the `to_dict` of a result, a report or the like gives, for the API's spec.

    A field with a default is not promised, since a stored result may be older than the field.
    """
    by_key = {member.key: _output_field(member.hint, member.default is MISSING) for member in members_of(kind)}
    name = _NAMES_IN_SPEC.get(kind.__name__, kind.__name__)
    return Schema.from_dict(by_key, name=f"{name}Schema")


def _output_field(hint: Any, required: bool = False) -> Field:
    declared = _taken_apart(hint)
    shows_null = declared.may_be_none and Mark.QUIET not in declared.marks
    options: dict[str, Any] = {"required": required, "allow_none": shows_null}
    field: Field
    if declared.kind is tuple:
        field = fields.List(_output_field(declared.inner[0]), **options)
    elif keys := declared.mark(WithKeys):
        field = fields.Nested(_output_object(keys, declared.inner[1]), **options)
    elif declared.kind is Mapping:
        field = fields.Dict(keys=fields.String(), values=_output_field(declared.inner[1]), **options)
    elif one_of := declared.mark(OneOf):
        field = fields.String(validate=validate.OneOf(one_of.choices), **options)
    elif issubclass(declared.kind, Document):
        field = fields.Nested(output_schema(declared.kind), **options)
    else:
        field = _OUTPUT_FIELDS[declared.kind](**options)
    return _described(field, declared)


@cache
def _output_object(keys: WithKeys, value: Any) -> type[Schema]:
    return Schema.from_dict({key: _output_field(value) for key in keys.names}, name=f"{keys.title}Schema")
