"""A JSON document's shape is declared once, by a dataclass whose fields may be annotated with the marks below.

`plain` writes the document from that declaration, and validation/declared.py makes its schema from it.
"""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields
from datetime import datetime
from enum import Enum, auto
from functools import cache
from typing import Annotated, Any, ClassVar, NamedTuple, get_type_hints

from gateplan.model import limits
from gateplan.model.aircraft.sizes import Size

_WRITTEN_AS_THEY_ARE = frozenset({str, int, float, bool, type(None)})
_CAN_BE_EMPTY = (bool, tuple, dict)


class Mark(Enum):
    QUIET = auto()
    """The field is left out at its default, so that a document names only the features that it uses."""
    UNWRITTEN = auto()
    """The field is no part of the document."""
    NOT_BLANK = auto()
    POSITIVE = auto()


@dataclass(frozen=True)
class Key:
    """The field's name in the document, where Python does not allow that name."""

    name: str


@dataclass(frozen=True)
class About:
    """The field's description in the API's spec."""

    text: str


@dataclass(frozen=True)
class Between:
    """The range of a number, or of a list's length."""

    least: float
    most: float


@dataclass(frozen=True)
class OneOf:
    choices: tuple[str, ...]


@dataclass(frozen=True)
class WithKeys:
    """The only keys of a mapping."""

    names: tuple[str, ...]
    title: str
    """The mapping's name in the API's spec."""


QUIET = Mark.QUIET
Id = Annotated[str, Mark.NOT_BLANK]
GateIds = Annotated[tuple[Id, ...], Between(0, limits.MAX_GATES)]
Place = Annotated[Id | None, About("Null is the apron.")]
Minutes = Annotated[float, Between(0, limits.MAX_MINUTES)]
Amount = Annotated[int, Between(0, 10**9)]
Population = Annotated[
    tuple[Annotated[tuple[Annotated[float, Between(0, 1)], ...], Between(0, 100)], ...],
    Between(0, 100),
    QUIET,
    About("The search's settings as WMSDE has evolved them. Hand a result's to the next request of that airport."),
]


class Document:
    derived: ClassVar[tuple[str, ...]] = ()
    """The properties that the document has besides the fields."""
    is_sparse: ClassVar[bool] = False

    def to_dict(self) -> dict[str, Any]:
        return {key: plain(value) for key, value in given_fields(self).items()}


class SparseDocument(Document):
    """It leaves out every optional field that is empty."""

    is_sparse = True


class Member(NamedTuple):
    """A field or a derived property, as it stands in a document."""

    name: str
    key: str
    hint: Any
    default: Any
    """MISSING if it has none."""
    is_quiet: bool


@cache
def members_of(kind: Any) -> tuple[Member, ...]:
    hints = get_type_hints(kind, include_extras=True)
    defaults = {}
    for field in fields(kind):
        defaults[field.name] = field.default if field.default_factory is MISSING else field.default_factory()
    for name in kind.derived:
        hints[name] = get_type_hints(getattr(kind, name).fget, include_extras=True)["return"]
        defaults[name] = MISSING
    members = []
    for name, default in defaults.items():
        marks = getattr(hints[name], "__metadata__", ())
        key = next((mark.name for mark in marks if isinstance(mark, Key)), name)
        if Mark.UNWRITTEN not in marks:
            members.append(Member(name, key, hints[name], default, QUIET in marks))
    return tuple(members)


def given_fields(part: Document) -> dict[str, Any]:
    """The values that its document shows, by their keys."""
    kind: type = type(part)
    is_sparse = part.is_sparse
    given = {}
    for name, key, _, default, is_quiet in members_of(kind):
        value = getattr(part, name)
        if is_sparse and default is not MISSING and (value is None or (not value and isinstance(value, _CAN_BE_EMPTY))):
            continue
        if not (is_quiet and value == default):
            given[key] = value
    return given


def plain(value: Any) -> Any:
    """A value as it stands in a document."""
    if type(value) in _WRITTEN_AS_THEY_ARE:
        return value
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, Document):
        return value.to_dict()
    if isinstance(value, Size):
        return value.name
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    return value
