"""Prometheus metrics of the airports' current plans."""

from collections.abc import Iterator

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from gateplan_service.store.airports.record import Airport
from gateplan_service.store.airports.repository import Airports

_GAUGES = {
    "plan_age_seconds": "Time since the airport's plan was last published.",
    "update_lag_seconds": "Age of the oldest update that the plan does not include.",
    "pending_updates": "Updates that the plan does not include.",
    "follows_clock": "1 if the plan is renewed as time passes.",
    "turns": "Turns in the published plan.",
    "apron_turns": "Turns on the apron in the published plan.",
    "expected_conflicts": "Gate conflicts that delays should cause in the published plan.",
    "missed_connections": "Passengers who miss their connection in the published plan.",
    "tows": "Tows in the published plan.",
    "minutes_waited": "Minutes that aircraft are to wait for their stands in the published plan.",
    "without_facility": "Turns that lack a boarding gate, a belt or another facility in the published plan.",
    "problems": "Entries that were left out, and are not mended.",
}


class AirportsCollector(Collector):
    def __init__(self, airports: Airports) -> None:
        self._airports = airports

    def collect(self) -> Iterator[Metric]:
        gauges = {
            name: GaugeMetricFamily(f"gateplan_airport_{name}", about, labels=["airport"])
            for name, about in _GAUGES.items()
        }
        moves = CounterMetricFamily("gateplan_airport_moves_total", "Turns that a plan has moved.", labels=["airport"])
        alerts = GaugeMetricFamily(
            "gateplan_airport_alerts", "Alerts of the published plan.", labels=["airport", "code", "severity"]
        )
        for airport in self._airports.all():
            for (code, severity), count in _alerts(airport).items():
                alerts.add_metric([airport.code, code, severity], count)
            moves.add_metric([airport.code], int(airport.fields.get("moves", 0)))
            for name, value in _values(airport).items():
                gauges[name].add_metric([airport.code], value or 0)
        yield from (*gauges.values(), moves, alerts)


def _alerts(airport: Airport) -> dict[tuple[str, str], int]:
    """One series is always there, so that a plan without alerts shows as zero rather than as missing data."""
    return {("planning_failed", "critical"): 0} | {(code, severity): count for code, severity, count in airport.alerts}


def _values(airport: Airport) -> dict[str, float | None]:
    figures = airport.figures
    return {
        "plan_age_seconds": airport.plan_age_seconds,
        "update_lag_seconds": airport.lag_seconds,
        "pending_updates": airport.version - airport.published,
        "follows_clock": airport.setup.get("live", {}).get("follow_clock"),
        "apron_turns": figures.get("apron"),
        "without_facility": figures.get("without_facility"),
        **{
            name: figures.get(name)
            for name in ("turns", "expected_conflicts", "missed_connections", "tows", "minutes_waited", "problems")
        },
    }
