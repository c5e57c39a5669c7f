"""With towing on, a turn's two ends count apart: their stands, their pins and their passengers."""

from collections.abc import Iterator, Mapping
from datetime import timedelta
from itertools import repeat

from gateplan.formats.reading.draft import Entry
from gateplan.formats.reading.movements import Turnaround
from gateplan.formats.reading.tows import UNSTATED, Onward, stays_from
from gateplan.model.request import Stay, Towing


def add_parts(turns: Mapping[Turnaround, Entry], towing: Towing, is_a_plan: bool) -> Iterator[str]:
    """Gives the warnings. In a schedule, tows that cannot be are repaired. A plan keeps them, to be judged."""
    least, placed = timedelta(minutes=towing.shortest_stay_minutes), []
    for turnaround, turn in turns.items():
        fields = turn.fields
        _count_each_way(turnaround, turn)
        if not {"arrival", "departure"} <= fields.keys() or fields["departure"] <= fields["arrival"]:
            continue
        is_short = fields["departure"] - fields["arrival"] < least
        cause = f"it stays less than {towing.shortest_stay_minutes:g} minutes (rules.towing.min_stay_minutes)"
        pins = {leg.way: leg.pinned_gate for leg in turnaround if leg.pinned_gate}
        if len(set(pins.values())) > 1 and is_short:
            turn.faults["pinned_gate"] = f"The turn is pinned to two stands, but {cause}."
        elif len(set(pins.values())) > 1:
            del fields["pinned_gate"]
            fields["pinned_parts"] = pins | fields.get("pinned_parts", {})
        if (gate := fields.get("previous_gate")) is None:
            continue
        onward = _onward(turnaround)
        if is_short and not is_a_plan and onward.leaves(gate):
            yield f"{turnaround[0].label}: has more than one stand, but {cause}, so {gate} counts as its previous one."
            onward = Onward()
        whole = Stay(gate, fields["arrival"], fields["departure"])
        placed.append((turn, (onward.widen(whole) if is_a_plan else whole, onward)))
    for (turn, _), stays in zip(placed, stays_from([stated for _, stated in placed], repeat(towing)), strict=True):
        if stays:
            turn.fields["previous_stays"] = [stay.to_dict() for stay in stays]


def _onward(turnaround: Turnaround) -> Onward:
    """Either leg may tell of the parking. A departure's own stand outranks what its arrival says of it."""
    first, last = (leg.onward or Onward() for leg in (turnaround[0], turnaround[-1]))
    own = turnaround[-1].previous_gate if turnaround[-1].way == "departure" else ""
    told = first if first.parking_gate != UNSTATED or last.parking_gate == UNSTATED else last
    return told._replace(departure_gate=own or first.departure_gate)


def _count_each_way(turnaround: Turnaround, turn: Entry) -> None:
    """What one end leaves of the total is the other's."""
    arriving, departing = turnaround[0].passengers_each_way
    if len(turnaround) == 2 and turnaround[0].passengers is not None and turnaround[1].passengers is not None:
        arriving, departing = turnaround[0].passengers, turnaround[1].passengers
    if (arriving, departing) != (None, None):
        rest = max(turn.fields.get("passengers", 0) - (arriving or departing or 0), 0)
        turn.fields["arriving_passengers"] = rest if arriving is None else arriving
        turn.fields["departing_passengers"] = rest if departing is None else departing
