"""When a text in a policy or in a gate's `accepts` names a value of a turn or a gate.

Letter case never counts. An aircraft type goes by any of its codes and names, and a sector by any of its words.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

from gateplan.model.aircraft.matching import may_be, surely_is, usual_codes
from gateplan.model.aircraft.names import find_type
from gateplan.model.sectors import SECTORS


def has_wildcard(text: str) -> bool:
    return "*" in text or "?" in text


def wildcard(text: str) -> re.Pattern[str]:
    """For `fullmatch`. Each piece between stars is taken at its first place and never given back."""
    first, *rest = (".".join(map(re.escape, piece.split("?"))) for piece in text.split("*"))
    middle = "".join(f"(?>.*?{piece})" for piece in rest[:-1] if piece)
    return re.compile(f"{first}{middle}.*{rest[-1]}" if rest else first, re.DOTALL)


def meaning(key: str, text: str) -> str:
    """The same for all spellings of a value under this key."""
    plain = unicodedata.normalize("NFC", text.strip()).casefold()
    return SECTORS.get(plain, plain) if key.endswith("sector") else plain


class Values:
    """The distinct values that turns or gates have under one key."""

    def __init__(self, key: str, values: Iterable[str | None]) -> None:
        self._key = key
        self._by_meaning: defaultdict[str, set[str]] = defaultdict(set)
        for value in values:
            if value is not None:
                self._by_meaning[meaning(key, value)].add(value)
        types = map(find_type, self._by_meaning) if key.endswith("aircraft") else ()
        self._types = {name: found for name, found in zip(self._by_meaning, types, strict=False) if found}
        self._compared: dict[tuple[str, bool], list[str]] = {}

    def listed_in(self, texts: Sequence[str], possibly: bool = False) -> set[str]:
        """The values that the texts name. With `possibly`, also the aircraft types that may be a named one."""
        meanings = {meaning(self._key, text) for text in texts}
        if self._types:
            meanings.update(*(self._of_type(name, possibly) for name in meanings))
        return self._spelled(meanings)

    def selected_by(self, texts: Sequence[str], possibly: bool = False) -> set[str]:
        """As `listed_in`, but a * in a text stands for any characters, and a ? for any one."""
        selected = self.listed_in(texts, possibly)
        if patterns := [wildcard(text.strip().casefold()).pattern for text in texts if has_wildcard(text)]:
            matches = re.compile("|".join(patterns), re.DOTALL).fullmatch
            selected |= self._spelled(filter(matches, self._by_meaning))
            for name in self._types:
                if any(matches(code.casefold()) for code in usual_codes(name)):
                    selected |= self._by_meaning[name]
        return selected

    def _of_type(self, name: str, possibly: bool) -> list[str]:
        """Hundreds of gates list the same few types, so each is compared with the values once."""
        if (name, possibly) not in self._compared:
            is_named, named = may_be if possibly else surely_is, find_type(name)
            found = [value for value, actual in self._types.items() if named and is_named(actual, named)]
            self._compared[name, possibly] = found
        return self._compared[name, possibly]

    def _spelled(self, meanings: Iterable[str]) -> set[str]:
        return {value for name in meanings for value in self._by_meaning.get(name, ())}
