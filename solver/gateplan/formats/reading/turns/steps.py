"""The steps from movements to turns. A rule that is not about one format belongs among them."""

from collections.abc import Iterable, Iterator

from gateplan.formats.reading.draft import Draft, Entry
from gateplan.formats.reading.movements import Visit
from gateplan.formats.reading.options import ReadOptions
from gateplan.formats.reading.spelling import Traits
from gateplan.formats.reading.turns.ids import make_ids_unique
from gateplan.formats.reading.turns.joining import give_default_stay, join
from gateplan.formats.reading.turns.pairing import lone_way, pair


def make_turns(visits: Iterable[Visit], options: ReadOptions, traits: Traits, draft: Draft) -> list[Entry]:
    """A turn for each stay, in the order of the input. Warnings go to the draft."""
    warnings, sizes = draft.warnings, draft.aircraft_sizes()
    paired = pair(list(_operating(visits, warnings)), warnings)
    turns = {visit: join(visit, sizes, traits, draft) for visit in paired}
    warnings += (give_default_stay(turns[visit], visit[0], options.default_stay) for visit in paired if lone_way(visit))
    make_ids_unique(turns, warnings)
    for visit, turn in turns.items():
        turn.times = {movement.way: movement.times for movement in visit}
    return list(turns.values())


def _operating(visits: Iterable[Visit], warnings: list[str]) -> Iterator[Visit]:
    for visit in visits:
        for movement in visit:
            if movement.status != "operating":
                where = f" to {movement.other_airport}" if movement.status == "diverted" else ""
                warnings.append(f"{movement.label}: left out, as it is {movement.status}{where}.")
                visit = tuple(other for other in visit if other is not movement)
        if visit:
            yield visit
