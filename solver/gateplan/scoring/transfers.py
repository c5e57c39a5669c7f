"""A request's transfers, with the minutes that each has, and the minutes that it needs between any two gates."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from gateplan.model.request import Gate, Request, Transfer, Turn, Walk
from gateplan.model.result import Connection
from gateplan.model.transfers import APRON
from gateplan.scoring.parts import Places
from gateplan.scoring.plan import Plan
from gateplan.scoring.wording import listed

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_CONNECTIONS_LISTED = 10


class Connections:
    def __init__(self, request: Request) -> None:
        self.transfers: list[Transfer] = []
        """Those that count: both turns are known, and the onward departure is after the arrival."""
        self.minutes_available: list[float] = []
        self.without_turn: list[Transfer] = []
        self.without_time: list[Transfer] = []
        turns = {turn.id: turn for turn in request.turns}
        for transfer in request.transfers:
            inbound, onward = turns.get(transfer.from_turn), turns.get(transfer.to_turn)
            if inbound is None or onward is None:
                self.without_turn.append(transfer)
            elif onward.departure <= inbound.arrival:
                self.without_time.append(transfer)
            else:
                self.transfers.append(transfer)
                self.minutes_available.append((onward.departure - inbound.arrival).total_seconds() / 60)
        self.passengers = sum(transfer.passengers for transfer in self.transfers)

        names = dict.fromkeys([*(gate.zone or gate.id for gate in request.gates), APRON])
        self.zones = {name: index for index, name in enumerate(names)}
        self._listed: dict[str | None, list[Walk]] = defaultdict(list)
        for walk in request.rules.walks:
            self._listed[walk.kind].append(walk)
        kinds = dict.fromkeys(map(self._kind_of, self.transfers))
        self._tables = {kind: index for index, kind in enumerate(kinds)}

    def zone_of(self, gate: Gate | None) -> int:
        return self.zones[(gate.zone or gate.id) if gate else APRON]

    def table_of(self, transfer: Transfer) -> int:
        """The kinds that no walk names share one table."""
        return self._tables[self._kind_of(transfer)]

    @cached_property
    def walks(self) -> "NDArray[np.float64]":
        """Minutes, by table, zone of arrival and zone of departure."""
        import numpy as np  # Late, so that a program whose requests have no transfers does not load it.

        longest = max((walk.minutes for walks in self._listed.values() for walk in walks), default=0)
        general = np.full((len(self.zones),) * 2, float(longest))
        np.fill_diagonal(general, 0)
        general[self.zones[APRON], self.zones[APRON]] = longest
        self._enter(general, None)
        tables = np.repeat(general[np.newaxis], len(self._tables), axis=0)
        for kind, index in self._tables.items():
            if kind is not None:
                self._enter(tables[index], kind)
        return tables

    def minutes_needed(self, transfer: Transfer, origin: Gate | None, target: Gate | None) -> float:
        return self.walks.item(self.table_of(transfer), self.zone_of(origin), self.zone_of(target))

    def _kind_of(self, transfer: Transfer) -> str | None:
        return transfer.kind if transfer.kind in self._listed else None

    def _enter(self, table: "NDArray[np.float64]", kind: str | None) -> None:
        zones = self.zones
        if walks := [walk for walk in self._listed.get(kind, ()) if walk.from_zone in zones and walk.to_zone in zones]:
            origins, targets = [zones[walk.from_zone] for walk in walks], [zones[walk.to_zone] for walk in walks]
            minutes = [walk.minutes for walk in walks]
            table[targets, origins] = minutes
            table[origins, targets] = minutes  # Last, as it outranks the other way round.


def connections_of(request: Request) -> Connections:
    """For a request that has been through `as_planned`. Made once and kept on it, as a cached property would be."""
    kept = vars(request)
    if "_connections" not in kept:
        kept["_connections"] = Connections(request)
    connections: Connections = kept["_connections"]
    return connections


class Journeys:
    """The transfers under one plan. A transfer's pressure is its passengers × minutes needed ÷ minutes available."""

    def __init__(self, plan: Plan) -> None:
        self._connections = connections_of(plan.request)
        self.passengers = self._connections.passengers
        ids = [turn.id for turn in plan.request.turns]
        self._arrival_gates = dict(zip(ids, plan.gates, strict=True))
        self._departure_gates = dict(zip(ids, plan.departure_gates, strict=True))
        self._all = list(zip(self._connections.transfers, self._connections.minutes_available, strict=True))

    def pressure(self) -> float:
        return math.fsum(transfer.passengers * needed / available for transfer, needed, available in self._timed)

    def pressure_with(self, turn: Turn, places: Places) -> float:
        """Of the turn's own transfers, if it came and left at these gates."""
        total = 0.0
        for transfer, available in self._by_turn.get(turn.id, ()):
            origin, target = self._ends(transfer)
            origin = places[0] if transfer.from_turn == turn.id else origin
            target = places[-1] if transfer.to_turn == turn.id else target
            total += transfer.passengers * self._connections.minutes_needed(transfer, origin, target) / available
        return total

    def missed(self) -> int:
        return sum(transfer.passengers for transfer, needed, available in self._timed if needed > available)

    def tightest(self) -> tuple[Connection, ...]:
        """Those with the fewest minutes to spare, and of equals the fullest."""
        taken = (timed for timed in self._timed if timed[0].passengers)
        tightest = heapq.nsmallest(_CONNECTIONS_LISTED, taken, key=lambda t: (t[2] - t[1], -t[0].passengers))
        return tuple(self._connection(*timed) for timed in tightest)

    @cached_property
    def _timed(self) -> list[tuple[Transfer, float, float]]:
        needed = self._connections.minutes_needed
        return [(transfer, needed(transfer, *self._ends(transfer)), available) for transfer, available in self._all]

    @cached_property
    def _by_turn(self) -> dict[str, list[tuple[Transfer, float]]]:
        by_turn = defaultdict(list)
        for transfer, available in self._all:
            for turn in {transfer.from_turn, transfer.to_turn}:
                by_turn[turn].append((transfer, available))
        return by_turn

    def _ends(self, transfer: Transfer) -> tuple[Gate | None, Gate | None]:
        return self._arrival_gates[transfer.from_turn], self._departure_gates[transfer.to_turn]

    def _connection(self, transfer: Transfer, needed: float, available: float) -> Connection:
        origin, target = (gate.id if gate else None for gate in self._ends(transfer))
        return Connection(transfer.from_turn, transfer.to_turn, origin, target, transfer.passengers, needed, available)


def transfer_doubts(request: Request) -> Iterator[str]:
    if not request.transfers:
        return
    connections, known = connections_of(request), {turn.id for turn in request.turns}
    if lost := connections.without_turn:
        unknown = {turn for transfer in lost for turn in (transfer.from_turn, transfer.to_turn)} - known
        yield f"{_left_out(lost)}, for a cancelled or unknown turn: {listed(sorted(unknown))}."
    if lost := connections.without_time:
        pairs = [f"{transfer.from_turn} to {transfer.to_turn}" for transfer in lost]
        yield f"{_left_out(lost)}, as the onward departure is not after the arrival: {listed(pairs)}."
    named = {zone for walk in request.rules.walks for zone in (walk.from_zone, walk.to_zone)}
    if unknown := named - connections.zones.keys():
        yield f"Walks name zones that no gate is in: {listed(sorted(unknown))}."


def _left_out(transfers: Sequence[Transfer]) -> str:
    passengers = sum(transfer.passengers for transfer in transfers)
    people = f"{passengers:,} passenger{'s' * (passengers != 1)}"
    return (
        f"{len(transfers):,} transfers of {people} are left out"
        if transfers[1:]
        else f"A transfer of {people} is left out"
    )
