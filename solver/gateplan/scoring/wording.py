"""Phrases that many messages share."""

from collections.abc import Sequence


def listed(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def place(gate: str | None) -> str:
    return "on the apron" if gate is None else f"at gate {gate}"
