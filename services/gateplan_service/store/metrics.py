"""Prometheus metrics, all read from Redis: they are the same from every API process, and outlive restarts."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from gateplan.model import STAGES
from gateplan_service.store.connection import BUCKETS, Store, key
from gateplan_service.store.jobs.record import FINAL

Series = dict[tuple[str, ...], float]

_AIRPORT_GAUGES = {
    "assignment_rate": ("gateplan_assignment_rate", "Share of turns at a gate in the airport's last plan."),
    "objective": ("gateplan_objective_value", "Objective of the airport's last plan."),
    "gap": ("gateplan_optimality_gap", "Proven gap of the airport's last plan."),
    "apron": ("gateplan_apron_turns", "Turns on the apron in the airport's last plan."),
    "expected_conflicts": ("gateplan_expected_conflicts", "Gate conflicts that delays should cause in the last plan."),
    "missed_connections": ("gateplan_missed_connections", "Passengers who miss their connection in the last plan."),
    "minutes_waited": ("gateplan_minutes_waited", "Minutes that aircraft are to wait for stands in the last plan."),
    "time": ("gateplan_last_success_timestamp_seconds", "When the airport's last plan was made."),
}


class Census(NamedTuple):
    queued: int
    running: int
    workers: int
    oldest_queued_seconds: float


def take_census(store: Store) -> Census:
    *counts, oldest = store.step("census")
    return Census._make((*counts, float(oldest)))


class JobsCollector(Collector):
    def __init__(self, store: Store) -> None:
        self._store = store

    def collect(self) -> Iterator[Metric]:
        yield from self._state()
        yield from self._airports()
        yield from self._totals()

    def _state(self) -> Iterator[Metric]:
        census = take_census(self._store)
        yield GaugeMetricFamily("gateplan_queue_depth", "Jobs that wait for a worker.", census.queued)
        yield GaugeMetricFamily(
            "gateplan_queue_oldest_seconds", "Age of the oldest job that waits.", census.oldest_queued_seconds
        )
        yield GaugeMetricFamily("gateplan_jobs_running", "Jobs that are being solved.", census.running)
        yield GaugeMetricFamily("gateplan_workers", "Workers that are connected.", census.workers)

    def _airports(self) -> Iterator[Metric]:
        gauges = {name: GaugeMetricFamily(*about, labels=["airport"]) for name, about in _AIRPORT_GAUGES.items()}
        for airport, stored in sorted(self._store.redis.hgetall(key("airports")).items()):
            time, figures = json.loads(stored)
            for name, value in (figures | {"time": time}).items():
                if name in gauges and value is not None:
                    gauges[name].add_metric([airport.decode()], value)
        yield from gauges.values()

    def _totals(self) -> Iterator[Metric]:
        # Series that are known beforehand start at zero, or Prometheus would miss their first increase.
        totals: dict[str, Series] = defaultdict(
            dict,
            jobs={(status,): 0 for status in FINAL},
            webhooks={(outcome,): 0 for outcome in ("delivered", "retried", "failed")},
            found_by={(stage,): 0 for stage in STAGES},
            lost_attempts={(): 0},
            update_lag={("sum",): 0},
            solve={("sum",): 0},
            queue_wait={("sum",): 0},
        )
        for field, amount in self._store.redis.hgetall(key("totals")).items():
            name, *labels = field.decode().split("|")
            totals[name][tuple(labels)] = float(amount)
        yield _counter("jobs", "Jobs that have ended.", totals["jobs"], ["status"])
        yield _counter("plans_found", "Plans, by the stage that found them.", totals["found_by"], ["stage"])
        yield _counter("lost_attempts", "Attempts whose worker died or stalled.", totals["lost_attempts"])
        yield _counter("webhooks", "Tries to deliver a webhook.", totals["webhooks"], ["outcome"])
        yield _counter("http_requests", "HTTP requests.", totals["http"], ["method", "route", "status"])
        yield _histogram("solve_duration", "The run_seconds of each plan.", totals["solve"])
        yield _histogram("queue_wait", "From acceptance to the first attempt.", totals["queue_wait"])
        yield _histogram("update_to_plan", "From an update to the plan that includes it.", totals["update_lag"])
        yield _histogram("http_request_duration", "Time to answer.", totals["http_seconds"], ["method", "route"])


def _counter(name: str, about: str, series: Series, labels: Sequence[str] = ()) -> Metric:
    family = CounterMetricFamily(f"gateplan_{name}_total", about, labels=labels)
    for values, amount in sorted(series.items()):
        family.add_metric(values, amount)
    return family


def _histogram(name: str, about: str, series: Series, labels: Sequence[str] = ()) -> Metric:
    """The last part of each key is "sum", or the upper bound of the one bucket that it counts."""
    family = HistogramMetricFamily(f"gateplan_{name}_seconds", about, labels=labels)
    grouped: dict[tuple[str, ...], dict[str, float]] = defaultdict(dict)
    for parts, amount in series.items():
        grouped[parts[:-1]][parts[-1]] = amount
    for values, amounts in sorted(grouped.items()):
        seconds = amounts.pop("sum", 0)
        buckets = [
            (floatToGoString(bound), sum(count for upper, count in amounts.items() if float(upper) <= bound))  # type: ignore[no-untyped-call]
            for bound in (*BUCKETS, math.inf)
        ]
        family.add_metric(values, buckets, seconds)
    return family
