"""Defaults by the name of a preset. A request's own fields override them."""

from typing import Any

DEFAULT_PRESET = "operations"

PRESETS: dict[str, dict[str, dict[str, Any]]] = {
    "classic": {"rules": {}, "weights": {}},
    # docs/tasks/delays.md and docs/tasks/simulation.md have the trials behind these weights.
    "operations": {"rules": {"delays": "typical"}, "weights": {"bussing": 1.0, "risk": 2.0, "changes": 2.2}},
}
