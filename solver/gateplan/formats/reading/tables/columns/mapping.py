"""The user's word on which column gives which field (--map)."""

import re
import shlex
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, get_args

from gateplan.formats.reading.cells import squash
from gateplan.formats.reading.movements import Status
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.sources import refusal
from gateplan.formats.reading.tables.columns.vocabulary import HEADERS, PAIR_FIELDS
from gateplan.model.errors import InvalidInput, Problem
from gateplan.validation.fields import suggestion

_ALIASES = {
    "turn": "turn.id",
    "gate": "gate.id",
    "stand": "gate.id",
    "max_wingspan": "gate.wingspan",
    "max_length": "gate.length",
    "arrival_time": "arrival",
    "departure_time": "departure",
}
_PLAN_FIELDS = {"plan.turn": "id", "plan.gate": "previous_gate"} | {
    f"plan.{field}": field for field in ("parking_gate", "departure_gate", "parking_tow", "departure_tow")
}
# Such as belt, pinned_boarding_gate and actual_facilities.lounge.
_FACILITY = re.compile(r"(?:(previous|pinned|actual)_)?(?:facilities\.(.+)|(boarding_gate|belt))")
_FIELD = re.compile(r"(?:(turn|gate)s?[._])?(?:(attributes?|accepts)\.)?(.*)", re.DOTALL | re.IGNORECASE)

IGNORED = "ignore"
"""In place of the field, for a column of --ignore."""


class Choice(NamedTuple):
    """`kinds` are the tables that it can be meant for. An empty header turns the field off."""

    written: str
    kinds: tuple[str, ...]
    field: str
    header: str

    def names(self, header: str) -> bool:
        return bool(header) and (squash(header) or header) == (squash(self.header) or self.header)


def labels_of(headers: Sequence[str]) -> list[str]:
    """Headers that are the same are told apart as Pax#1 and Pax#2."""
    counts, seen = Counter(headers), Counter[str]()
    labels = []
    for header in headers:
        seen[header] += 1
        labels.append(f"{header}#{seen[header]}" if header and counts[header] > 1 else header)
    return labels


def choices_of(options: ReadOptions) -> list[Choice]:
    choices = [Choice(IGNORED, ("turns", "gates"), IGNORED, header) for header in options.ignore]
    problems = []
    for written, headers in options.mapping.items():
        kinds, field = _meaning(written)
        if not kinds:
            names = dict.fromkeys(name.removeprefix("attributes.") for fields in HEADERS.values() for name in fields)
            if own := PAIR_FIELDS.get(written.partition(".")[0]):
                raise refusal(f"--map {written}", f"There is no such field. The fields are {', '.join(own)}.")
            hint = suggestion(field, names) or f" The fields are {', '.join(names)}, attributes.NAME and accepts.NAME."
            problems.append(Problem((), f"There is no such field.{hint}", place=f"--map {written}"))
        choices += (
            Choice(written, kinds, field, header) for header in ([headers] if isinstance(headers, str) else headers)
        )
    if problems:
        raise InvalidInput(problems)
    return choices


def _meaning(written: str) -> tuple[tuple[str, ...], str]:
    if written in _PLAN_FIELDS:
        return ("plan",), _PLAN_FIELDS[written]
    if facility := _FACILITY.fullmatch(written):
        return ("turns",), f"{facility[1] or 'previous'}_facilities.{facility[2] or facility[3]}"
    kind, _, name = written.lower().partition(".")
    if kind == "status" and name in get_args(Status):  # Its "header" is a word in the cells.
        return ("statuses",), name
    if name in PAIR_FIELDS.get(kind, ()):
        return (kind,), name
    table, trait, name = _FIELD.findall(_ALIASES.get(written.lower(), written))[0]
    if trait and name:
        kind = "gates" if trait.lower() == "accepts" or table.lower() == "gate" else "turns"
        return (kind,), name if name in ("airline", "aircraft") else f"attributes.{name}"
    name = name.lower().replace("-", "_").replace(" ", "_")
    field = f"attributes.{name}" if f"attributes.{name}" in HEADERS["turns"] else name
    return tuple(kind for kind in HEADERS if field in HEADERS[kind] and kind.startswith(table.lower())), field


def map_options(label: str, *fields: str) -> str:
    """For a message: how to give the column to one of these fields."""
    return " or ".join(f"--map {shlex.quote(f'{field}={label}')}" for field in fields)


def unchosen(labels: dict[str, str], kind: str, choices: Sequence[Choice]) -> list[Choice]:
    """Choices of these columns by field, where the user has chosen neither the field nor the column."""
    own = [choice for choice in choices if kind in choice.kinds]
    return [
        Choice(field, (kind,), field, label)
        for field, label in labels.items()
        if not any(choice.field == field or choice.names(label) for choice in own)
    ]


def unmet(choices: Iterable[Choice], headers: dict[str, list[str]]) -> Iterator[Problem]:
    """A problem for each choice whose header is in no table that it can be meant for. `headers` is by kind."""
    for choice in choices:
        present = [header for kind in choice.kinds for header in headers.get(kind, ()) if header]
        if choice.header and choice.field != IGNORED and not any(map(choice.names, present)):
            hint = suggestion(choice.header, present) or f" The headers are {', '.join(present[:60]) or 'none'}."
            yield Problem((), f"No column has this header.{hint}", place=f"--map {choice.written}={choice.header}")
