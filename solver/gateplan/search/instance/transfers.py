"""Transfers, as links between the ends of turns."""

import numpy as np

from gateplan.model.request import Request
from gateplan.scoring.transfers import connections_of
from gateplan.search.instance.stays import Stays
from gateplan.search.kernels.arrays import Indices, Ints, Links


class Transferring:
    def __init__(self, request: Request, stays: Stays, rate: float) -> None:
        """`rate` is the cost of a passenger who needs all the time that there is."""
        self.zone: Indices = np.zeros(len(stays.gates) + 1, np.int32)
        """By gate, and last the apron's."""
        self._links = Links(self.zone[:0], np.empty((0, 2), np.int32), np.empty(0), np.empty((0, 0, 0)), self.zone)
        if not (rate and (connections := connections_of(request)).transfers):
            return
        self.zone[:] = [1 + connections.zone_of(gate) for gate in (*stays.gates, None)]
        number, transfers = {turn.id: index for index, turn in enumerate(stays.turns)}, connections.transfers
        ends = np.array([(2 * number[one.from_turn], 2 * number[one.to_turn] + 1) for one in transfers])
        table = np.array([connections.table_of(one) for one in transfers])
        weight = rate * np.array([one.passengers for one in transfers]) / connections.minutes_available
        walks = np.pad(np.asarray(connections.walks, float), ((0, 0), (1, 0), (1, 0)))
        own, other, tables = ends.T.ravel(), ends.T[::-1].ravel(), np.append(table, table + len(walks))
        distinct, link = np.unique(np.column_stack((own, other, tables)), axis=0, return_inverse=True)
        self._links = Links(
            links_from=np.searchsorted(distinct[:, 0], np.arange(2 * len(number) + 1)).astype(np.int32),
            links=np.ascontiguousarray(distinct[:, 1:], np.int32),
            weight=np.bincount(link.ravel(), np.tile(weight, 2)).astype(float),
            walks=np.concatenate((walks, walks.transpose(0, 2, 1))),
            zone=self.zone,
        )

    def links(self, gates: Ints) -> Links:
        """`gates` has one gate of each kind."""
        return self._links._replace(zone=self.zone[np.append(gates, -1)])
