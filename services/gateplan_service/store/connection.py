"""The connection to Redis, and the way to the atomic steps that the Lua files define."""

import json
import zlib
from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.exceptions import NoPermissionError, OutOfMemoryError, ReadOnlyError
from redis.retry import Retry

from gateplan_service.settings import Settings

StoreError = redis.RedisError
# The errors that say something about the server, and nothing about the step that met them.
OUTAGES = (redis.ConnectionError, redis.TimeoutError, OutOfMemoryError, ReadOnlyError, NoPermissionError)

# Of all that is stored. Raise it with any change that an older version would misread, and add to migration.py.
FORMAT = 3

# Together under the 3 seconds in which the API answers, whatever state the server is in.
CONNECT_SECONDS = 0.75
ANSWER_SECONDS = 2.0
# The upper bounds of every histogram's buckets, in seconds.
BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 900, 3600)


def _script() -> str:
    """The shared files come first. Each of the others is a block, so that its local names stay its own."""

    def read(name: str) -> str:
        return files(__package__).joinpath(f"{name}.lua").read_text(encoding="utf-8")

    constants = f"local FORMAT, BUCKETS = {FORMAT}, {{{', '.join(map(str, BUCKETS))}}}"
    shared = [read(name) for name in ("common", "leases", "outbox")]
    others = ("jobs/jobs", "jobs/tasks", "airports/airports", "nightly/nightly", "workers")
    blocks = [f"do\n{read(name)}end" for name in others]
    return "\n".join([constants, *shared, *blocks, read("format")])


_SCRIPT = _script().encode()


class Store:
    """Connects on first use, also after a fork, and never retries: the caller knows whether it can wait."""

    def __init__(self, settings: Settings) -> None:
        self.redis: Any = redis.Redis.from_url(
            settings.store_url,
            socket_timeout=ANSWER_SECONDS,
            socket_connect_timeout=CONNECT_SECONDS,
            retry=Retry(NoBackoff(), 0),
            max_connections=1024,
            protocol=2,
        )
        self._has_our_format = False

    def step(self, name: str, *arguments: str | bytes | float) -> Any:
        return run_step(self.redis, name, *arguments)

    def check_format(self) -> None:
        """For reads that are no steps, which check it themselves. Raises StoreError until the data are migrated."""
        if not self._has_our_format:
            self.step("check_format")
            self._has_our_format = True


def run_step(client: Any, name: str, *arguments: str | bytes | float) -> Any:
    return client.register_script(_SCRIPT)(args=(name, *arguments))


def fields_of(reply: Sequence[bytes] | Mapping[bytes, bytes]) -> dict[str, str]:
    """A hash, which a step gives as a flat list."""
    pairs = reply.items() if isinstance(reply, Mapping) else zip(reply[::2], reply[1::2], strict=True)
    return {name.decode(): value.decode() for name, value in pairs}


def key(*parts: str) -> str:
    return ":".join(("gateplan", *parts))


def pack(document: object) -> bytes:
    return zlib.compress(json.dumps(document, separators=(",", ":"), check_circular=False).encode(), 1)


def unpack(data: bytes) -> Any:
    return json.loads(zlib.decompress(data))
