"""A new closure moves the turns of its gate or facility, and one that is lifted makes room."""

from dataclasses import replace

from gateplan.live.windows.calendar import Period
from gateplan.live.windows.current import Current
from gateplan.live.windows.window import Window, reach_of
from gateplan.model.request import Facility, Gate, Request


def differ_only_in_closures(before: Request, after: Request) -> bool:
    """Of their gates and facilities."""
    old, new = ([replace(place, closures=()) for place in _places(request)] for request in (before, after))
    return old == new


def follow_closures(window: Window, current: Current, standing: Request) -> None:
    """`standing` is the new request without turns."""
    for before, place in zip(_places(current.standing), _places(standing), strict=True):
        for closure in set(before.closures).symmetric_difference(place.closures):
            period = Period(closure.start, closure.end)
            near = current.index.calendar.meeting([period.widened(reach_of(standing))])
            window.take_in([name for name in near if _wants(name, place, current)])
            if closure in before.closures:
                window.open([period])


def _places(request: Request) -> list[Gate | Facility]:
    return [*(gate for gate in request.gates if not gate.out_of_use), *request.facilities]


def _wants(name: str, place: Gate | Facility, current: Current) -> bool:
    """Whether the turn is planned or pinned there."""
    turn = current.state.turns[name]
    if isinstance(place, Facility):
        return place.id in (turn.previous_facilities.get(place.kind), turn.pinned_facilities.get(place.kind))
    return place.id in (*current.state.places.get(name, ()), turn.pinned_gate, *turn.pinned_parts.values())
