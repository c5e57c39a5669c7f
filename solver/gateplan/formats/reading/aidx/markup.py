"""XML from anyone: no DTD and so no entities, and bounded in size and depth.

Names lose their prefixes, since feeds differ in which namespace they use, if any.
"""

import codecs
import re
from contextlib import suppress
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from gateplan.formats.reading.decoding import decode
from gateplan.formats.reading.sources import Source, check_size, refusal

MAX_DEPTH = 64
MAX_MARKUP = 1_000_000
"""Tags and attributes in one file."""
LINE = "#line"
"""The attribute that holds the line of a message or a leg. No XML name can be the same."""

_CROWDED_TAG = re.compile(r"""<[^!<>"'][^<>"']*+(?:(?:"[^"<]*+"|'[^'<]*+')[^<>"']*+){200}""")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]{1,40})["']""")
# Python has other codecs, such as punycode, that are not for files.
_CHARACTER_SET = re.compile(r"utf-8|ascii|(iso8859|cp\d|gb|big5|shift|euc|koi8|mac|tis).*")
_CUT_SHORT = dict.fromkeys(
    (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN), "the file ends too early"
)


def text_in(source: Source, encoding: str | None) -> str:
    """A byte-order mark outranks `encoding`, and that outranks the file's own declaration."""
    check_size(source)
    if encoding is None and b"\0" not in source.data[:4]:
        declared = _DECLARED.match(source.data)
        encoding = _character_set(declared[1].decode(), source.name) if declared else "utf-8"
    return decode(source, encoding)[0]


def _character_set(declared: str, file: str) -> str:
    if declared.lower().startswith(("utf-16", "utf-32")):
        return "utf-8"  # The declaration could be read as ASCII, so the file was saved anew without changing it.
    with suppress(LookupError):
        if _CHARACTER_SET.fullmatch(name := codecs.lookup(declared).name):
            return name
    raise refusal(file, f"The declared encoding, {declared!r}, is unknown. Name the right one with --encoding.")


def parse_xml(text: str, file: str) -> Element:
    _check_amounts(text, file)
    body = text.lstrip()
    lines_above = text.count("\n", 0, len(text) - len(body))
    builder, parser, depth = TreeBuilder(), expat.ParserCreate(), 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        line = parser.CurrentLineNumber + lines_above
        if (depth := depth + 1) > MAX_DEPTH:
            raise refusal(f"{file}, line {line}", f"The XML is nested more than {MAX_DEPTH} levels deep.")
        own = {_local(key): value.strip() for key, value in attributes.items() if not key.startswith("xmlns")}
        if "FlightLeg" in name:
            own[LINE] = str(line)
        builder.start(_local(name), own)

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(_local(name))

    def refuse_doctype(*_: object) -> None:
        raise refusal(file, "The XML has a DTD (<!DOCTYPE>). DTDs and entities are refused, and AIDX needs neither.")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, refuse_doctype
    try:
        parser.Parse(body.rstrip("\x1a\0\r\n\t "), True)
    except expat.ExpatError as error:
        place = f"{file}, line {error.lineno + lines_above}, column {error.offset + 1}"
        cause = expat.ErrorString(error.code)
        raise refusal(place, f"Not well-formed XML: {_CUT_SHORT.get(cause, cause)}.") from None
    return builder.close()


def _check_amounts(text: str, file: str) -> None:
    if text.count("<") + text.count("=") > MAX_MARKUP:
        raise refusal(file, f"The XML has more than {MAX_MARKUP:,} tags and attributes. Split it into several files.")
    if _CROWDED_TAG.search(text):
        raise refusal(file, "A tag has 200 attributes or more.")


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def is_nil(element: Element) -> bool:
    return element.get("nil", "").lower() in ("true", "1")


def value_of(element: Element | None) -> str:
    """The element's text; empty if the element is missing or nil."""
    return "" if element is None or is_nil(element) else " ".join((element.text or "").split())
