"""Splits a file into its slot messages, and reads their lines."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from gateplan.formats.reading.decoding import decode
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.slots.lines import SlotLine, looks_like_a_series, read_line
from gateplan.formats.reading.sources import SLOT_MESSAGES, Source, refusal
from gateplan.model.errors import InvalidInput, Problem

FIRM = "ABFHIKLNRTVY"
"""The action codes of a slot that is asked for, held or confirmed."""
TENTATIVE = "OP"
"""Offered or pending."""
REMOVING = "CDEMUWXZ"
"""To be changed, deleted, refused, cancelled or declined."""

_MOST_PROBLEMS = 1_000
_HEADER = re.compile(r"([SW]\d\d) (?:\d\d[A-Z]{3}(?:\d\d)? )?([A-Z]{3,4})(?: |$)")
_FREE_TEXT = re.compile(r"(SI|GI)\b|NNNN$|=$")
_LOCAL_TIMES = re.compile(r"TIM(ES?|INGS) (ARE )?(IN )?(LOCAL|LT)\b|^(SI |GI )?(LT|LOCAL TIMES?)$")
_REFERENCES = ("/", "REYT")

Numbered = list[tuple[int, str]]


class Message(NamedTuple):
    place: str
    airport: str
    lines: list[SlotLine]


def messages_in(source: Source, options: ReadOptions, problems: list[Problem]) -> Iterator[Message]:
    """`problems` gets the lines that cannot be read. Addresses before the first message are passed over."""
    texts = (" ".join(line.upper().split()) for line in decode(source, options.encoding)[0].splitlines())
    messages: list[Numbered] = [[]]
    for number, text in enumerate(texts, 1):
        if text in SLOT_MESSAGES:
            messages.append([])
        if text and not text.startswith(_REFERENCES):
            messages[-1].append((number, text))
    for numbered in messages[1:]:
        yield _message(source.name, numbered, problems)


def _message(name: str, numbered: Numbered, problems: list[Problem]) -> Message:
    place = f"{name}, line {numbered[0][0]}"
    is_local = any(_LOCAL_TIMES.search(text) for _, text in numbered)
    body = [(number, text) for number, text in numbered[1:] if text != "LT"]
    if not (header := _HEADER.match(" ".join(text for _, text in body[:3]))):
        raise refusal(place, "A slot message must go on with lines for its season, date and airport: S26, 10FEB, LIS.")
    season, airport = header.groups()
    lines, is_free_text = [], False
    for number, text in body[len(header[0].split()) :]:
        try:
            is_free_text = is_free_text or bool(_FREE_TEXT.match(text))
            if is_free_text and looks_like_a_series(text) and not _FREE_TEXT.match(text):
                raise ValueError("A series stands below SI or GI, where there is only free text. Move it up.")
            if not is_free_text and text[0] != "Q":  # Q only asks what is held.
                lines.append(_line(text, f"{name}, line {number}", season, is_local))
        except ValueError as error:
            problems.append(Problem((), str(error), place=f"{name}, line {number}"))
            if len(problems) >= _MOST_PROBLEMS:
                raise InvalidInput(problems) from None
    return Message(place, airport, lines)


def _line(text: str, place: str, season: str, is_local: bool) -> SlotLine:
    if text[0] not in FIRM + TENTATIVE + REMOVING:
        raise ValueError(f"A series starts with its action code, such as N or K, and not with {text[0]!r}.")
    return read_line(text, place, season, is_local)
