"""Tows that the rules do not allow yet, and that would give a turn a stand."""

from collections.abc import Iterator, Sequence

from gateplan.model.facts import as_planned
from gateplan.model.request import Towing, Turn
from gateplan.scoring.parts import parts_of
from gateplan.scoring.wording import listed
from gateplan.suggestions.idea import Idea
from gateplan.suggestions.trials import Changes, Trials

_LEAST_PARKING_MINUTES = 15


def tows(trials: Trials) -> Iterator[Idea]:
    """Every stay that is long enough may be towed in the trial. The idea allows only the tows that were made."""
    request = as_planned(trials.request)
    given, towing = request.rules.towing, request.rules.towing or Towing()
    shortest = towing.after_arrival_minutes + towing.before_departure_minutes + _LEAST_PARKING_MINUTES
    for_all = _with_towing(towing, turns={}, min_stay_minutes=min(shortest, towing.min_stay_minutes))
    if not (trials.any_plan(for_all) and (result := trials.good_plan(_with_dear_tows(for_all)))):
        return
    towed_ids = {assignment.turn for assignment in result.assignments if assignment.stays} - parts_of(request).keys()
    if towed := [turn for turn in request.turns if turn.id in towed_ids]:
        names = listed(["it" if turn.id == trials.turn.id else turn.id for turn in towed])
        yield Idea("tow", f"{names} may be towed", _only_for(towed, given))


def _with_towing(towing: Towing, **fields: object) -> Changes:
    return {"setup": {"rules": {"towing": towing.to_dict() | fields}}}


def _with_dear_tows(changes: Changes) -> Changes:
    """So that no tow is made merely to free a bridge."""
    return {"setup": changes["setup"] | {"weights": {"tows": 100}}}


def _only_for(towed: Sequence[Turn], given: Towing | None) -> Changes:
    towing = given or Towing()
    selector: Changes = {"id": [turn.id for turn in towed]}
    if given:
        as_before = {"any": [given.to_dict().get("turns", {})], "stay_minutes": {"from": given.min_stay_minutes}}
        selector = {"any": [as_before, selector]}
    least = min(towing.min_stay_minutes, *(turn.seconds // 60 for turn in towed))
    return _with_towing(towing, turns=selector, min_stay_minutes=least)
