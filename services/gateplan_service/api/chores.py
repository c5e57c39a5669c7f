"""What an API process does between requests."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress

from gateplan_service.api import access, webhooks
from gateplan_service.api.context import Context
from gateplan_service.jobs import StoreError, upkeep

log = logging.getLogger(__name__)

# A receiver that is slow holds up one of them, not all webhooks.
_COURIERS = 4
_FLUSH_SECONDS = 0.05


def start(context: Context) -> Callable[[], None]:
    """Gives the function that stops them."""
    jobs, pause = context.jobs, context.settings.sweep_seconds
    access.warn_of_short_keys(context.settings)
    if weaknesses := jobs.store.weaknesses():
        log.warning("Redis is set up so that it can lose accepted jobs", extra={"cause": "; ".join(weaknesses)})

    def sweep() -> None:
        upkeep.expire(jobs)
        upkeep.recover(jobs)

    def flush() -> None:
        context.tally.changed.wait(pause)
        context.tally.flush()

    _repeat(context, sweep, pause)
    _repeat(context, flush, _FLUSH_SECONDS)
    for _ in range(_COURIERS if context.settings.webhook_hosts else 1):
        _repeat(context, lambda: webhooks.deliver_due(jobs), pause)
    return lambda: _stop(context)


def _stop(context: Context) -> None:
    context.stopping.set()
    with suppress(StoreError):
        context.tally.flush()


def _repeat(context: Context, chore: Callable[[], None], pause: float) -> None:
    def loop() -> None:
        while not context.stopping.wait(pause):
            try:
                chore()
            except StoreError:
                context.stopping.wait(context.settings.sweep_seconds)  # /readyz reports it.
            except Exception:
                log.exception("A chore failed")

    threading.Thread(target=loop, daemon=True).start()
