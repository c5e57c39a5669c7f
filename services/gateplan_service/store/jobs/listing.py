"""Pages of jobs. Each filter has an index, so a page costs the same however many jobs are kept."""

import heapq
import json
from collections.abc import Iterator, Sequence
from itertools import islice

from gateplan_service.store.connection import Store, key
from gateplan_service.store.jobs.record import PLAN, Job


def newest_first(
    store: Store, cursor: int | None, batch: int, status: str | None, airports: Sequence[str] | None, kind: str
) -> Iterator[Job]:
    """The jobs before `cursor` that have this status and one of these airports. None stands for any."""
    store.check_format()
    if kind != PLAN:  # There are few, so they need no index for a filter.
        indexes = [key("studies", kind)]
    elif status is None and airports is None:
        indexes = [key("jobs")]
    else:
        names = [""] if airports is None else [json.dumps(airport) for airport in set(airports)]
        indexes = [key("jobs", status or "", name) for name in names]
    numbered = heapq.merge(*(_entries(store, index, cursor, batch) for index in indexes), reverse=True)
    while ids := [job_id for _, job_id in islice(numbered, batch)]:
        pipeline = store.redis.pipeline(transaction=False)
        for job_id in ids:
            pipeline.hgetall(key("job", job_id))
        for job in (Job.from_reply(reply) for reply in pipeline.execute() if reply):
            if status in (None, job.status) and (airports is None or job.airport in airports):
                yield job


def _entries(store: Store, index: str, cursor: int | None, batch: int) -> Iterator[tuple[int, str]]:
    below = "+inf" if cursor is None else f"({cursor}"
    while entries := store.redis.zrevrangebyscore(index, below, "-inf", 0, batch, withscores=True):
        yield from ((int(number), job_id.decode()) for job_id, number in entries)
        if len(entries) < batch:
            return
        below = f"({int(entries[-1][1])}"
