"""A season's findings in a planner's words."""

from collections.abc import Mapping
from datetime import date
from typing import Any


def day_in_words(text: str) -> str:
    """Such as 'Wed 4 Mar 2026'."""
    day = date.fromisoformat(text)
    return f"{day:%a} {day.day} {day:%b %Y}"


def days_in_words(first: str, last: str) -> str:
    return day_in_words(first) if first == last else f"{day_in_words(first)} – {day_in_words(last)}"


def extra_stands_in_words(stands: Mapping[str, int]) -> str:
    """Such as '1 of size E and 2 of size C'."""
    *larger, smallest = [f"{stands[size]} of size {size}" for size in sorted(stands, reverse=True)] or ["none"]
    return f"{', '.join(larger)} and {smallest}" if larger else smallest


def proof_in_words(season: Mapping[str, Any]) -> list[str]:
    """Of the extra stands of a season or a scenario. The verdict comes first, and then what it rests on."""
    proof, total = season["extra_stands_proof"], sum(season["extra_stands"].values())
    if not total:
        return []
    if proof["is_proven"]:
        verdict = "They leave no turn without a stand, and it is proven that no fewer or smaller ones would."
    elif proof["at_least"] == total:
        verdict = "They leave no turn without a stand. No fewer would, but smaller ones have not been ruled out."
    else:
        verdict = f"They leave no turn without a stand. It is only proven that at least {proof['at_least']} are needed."
    return [verdict, *map(_shortage_in_words, proof["shortages"])]


def _shortage_in_words(shortage: Mapping[str, Any]) -> str:
    stands = f"only {extra_stands_in_words(shortage['stands'])}" if shortage["stands"] else "no extra stand"
    days = days_in_words(shortage["first_day"], shortage["last_day"])
    return f"With {stands}, every plan for {days} leaves a turn without one."
