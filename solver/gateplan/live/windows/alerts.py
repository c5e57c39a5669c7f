"""The alerts of the whole plan, from its last ones and from a window's."""

from collections.abc import Collection

from gateplan.live.documents import Document
from gateplan.scoring.wording import listed

# One alert of each of these codes lists all the turns that are not urgent.
_LISTING = ("no_stand", "no_facility")


def is_a_list(alert: Document) -> bool:
    return alert["code"] in _LISTING and alert["message"].endswith(_ending(alert["turns"]))


def with_new_alerts(old: list[Document], new: list[Document], window: Collection[str]) -> list[Document]:
    """A window cannot tell what holds for the whole request, so alerts without turns wait for the slower pass."""
    kept = [one for one in old if not (is_a_list(one) or any(name in window for name in one["turns"]))]
    found = [one for one in new if one["turns"] and not is_a_list(one)]
    lists: dict[tuple[str, str, str], list[str]] = {}
    for alerts, outdated in ((old, window), (new, ())):
        for one in filter(is_a_list, alerts):
            subject = one["code"], one["severity"], one["message"].removesuffix(_ending(one["turns"]))
            lists.setdefault(subject, []).extend(name for name in one["turns"] if name not in outdated)
    listing = (
        {"code": code, "severity": severity, "message": start + _ending(turns), "turns": turns, "gates": []}
        for (code, severity, start), turns in lists.items()
        if turns
    )
    return [*kept, *found, *listing]


def _ending(turns: list[str]) -> str:
    return f": {listed(turns)}."
