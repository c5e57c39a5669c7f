"""The service's settings. Each is the environment variable GATEPLAN_ and its name; see docs/tasks/operations.md."""

import hashlib
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from environs import Env, EnvValidationError, ValidationError
from marshmallow.validate import Length, Range

from gateplan import InvalidInput, Problem
from gateplan_service.keys import ANONYMOUS, PLAIN_KEY, ROLES, Caller

# The kernel allows a socket's path about 100 bytes, and this one also has to stand in URLs.
_SOCKET_PATH = re.compile(r"[\w./-]{1,100}", re.ASCII)
_KEY = "[!-~]+"
_HOST = r"([A-Za-z0-9_.-]+|\[[0-9A-Fa-f:]+\])(:[0-9]{1,5})?"


def _setting(parser: str, default: object, *, secret: bool = False, **options: object) -> Any:
    """`parser` names the method of `_Environment` that reads the variable, and `options` are passed to it."""
    return field(default=default, repr=not secret, metadata={"parser": parser, "options": options})


@dataclass(frozen=True, kw_only=True)
class Settings:
    redis_url: str | None = _setting("redis_url", None, secret=True)
    data_dir: Path = _setting("user_path", Path("gateplan-data"))
    host: str = _setting("str", "127.0.0.1", validate=Length(min=1))
    port: int = _setting("int", 8000, validate=Range(0, 65535))
    api_keys: tuple[str, ...] = _setting(
        "words", (), secret=True, pattern=_KEY, expected="keys, each of ASCII characters without spaces"
    )
    named_keys: tuple[tuple[str, Caller], ...] = _setting("named_keys", (), secret=True)
    allow_anonymous: bool = _setting("bool", False)
    api_processes: int = _setting("int", 1, validate=Range(1, 64))
    max_waiters: int = _setting("int", 48, validate=Range(1, 500))
    max_followers: int = _setting("int", 400, validate=Range(1, 5000))
    max_queued: int = _setting("int", 1000, validate=Range(1))
    retention_hours: float = _setting("float", 168, validate=Range(0, min_inclusive=False))
    concurrency: int = _setting("int", 1, validate=Range(1, 256))
    live_slots: int = _setting("int", 1, validate=Range(0, 256))
    history_megabytes: float = _setting("float", 64, validate=Range(0, 2**20))
    solver_threads: int | None = _setting("int", None, validate=Range(1, 1024))
    lease_seconds: float = _setting("float", 10, validate=Range(0.5, 3600))
    drain_seconds: float = _setting("float", 5, validate=Range(0, 86400))
    max_airport_labels: int = _setting("int", 50, validate=Range(1))
    webhook_hosts: tuple[str, ...] = _setting("words", (), pattern=_HOST, expected="HOST or HOST:PORT")
    webhook_secret: str | None = _setting("str", None, secret=True)
    webhook_retry_seconds: float = _setting("float", 5, validate=Range(0, 3600, min_inclusive=False))
    nightly_config: Path | None = _setting("user_path", None)
    health_file: Path | None = _setting("user_path", None)
    log_level: str = _setting("choice", "info", choices=("debug", "info", "warning", "error"))
    log_format: str | None = _setting("choice", None, choices=("json", "text"))

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ, /, **overrides: object) -> "Settings":
        """An empty variable, and an override that is None, count as not set. Raises InvalidInput."""
        given = {name: text for name, text in environment.items() if text}
        given |= {variable(name): str(value) for name, value in overrides.items() if value is not None}
        env = _Environment(given)
        values = {}
        for setting in fields(cls):
            if variable(setting.name) in given:
                parse = getattr(env, setting.metadata["parser"])
                values[setting.name] = parse(variable(setting.name), **setting.metadata["options"])
        env.refuse_faults()

        settings = cls(**values)
        if settings.webhook_hosts and not settings.webhook_secret:
            raise refusal("GATEPLAN_WEBHOOK_SECRET", "Webhooks are signed, so GATEPLAN_WEBHOOK_HOSTS needs a secret.")
        if len(settings.callers) < len(set(settings.api_keys)) + len(settings.named_keys):
            raise refusal("GATEPLAN_NAMED_KEYS", "A key stands twice, here or in GATEPLAN_API_KEYS.")
        return settings

    @property
    def callers(self) -> dict[str, Caller]:
        """Every key, with whom it stands for."""
        return dict.fromkeys(self.api_keys, PLAIN_KEY) | dict(self.named_keys)

    @property
    def socket_path(self) -> Path:
        """Where the embedded server of the data folder listens."""
        path = self.data_dir.resolve() / "valkey.sock"
        if _SOCKET_PATH.fullmatch(str(path)):
            return path
        return Path("/tmp", f"gateplan-{os.getuid()}-{hashlib.sha256(bytes(path)).hexdigest()[:16]}", path.name)

    @property
    def store_url(self) -> str:
        return self.redis_url or f"unix://{self.socket_path}"

    @property
    def sweep_seconds(self) -> float:
        """How often lost jobs are looked for."""
        return min(1.0, self.lease_seconds / 5)


