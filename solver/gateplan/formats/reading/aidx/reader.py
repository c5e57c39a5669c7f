"""From AIDX messages to the movements at one airport."""

from collections.abc import Sequence
from datetime import UTC
from zoneinfo import ZoneInfo

from gateplan.formats.reading.aidx.legs import Leg, merge
from gateplan.formats.reading.aidx.messages import read_messages
from gateplan.formats.reading.aidx.movements import home_airport, movements_at
from gateplan.formats.reading.draft import Draft
from gateplan.formats.reading.movements import Movement
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.sources import Source, refusal
from gateplan.model.errors import InvalidInput


def read_aidx(sources: Sequence[Source], options: ReadOptions, draft: Draft) -> list[Movement]:
    """In order of the schedule. The draft gets the airport, a note, and the legs that cannot be read."""
    messages, problems = read_messages(sources, options.encoding), draft.unread
    place = sources[0].name if len(sources) == 1 else "AIDX input"
    if not (legs := merge((update for message in messages for update in message.updates), problems)):
        raise InvalidInput(problems) if problems else refusal(place, "There is no FlightLeg, so nothing to plan.")
    named = draft.document.get("airport")
    airport = (named if named and isinstance(named, str) else home_airport(legs)).strip().upper()
    draft.document["airport"] = airport
    movements = list(movements_at(airport, legs, ZoneInfo(options.timezone) if options.timezone else UTC, problems))
    if not any(movement.status == "operating" for movement in movements):
        raise InvalidInput(problems) if problems else refusal(place, _why_nothing_is_left(airport, legs))
    here = sum(airport in (leg.id.origin, leg.id.destination, leg.destination) for leg in legs)
    counts = {"messages": len(messages), "legs": len(legs), f"legs at {airport}": here}
    draft.notes.append(f"{place}: {', '.join(f'{name} {count:,}' for name, count in counts.items())}")
    return sorted(movements, key=lambda movement: (movement.rank, movement.attributes.get(f"{movement.way}_leg", "")))


def _why_nothing_is_left(airport: str, legs: Sequence[Leg]) -> str:
    airports = sorted({code for leg in legs for code in (leg.id.origin, leg.id.destination)})
    if airport in airports:
        return f"Every leg at {airport} is cancelled or diverted, so there is nothing to plan."
    return (
        f"No leg arrives at or departs from {airport}. Give --airport as the messages do: {', '.join(airports[:20])}."
    )
