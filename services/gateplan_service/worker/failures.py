"""What a client is told when work raises an error."""

import logging
from typing import Any

import gateplan
from gateplan_service.store import UnknownJob

log = logging.getLogger(__name__)

_LONGEST_MESSAGE = 2000


class TaskFailed(Exception):
    """Its arguments are the code and the message."""


def failure_of(error: Exception, about: dict[str, Any]) -> tuple[str, str]:
    """A code and a message. An error that is the program's own fault is logged."""
    match error:
        case TaskFailed():
            return error.args[0], error.args[1]
        case UnknownJob():
            return "invalid_request", "The stored request is gone."
        case gateplan.InvalidInput():
            return "invalid_request", str(error)[:_LONGEST_MESSAGE]
        case MemoryError():
            return "out_of_memory", "The worker has too little memory for this request."
    log.error("The solver failed", exc_info=error, extra=about)
    return "solver_error", f"{type(error).__name__}: {error}"[:_LONGEST_MESSAGE]
