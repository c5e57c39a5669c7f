"""Text from bytes, whatever their encoding."""

import codecs
import re
from contextlib import suppress

from gateplan.formats.reading.sources import Source, refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_OTHER_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "cp950", "gb18030"]
_NOT_IN_CP1252 = re.compile(rb"[\x81\x8d\x8f\x90\x9d]")
_SAMPLE_LINES = 2_000


def decode(source: Source, encoding: str | None) -> tuple[str, str | None]:
    """The text, and the encoding if that is a guess. A byte-order mark outranks `encoding`."""
    data, guess = source.data, None
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding) or _unicode_form(data)
    if encoding is None:
        telling = [line[:1000] for line in data.split(b"\n", 200_000) if not line.isascii()]
        encoding = guess = _code_page(data, b"\n".join(telling[:_SAMPLE_LINES]))
    try:
        return data.decode(encoding).lstrip("\ufeff"), guess
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = f"The text is not {encoding}. Name its encoding with --encoding, or save it as UTF-8."
        raise refusal(f"{source.name}, line {line}", message) from None


def _unicode_form(data: bytes) -> str | None:
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    # UTF-8 with a stray byte is reported as that, and not garbled as a code page.
    text = data.decode(errors="replace")
    broken = text.count("\ufffd") - data.count("\ufffd".encode())
    return "utf-8" if len(text) - len(text.encode("ascii", "ignore")) >= 4 * broken else None


def _code_page(data: bytes, sample: bytes) -> str:
    with suppress(UnicodeDecodeError):
        data.decode("gb18030")
        if _is_everyday_chinese(sample):
            return "gb18030"
    # In the Latin alphabet, accented letters stand alone or in pairs. In other scripts, whole words are not ASCII.
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(map(len, runs)) > 2 * len(runs):
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=_OTHER_CODE_PAGES).best():
            return best.encoding
    return "cp1250" if _NOT_IN_CP1252.search(data) else "cp1252"


def _is_everyday_chinese(sample: bytes) -> bool:
    """Other code pages can pass as GBK, but then give rare characters: those outside the first level of GB2312."""
    pairs = re.findall(rb"[\x81-\xfe].", sample)
    return sum(0xA1 <= first <= 0xD7 and second >= 0xA1 for first, second in pairs) >= 0.75 * len(pairs)
