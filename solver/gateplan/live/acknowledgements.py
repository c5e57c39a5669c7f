"""A planner's word that an alert has been seen. It lasts as long as the alert, so one that comes back is news again."""

from collections.abc import Container, Sequence

from marshmallow import validate

from gateplan.live.documents import Document
from gateplan.model.alerts import SEVERITIES
from gateplan.validation.containers import Items, StrictSchema
from gateplan.validation.fields import Name, Text

MOST_ACKNOWLEDGED = 2000
_MOST_TURNS = 100
# A plan has no alert for these. They are found on the board, and last as long as their turns.
_OF_THE_BOARD = ("risky_gap", "missed_connection")


class AcknowledgementSchema(StrictSchema):
    code = Name(required=True)
    severity = Text(required=True, validate=validate.OneOf(SEVERITIES))
    turns = Items(Name(), most=_MOST_TURNS, allow_none=True)
    message = Text(allow_none=True, metadata={"description": "How an alert without turns begins."})


def with_acknowledged(known: Sequence[Document], given: Sequence[Document], author: str) -> list[Document]:
    new = [
        {"code": one["code"], "severity": one["severity"], "turns": one.get("turns") or []}
        | {"message": one.get("message") or "", "by": author}
        for one in given
    ]
    by_subject = {(one["code"], one["severity"], tuple(one["turns"]), one["message"]): one for one in (*known, *new)}
    return list(by_subject.values())[-MOST_ACKNOWLEDGED:]


def still_standing(
    acknowledged: Sequence[Document], alerts: Sequence[Document], problems: Sequence[Document], turns: Container[str]
) -> list[Document]:
    """An alert that has become graver is no longer the one that was acknowledged."""
    if not acknowledged:
        return []
    by_kind: dict[tuple[str, str], list[tuple[set[str], str]]] = {}
    by_kind["left_out", "warning"] = [(set(), problem["key"]) for problem in problems]
    for alert in alerts:
        by_kind.setdefault((alert["code"], alert["severity"]), []).append((set(alert["turns"]), alert["message"]))

    def stands(one: Document) -> bool:
        if one["code"] in _OF_THE_BOARD:
            return all(name in turns for name in one["turns"])
        alike = by_kind.get((one["code"], one["severity"]), ())
        return any(named.issuperset(one["turns"]) and message.startswith(one["message"]) for named, message in alike)

    return list(filter(stands, acknowledged))
