"""The columns of a stand list that no field reads. Each describes its stands, or is refused as it may restrict them."""

import re
import shlex
from collections.abc import Container, Iterator
from datetime import date, time

from gateplan.formats.reading.cells import code_of, folded, is_error, items_of, shown, squash, text_of
from gateplan.formats.reading.languages import unaccented, words
from gateplan.formats.reading.spelling import NOTHING, Names, Traits
from gateplan.formats.reading.tables.columns import vocabulary
from gateplan.formats.reading.tables.columns.layout import OWN_ATTRIBUTE, Column, Layout
from gateplan.formats.reading.tables.columns.traits import attribute_name
from gateplan.formats.reading.tables.gates.lanes import without_number
from gateplan.model import limits
from gateplan.model.aircraft.names import find_type
from gateplan.model.aircraft.sizes import size_of_group
from gateplan.model.errors import Problem
from gateplan.model.sectors import SECTORS
from gateplan.validation.selectors import BUILT_IN_KEYS

_DESCRIBING = words("stand_columns", "describing")
_RESTRICTING = words("stand_columns", "restricting")
_VAGUE = words("stand_columns", "vague")
_RESTRICTING_PHRASES = words("stand_remarks", "restricting") | words("availability", "closed")
_USES = words("stand_remarks", "uses")
_CLOSED = words("availability", "closed")
_SIZE_PHRASE = re.compile(r"\b(?i:code|cat|category|class|size|group|ADG) ?([A-F]|I{1,3}|IV|VI?)\b")
_NEGATED = re.compile(r"\b(?:no|without) (\w+)", re.IGNORECASE)
_SIZE_FIELDS = ("size", "largest_aircraft", "wingspan")
# A second column for one of these fields adds nothing to the first.
_HARMLESS_FIELDS = ("id", "distance", "remote", "contact", "zone", "latitude", "longitude")
_NO_RESTRICTION = (NOTHING | vocabulary.ANYTHING) - {"no"}
_MEASURE_OR_TIME = re.compile(r"[<>≤≥=\s]*\d[\d\s.,:/-]*(m|ft|t|kg|lbs?|h)?")
_LONGEST_TEXT = 300


def read_spare_columns(layout: Layout, traits: Traits, stands: Names) -> None:
    for column in layout.spare_columns:
        field = column.meaning.field if column.meaning else None
        if column.is_empty or field == "distance" or field in layout.turned_off or _holds_lanes(column):
            continue
        # Where the user has named the column for a field, its rivals do not count.
        if field not in layout.chosen and (cause := _restriction(layout, column, traits, stands)):
            layout.refuse(column, f"{cause}. {_advice(column)}")
        else:
            describe_with(layout, column, attribute_name(column.header))


def describe_with(layout: Layout, column: Column, name: str) -> None:
    """Makes the column an attribute of its stands, if it can be one."""
    is_name = 0 < len(name) <= limits.MAX_TEXT_LENGTH and name not in BUILT_IN_KEYS["gates"]
    are_texts = not any(is_error(cell) or len(text_of(cell)) > limits.MAX_TEXT_LENGTH for cell in column.cells)
    if is_name and are_texts and f"attributes.{name}" not in layout.turned_off:
        layout.fields.setdefault(OWN_ATTRIBUTE + name, [column])


def refuse_restricting_remarks(layout: Layout, stands: Names) -> None:
    """A line such as "Stand A1 is closed until May" or "No A380 on pier A", or "Closed stands:" among the rows."""
    first_row = min(layout.row_numbers, default=0)
    for number, line in layout.remarks.items():
        named = [word for word in re.split(r"[\s,;:()*]+|\.(?:\s|$)", line) if word in stands.ids]
        has_a_subject = named or line.startswith("*") or _names_an_aircraft(line)
        heads_closed_stands = (number > first_row or line.endswith(":")) and _has_word(line, _CLOSED)
        if heads_closed_stands or (has_a_subject and has_restricting_words(line)):
            advice = "Say so in that stand's row or in a policy, and take this line out."
            message = f"The remark {shown(line)} may restrict {f'stand {named[0]}' if named else 'a stand'}. {advice}"
            layout.problems.append(Problem((), message, place=f"{layout.table.place}, row {number}"))


def has_restricting_words(text: str) -> bool:
    """What a stand lacks, as in "no GPU", is no restriction."""
    rest = _NEGATED.sub(lambda found: "" if _has_word(found[1], _DESCRIBING) else found[0], text[:_LONGEST_TEXT])
    return _has_word(rest, _RESTRICTING_PHRASES)


def _holds_lanes(column: Column) -> bool:
    return vocabulary.field_of(without_number(column.header), "lanes") is not None