def variable(name: str) -> str:
    return f"GATEPLAN_{name.upper()}"


def refusal(place: str | None, message: str) -> InvalidInput:
    """A reason not to start, which the command line prints before it exits with 2."""
    return InvalidInput([Problem((), message, place=place)])


class _Environment(Env):
    """Reads the given variables, rather than the process's. No message repeats a value, which may be a secret."""

    def __init__(self, given: Mapping[str, str]) -> None:
        super().__init__(eager=False)
        self._given = given
        for parser in (_user_path, _choice, _words, _named_keys, _redis_url):
            self.add_parser(parser.__name__.removeprefix("_"), parser)

    def _get_value(self, env_key: str, default: Any) -> Any:
        return self._given.get(env_key, default)

    def refuse_faults(self) -> None:
        try:
            self.seal()
        except EnvValidationError as error:
            faults = dict(error.error_messages)  # type: ignore[arg-type]
            raise InvalidInput(Problem((), texts[0], place=name) for name, texts in faults.items()) from None


def _user_path(text: str) -> Path:
    return Path(os.path.expanduser(text))


def _choice(text: str, choices: tuple[str, ...]) -> str:
    word = text.strip().lower()
    if word not in choices:
        raise ValidationError(f"Must be one of: {', '.join(choices)}.")
    return word


def _words(text: str, pattern: str, expected: str) -> tuple[str, ...]:
    words = tuple(word.strip() for word in text.split(",") if word.strip())
    if not words or not all(re.fullmatch(pattern, word) for word in words):
        raise ValidationError(f"Must be a comma-separated list of {expected}.")
    return words


def _named_keys(text: str) -> tuple[tuple[str, Caller], ...]:
    entries = [entry for entry in re.split("[,\n]", text) if entry.strip()] or [""]
    return tuple(_named_key(number, entry) for number, entry in enumerate(entries, 1))


def _named_key(number: int, entry: str) -> tuple[str, Caller]:
    """The message gives the entry's number and none of its text, since the key may stand anywhere in a wrong one."""
    name, word, listed, key = (part.strip() for part in [*entry.split(":", 3), "", "", ""][:4])
    role = next((role for role in ROLES if role == word.lower()), None)
    airports = tuple(airport.strip() for airport in listed.split("+"))
    if not (name and all(airports) and re.fullmatch(_KEY, key)):
        fault = "must look like NAME:ROLE:AIRPORTS:KEY, as in anna:planner:AMS+RTM:KEY, or * for all airports"
    elif role is None:
        fault = f"must have one of the roles {', '.join(ROLES)}"
    elif name in (PLAIN_KEY.name, ANONYMOUS.name):
        fault = f"cannot have the name {name}, which stands for callers without one"
    else:
        return key, Caller(name, role, None if "*" in airports else airports)
    raise ValidationError(f"Entry {number} {fault}.")


def _redis_url(url: str) -> str:
    """The library's own messages are not passed on, since they may quote the password."""
    if url.startswith("unix:///") and _SOCKET_PATH.fullmatch(url.removeprefix("unix:///")):
        return url  # As `serve` hands it to its parts, not all of which need the library.
    import redis

    with suppress(ValueError, TypeError, redis.RedisError):
        redis.ConnectionPool.from_url(url).make_connection()
        if re.fullmatch(r"rediss?://[^/?#]+(/[0-9]*)?(\?.*)?|unix://[^/]*/.+", url):
            return url
    raise ValidationError("Must look like redis://:PASSWORD@HOST:6379/0, or the same with rediss://, or unix:///PATH.")
