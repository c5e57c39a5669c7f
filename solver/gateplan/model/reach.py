"""How far in time the rules tie turns together, which is where a long schedule may be cut."""

from gateplan.model.request import Request


def reach_in_minutes(request: Request) -> float:
    """Two turns that are further apart than this share no hard rule."""
    rules = request.rules
    buffers = [rules.buffer_minutes, *(policy.minutes or 0 for policy in rules.policies)]
    movements = [2 * rules.lane_minutes, rules.towing.tow_minutes if rules.towing else 0]
    windows = [*([need] for need in request.needs.values()), *(policy.during for policy in rules.policies)]
    spans = [max(0, *(one.end for one in its)) - min(0, *(one.start for one in its)) for its in windows if its]
    return max(*buffers, *movements, *spans)
