"""Published plans and their changes as they are sent. Each text is made once, however many ask for it."""

import json
import struct
import threading
import uuid
import zlib
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from cachetools import LRUCache, TTLCache

from gateplan.live import PublishedPlan, merged_changes
from gateplan_service.store.airports.repository import Airports
from gateplan_service.store.airports.revisions import Revision

Document = dict[str, Any]

_ENTRIES_A_BLOCK = 128
_KEPT_PLANS, _KEPT_SECONDS, _KEPT_CHANGES = 16, 600, 64
_GZIP_HEADER, _LAST_BLOCK = b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff", b"\x03\x00"


class Piece:
    """A part of a text. It is compressed by itself, so that it need not be again when another part changes."""

    def __init__(self, text: str) -> None:
        self.data = text.encode()

    @cached_property
    def deflated(self) -> bytes:
        compressor = zlib.compressobj(3, wbits=-zlib.MAX_WBITS)
        return compressor.compress(self.data) + compressor.flush(zlib.Z_FULL_FLUSH)


class Text:
    def __init__(self, revision: Revision, pieces: Sequence[Piece]) -> None:
        self.revision, self.pieces = revision, pieces

    @cached_property
    def plain(self) -> bytes:
        return b"".join(piece.data for piece in self.pieces)

    @cached_property
    def gzipped(self) -> bytes:
        checksum, size = 0, 0
        for piece in self.pieces:
            checksum, size = zlib.crc32(piece.data, checksum), size + len(piece.data)
        trailer = struct.pack("<II", checksum, size)
        return b"".join([_GZIP_HEADER, *(piece.deflated for piece in self.pieces), _LAST_BLOCK, trailer])


class PlanTexts:
    def __init__(self, airports: Airports) -> None:
        self._airports, self._lock, self._changes_lock = airports, threading.Lock(), threading.Lock()
        self._copies: TTLCache[str, _Copy] = TTLCache(_KEPT_PLANS, _KEPT_SECONDS)
        self._changes: LRUCache[tuple[Revision, Revision], Text] = LRUCache(_KEPT_CHANGES)

    def plan(self, code: str, revision: Revision) -> Text:
        """Of that revision, or of a later one."""
        with self._lock:
            copy = self._copies[code] = self._copies.get(code) or _Copy(self._airports, code)
        return copy.text(revision)

    def changes(self, code: str, since: Revision | None, revision: Revision) -> Text:
        """The whole plan stands in for changes that are not kept."""
        if since and (text := self._kept_changes(code, since, revision)):
            return text
        plan = self.plan(code, revision)
        start = Piece(f'{{"revision":"{plan.revision}","is_whole":true,"removed":[],"plan":')
        return Text(plan.revision, [start, *plan.pieces, Piece("}")])

    def _kept_changes(self, code: str, since: Revision, revision: Revision) -> Text | None:
        with self._changes_lock:
            if text := self._changes.get((since, revision)):
                return text
        if (steps := self._airports.changes(code, since, revision)) is None:
            return None
        answer = {"revision": str(revision), "is_whole": False} | merged_changes(steps)
        text = Text(revision, [Piece(_json(answer))])
        with self._changes_lock:
            self._changes[since, revision] = text
        return text


class _Copy:
    """Of one airport's plan. It follows the patches, and writes only those blocks of turns anew that they change."""

    def __init__(self, airports: Airports, code: str) -> None:
        self._airports, self._code, self._lock = airports, code, threading.Lock()
        self._plan = PublishedPlan({}, {}, {})
        self._text: Text | None = None
        self._blocks: dict[tuple[int, ...], tuple[Piece, list[Document]]] = {}
        """By the identities of the entries, which are kept with the piece so that no other object can get them."""

    def text(self, wanted: Revision) -> Text:
        with self._lock:
            if not (self._text and self._text.revision == wanted):
                self._catch_up()
            assert self._text
            return self._text

    def _catch_up(self) -> None:
        text, self._text = self._text, None
        revision, patches = self._airports.patches_since(self._code, text.revision) if text else (None, None)
        if revision and patches is not None:
            for patch in patches:
                self._plan.take(patch["plan"])
        else:
            revision, self._plan = self._airports.published_plan(self._code)
        self._text = text if text and text.revision == revision else Text(revision, self._pieces())

    def _pieces(self) -> list[Piece]:
        plan, mark = self._plan, {"mark": uuid.uuid4().hex}
        frame = PublishedPlan(plan.head, {"": mark | {"list": "turns"}}, {"": mark | {"list": "assignments"}})
        start, *rests = _json(frame.to_dict()).split(_json(mark)[:-1] + ',"list":"')
        pieces, known, self._blocks = [Piece(start)], self._blocks, {}
        for name, rest in (text.split('"}', 1) for text in rests):
            for number, block in enumerate(_blocks_of(getattr(plan, name))):
                identity = (bool(number), *map(id, block))
                self._blocks[identity] = known.get(identity) or (Piece("," * bool(number) + _json(block)[1:-1]), block)
                pieces.append(self._blocks[identity][0])
            pieces.append(Piece(rest))
        return pieces


def _blocks_of(entries: Mapping[str, Document]) -> Iterator[list[Document]]:
    """A block ends at certain ids, and not after a count, so that a turn which goes changes only its own."""
    block = []
    for name, entry in entries.items():
        block.append(entry)
        if hash(name) % _ENTRIES_A_BLOCK == 0:
            yield block
            block = []
    if block:
        yield block


def _json(document: object) -> str:
    return json.dumps(document, separators=(",", ":"), check_circular=False)
