"""The season and its scenarios, side by side."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

Season = Mapping[str, Any]


class Figure(NamedTuple):
    label: str
    form: str
    """Of its values, as for `format`."""
    values: list[float | None]
    """The season's, and then each scenario's."""


def _metric(name: str) -> Callable[[Season], float | None]:
    return lambda season: season["metrics"][name]


_FIGURES: tuple[tuple[str, str, Callable[[Season], float | None]], ...] = (
    ("Turns", ",d", _metric("turns")),
    ("Turns without a stand", ",d", _metric("apron")),
    ("No plan has fewer than", ",d", _metric("apron_bound")),
    ("Days with a turn without a stand", ",d", lambda season: sum(day["apron"] > 0 for day in season["days"])),
    ("Extra stands", ",d", lambda season: sum(season["extra_stands"].values())),
    ("Most aircraft on the ground", ",d", lambda season: max(season["peak_demand"].values())),
    ("Turns at contact stands", ".1%", _metric("contact_rate")),
    ("Passengers at contact stands", ".1%", _metric("passenger_contact_rate")),
    ("Mean walk, m", ",.0f", _metric("mean_walk")),
    ("Conflicts expected from delays", ",.1f", _metric("expected_conflicts")),
    ("Tows", ",d", _metric("tows")),
    ("Stands for each series", ".2f", _metric("gates_per_series")),
)


def side_by_side(season: Season) -> list[Figure]:
    seasons = [season, *season["scenarios"]]
    return [Figure(label, form, list(map(value_of, seasons))) for label, form, value_of in _FIGURES]