def _restriction(layout: Layout, column: Column, traits: Traits, stands: Names) -> str | None:
    """Why the column may restrict its stands, to follow its name."""
    values = [cell for cell in dict.fromkeys(column.cells) if cell and folded(text_of(cell)) not in _NO_RESTRICTION]
    values += (cell for cell in (0, False) if cell in column.cells)
    if not values:
        return None
    header, field = column.header, column.meaning.field if column.meaning else None
    describes = field in _HARMLESS_FIELDS or _has_word(header, _DESCRIBING)
    if field and not describes:
        return f"may restrict the stands, but another column gives their {field.removeprefix('attributes.')}"
    if _has_word(header, _RESTRICTING) or _names_a_type(header) or (_has_word(header, _VAGUE) and not describes):
        return f"may restrict the stands, as with {shown(values[0])}"
    if _counts_the_rows(column):
        return None
    # As under "Apron category". Beside a column of sizes, such letters are the names of aprons.
    may_be_sizes = _has_word(header, _VAGUE) and layout.fields.keys().isdisjoint(_SIZE_FIELDS)
    for cell in values:
        if _is_an_aircraft(cell, stands) or (may_be_sizes and _is_a_size(text_of(cell))):
            return f"may restrict the stands, as with {shown(cell)}"
        is_a_phrase = has_restricting_words(text_of(cell)) and squash(text_of(cell)) not in vocabulary.YES
        if is_a_phrase or (not describes and any(_kinds_of_restriction(cell, traits, stands))):
            return f"may restrict the stands, as with {shown(cell)}"
    return None


def _counts_the_rows(column: Column) -> bool:
    """1, 2, 3 and so on. In a short list that may be chance, unless the header says "number" or nothing."""
    is_evident = len(column.cells) > 6 or not squash(column.header) or "number" in vocabulary.hints_in(column.header)
    return is_evident and all(code_of(cell) == str(number) for number, cell in enumerate(column.cells, 1))


def _is_an_aircraft(cell: object, stands: Names) -> bool:
    """Whatever the header. A stand may be called A320, and a room 320."""
    text = text_of(cell)
    is_a_type = bool(re.match(r"[AB]-?\d{3}|[A-Z][a-z]+ ", text)) and find_type(text) is not None
    return bool(_SIZE_PHRASE.search(text[:_LONGEST_TEXT])) or (is_a_type and text not in stands.ids)


def _is_a_size(text: str) -> bool:
    return vocabulary.size_of(text) is not None or size_of_group(text) is not None


def _names_an_aircraft(text: str) -> bool:
    return _names_a_type(text) or _has_word(text, _USES) or bool(_SIZE_PHRASE.search(text[:_LONGEST_TEXT]))


def _kinds_of_restriction(cell: object, traits: Traits, stands: Names) -> Iterator[bool]:
    """Whether the cell holds each kind of value that restrictions are made of."""
    text = text_of(cell)[:_LONGEST_TEXT]
    yield isinstance(cell, int | float | date | time) or bool(_MEASURE_OR_TIME.fullmatch(text))
    yield _names_an_aircraft(text) or _has_word(text, _RESTRICTING)
    for item in items_of(text, stands.folded):
        word = folded(code_of(item))
        yield word in vocabulary.YES or word in vocabulary.OPEN or word in SECTORS
        yield _is_a_size(item) or find_type(item) is not None
        yield stands.find(item) in stands.ids
        yield any(word in values for values in traits.values.values())


def _names_a_type(text: str) -> bool:
    return any(len(word) > 2 and find_type(word) for word in re.split(r"[\W_]+", text[:_LONGEST_TEXT].upper()))


def _has_word(text: str, known: Container[str]) -> bool:
    """Whether a word of the text, or a run of its words, is known. Chinese has no spaces, so there any run counts."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?=[\u4e00-\u9fff])", " ", text[:_LONGEST_TEXT])
    parts = re.findall(r"[^\W\d_]+", unaccented(spaced))
    runs = ("".join(parts[start : start + length]) for start in range(len(parts)) for length in (1, 2, 3, 4))
    return any(run in known or (len(run) > 3 and run.removesuffix("s") in known) for run in runs)


def _advice(column: Column) -> str:
    def option(field: str) -> str:
        return f"--map {shlex.quote(f'{field}={column.label}')}"

    if not column.header:
        return "Give it a header"
    fields = "gate.size, gate.wingspan, conflicts, gate.closed or accepts.NAME"
    attribute = option(f"gate.attributes.{attribute_name(column.header) or 'NAME'}")
    return f"Name its field ({fields}) as in {option('FIELD')}, or keep it for policies with {attribute}"
