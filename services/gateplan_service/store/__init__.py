"""Jobs, airports and the state of nightly jobs. This is the one place that knows Redis keys.

Redis holds the truth, and each change is one atomic step in Lua; see common.lua. A Celery message only wakes a worker,
which then claims the work that has waited longest: so a message may be lost or doubled without harm.
"""

from gateplan_service.store.connection import StoreError
from gateplan_service.store.jobs.record import Job, UnknownJob
from gateplan_service.store.jobs.repository import Jobs, KeyReused, QueueFull, Submission

__all__ = ["Job", "Jobs", "KeyReused", "QueueFull", "StoreError", "Submission", "UnknownJob"]
