"""The headers that sign a webhook: gateplan's own, and those of Standard Webhooks."""

import hashlib
import hmac
import re
from contextlib import suppress
from datetime import UTC, datetime

from standardwebhooks import Webhook


def signed_headers(message_id: str, body: bytes, secret: str) -> dict[str, str]:
    """`message_id` is the same in every try at one message."""
    now = datetime.now(UTC)
    seconds = int(now.timestamp())
    own = hmac.new(secret.encode(), b"%d.%b" % (seconds, body), hashlib.sha256).hexdigest()
    return {
        "Gateplan-Signature": f"t={seconds},v1={own}",
        "webhook-id": message_id,
        "webhook-timestamp": str(seconds),
        "webhook-signature": _signer(secret).sign(message_id, now, body),
    }


def _signer(secret: str) -> Webhook:
    """The standard writes a key as whsec_ and base64. Any other secret is the key itself."""
    with suppress(ValueError):
        if re.fullmatch("whsec_[A-Za-z0-9+/]+=*", secret):
            return Webhook(secret)
    return Webhook(secret.encode())
