"""The API's listening socket. It is opened before anything starts, so that a refusal is one clear message."""

import errno
import ipaddress
import socket
import time

from gateplan_service.settings import Settings, refusal

# The processes of a service that was just killed need a moment to let go.
RELEASE_SECONDS = 2


def listen(settings: Settings) -> socket.socket:
    try:
        found = socket.getaddrinfo(settings.host.strip("[]"), settings.port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise refusal("--host", f"{settings.host!r} is not an address or a known name.") from None
    family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    if not (ipaddress.ip_address(address[0]).is_loopback or settings.callers or settings.allow_anonymous):
        raise refusal(
            "--host",
            f"Without API keys the service listens on loopback only, not on {settings.host}. "
            "Set GATEPLAN_API_KEYS, or GATEPLAN_ALLOW_ANONYMOUS=true to let in everyone who can reach it.",
        )
    deadline = time.monotonic() + RELEASE_SECONDS
    while True:
        try:
            return socket.create_server(address[:2], family=family, backlog=2048)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise refusal(None, f"Cannot listen on {settings.host}:{settings.port}: {error.strerror}.") from None
            if time.monotonic() > deadline:
                raise refusal(None, f"Port {settings.port} is already in use. Choose another with --port.") from None
        time.sleep(0.1)


def url_of(listener: socket.socket) -> str:
    """An address at which this machine reaches the socket."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
