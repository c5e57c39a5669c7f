"""Strict marshmallow fields: a value of the wrong kind is refused, never converted."""

import math
from collections.abc import Iterable
from datetime import datetime, timezone
from difflib import get_close_matches
from functools import lru_cache
from numbers import Real
from typing import Any
from zoneinfo import ZoneInfo

from marshmallow import ValidationError, fields, validate

from gateplan.model import limits
from gateplan.model.aircraft.sizes import Size, parse_size
from gateplan.model.times import YEARS, parse_time, zone_names


def suggestion(word: str, known: Iterable[str]) -> str:
    """' Did you mean …?' with the nearest known word, or nothing if none is near."""
    return _suggestion(word[:60].lower(), tuple(known))


@lru_cache(maxsize=256)
def _suggestion(word: str, known: tuple[str, ...]) -> str:
    spellings = {name.lower(): name for name in known}
    near = get_close_matches(word, spellings, n=1) or [name for name in spellings if word and name.startswith(word)]
    return f" Did you mean {spellings[near[0]]!r}?" if near else ""


def shown(value: object) -> str:
    return "a list" if isinstance(value, list) else "an object" if isinstance(value, dict) else f"{value!r:.60}"


def ascii_safe(text: str) -> str:
    """Text that can be encoded and shown, even if it was refused for being neither."""
    return text[: limits.MAX_TEXT_LENGTH].encode(errors="backslashreplace").decode()


class Text(fields.String):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        if not isinstance(value, str):
            raise ValidationError(f"Must be text in quotes, not {shown(value)}.")
        if len(value) > limits.MAX_TEXT_LENGTH:
            raise ValidationError(f"Must be at most {limits.MAX_TEXT_LENGTH} characters long.")
        if not value.isascii() and ascii_safe(value) != value:
            raise ValidationError("Holds a broken Unicode character.")
        return str(value)


class Name(Text):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        if not (name := super()._deserialize(value)).strip():
            raise ValidationError("Must not be empty.")
        return name


def _number(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, Real) or value != value or value in (math.inf, -math.inf):
        raise ValidationError(f"Must be a number, not {shown(value)}.")
    return value


class Number(fields.Float):
    def __init__(self, maximum: float, *, minimum: float = 0, positive: bool = False, **kwargs: Any) -> None:
        error = f"Must be {'above' if positive else 'at least'} {minimum:g} and at most {maximum:g}."
        super().__init__(validate=validate.Range(minimum, maximum, min_inclusive=not positive, error=error), **kwargs)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        return value if isinstance(_number(value), int) else float(value)


class Count(fields.Integer):
    def __init__(self, minimum: int, maximum: int, **kwargs: Any) -> None:
        error = f"Must be between {minimum} and {maximum}."
        super().__init__(validate=validate.Range(minimum, maximum, error=error), **kwargs)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> int:
        if _number(value) != int(value):
            raise ValidationError(f"Must be a whole number, not {shown(value)}.")
        return int(value)


class Flag(fields.Boolean):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> bool:
        if not isinstance(value, bool):
            raise ValidationError(f"Must be true or false, not {shown(value)}.")
        return value


class Time(fields.Field[datetime]):
    """Gives a naive time where the text has no offset; the request's time zone is applied afterwards."""

    def __init__(self, **kwargs: Any) -> None:
        about = {"type": "string", "description": "ISO 8601. Without an offset, in the request's time zone."}
        super().__init__(metadata={**about, "example": "2026-03-02T08:30"}, **kwargs)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> datetime:
        if type(value) is datetime and isinstance(value.tzinfo, timezone) and value.year in YEARS:
            return value  # As the readers give it.
        try:
            return parse_time(value.isoformat() if isinstance(value, datetime) else str(value))
        except ValueError as error:
            raise ValidationError(str(error)) from None


class SizeLetter(fields.Field[Size]):
    def __init__(self, **kwargs: Any) -> None:
        about = "A to F; small, medium, large (S, M, L); or narrow, wide (N, W)."
        super().__init__(metadata={"type": "string", "description": about, "example": "C"}, **kwargs)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Size:
        if not isinstance(value, str) or (size := parse_size(value)) is None:
            raise ValidationError(f"{shown(value)} is not a size. Use {self.metadata['description']}")
        return size


class ZoneName(Name):
    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> str:
        name = super()._deserialize(value)
        try:
            ZoneInfo(name)
        except (KeyError, ValueError, OSError, TypeError):
            hint = suggestion(name, sorted(zone_names())) or " Use an IANA name, such as 'Asia/Shanghai'."
            raise ValidationError(f"Unknown time zone {name!r}.{hint}") from None
        return name
