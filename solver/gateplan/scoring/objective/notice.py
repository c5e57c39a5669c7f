"""What a move costs, as a share of the weight of `changes`. It is the less, the more notice everybody gets."""

from datetime import datetime

from gateplan.model.request import Request, Turn

_LAST_HOUR_MINUTES, _LONG_NOTICE_MINUTES = 60, 180
_SHARE_WITH_LONG_NOTICE = 0.35
_NEARLY_ON_TIME_MINUTES, _FAR_OFF_MINUTES = 60, 240
_SHARE_WHEN_FAR_OFF = 0.75
"""With less, or sooner, a flight whose delay keeps growing is sent from stand to stand."""


def move_price(request: Request, turn: Turn, start: datetime) -> float:
    """Of the turn's part that begins at `start`. Without a `now` the notice is not known, and the price is full."""
    if request.now is None or not request.is_dispatched:
        return 1.0
    notice = (start - request.now).total_seconds() / 60
    by_notice = _falling(notice, _LAST_HOUR_MINUTES, _LONG_NOTICE_MINUTES, _SHARE_WITH_LONG_NOTICE)
    # Whoever has upset the plan gives way first.
    by_delay = _falling(abs(turn.late_minutes), _NEARLY_ON_TIME_MINUTES, _FAR_OFF_MINUTES, _SHARE_WHEN_FAR_OFF)
    return by_notice * by_delay


def _falling(minutes: float, first: float, last: float, least: float) -> float:
    """It is 1 up to `first`, `least` from `last` on, and linear between them."""
    progress = min(max((minutes - first) / (last - first), 0.0), 1.0)
    return 1 - progress * (1 - least)
