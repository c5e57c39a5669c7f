"""Packs stars into the graph of transfers, by the method of Garg and Könemann. bounds/stars.py says what they prove.

An edge gets exponentially longer as it fills. Each centre takes the star that is worth most for its length, for as
long as that is above a threshold, which the caller lowers step by step.
"""

from typing import NamedTuple

import numpy as np

from gateplan.compiler import inlined, kernel
from gateplan.search.kernels.arrays import Floats, Indices, Ints
from gateplan.search.kernels.basics import is_raised
from gateplan.search.kernels.heap import Heap, new_heap, pop, push
from gateplan.search.kernels.references import by_reference


@by_reference
class Graph(NamedTuple):
    arcs_from: Ints  # (nodes + 1,) where each node's arcs begin
    arcs: Ints  # (·, 2) the neighbour, and the edge
    weight: Floats  # (edges,)
    moments: Indices  # (nodes, 2) the first at which the node is on the ground, and the one after the last
    worth: Floats  # by the number of leaves; no star looks at more nodes than the last of those
    toll: float  # taken off a star's worth for each edge of each leaf's chain


@by_reference
class Packing(NamedTuple):
    growth: float  # of the logarithm of an edge's length, for each time that it is filled
    stars: Floats  # (nodes, leaves) how much of such stars each centre has
    load: Floats  # (edges,)
    length: Floats  # (edges,)
    promise: Floats  # (nodes,) the worth for its length of the best star, when last seen; it can only have fallen


@by_reference
class Tree(NamedTuple):
    """Working space for the shortest paths from one centre."""

    heap: Heap
    distance: Floats  # (nodes,) infinite between two searches
    parent: Ints  # (nodes, 2) the node before, and the edge from it
    toll: Floats  # (nodes,) of the chain to it
    order: Ints  # the nodes, nearest first
    leaves: Floats  # (nodes,) how many lie behind each
    present: Ints  # (moments,) how many of the nodes so far are on the ground
    totals: Floats  # (moments, 2) their distances and their tolls


def new_packing(graph: Graph, growth: float) -> Packing:
    nodes = len(graph.moments)
    stars, load = np.zeros((nodes, len(graph.worth))), np.zeros_like(graph.weight)
    return Packing(growth, stars, load, 1 / graph.weight, np.full(nodes, np.inf))


def new_tree(graph: Graph) -> Tree:
    nodes, moments = len(graph.moments), int(graph.moments.max())
    parent, order, present = (np.zeros(shape, np.int64) for shape in ((nodes, 2), nodes, moments))
    heap = new_heap(len(graph.arcs) + 1)
    distance, (toll, leaves) = np.full(nodes, np.inf), np.zeros((2, nodes))
    return Tree(heap, distance, parent, toll, order, leaves, present, np.zeros((moments, 2)))


@kernel
def pack(graph: Graph, packing: Packing, tree: Tree, threshold: float, stop: Ints) -> None:
    for centre in range(len(packing.promise)):
        while packing.promise[centre] >= threshold and not is_raised(stop):
            packing.promise[centre], moment, reach = _best_star(graph, packing, tree, centre)
            if packing.promise[centre] >= threshold:
                _add_star(graph, packing, tree, moment, reach)


@inlined
def _best_star(graph: Graph, packing: Packing, tree: Tree, centre: int) -> tuple[float, int, int]:
    """Its worth for its length, its moment, and among how many of the nearest nodes its leaves are."""
    heap, distance, size, seen = tree.heap, tree.distance, 1, 0
    best, best_moment, best_reach = 0.0, 0, 0
    for moment in range(len(tree.present)):
        tree.present[moment], tree.totals[moment, 0], tree.totals[moment, 1] = 0, 0.0, 0.0
    heap.keys[0], heap.items[0], distance[centre], tree.toll[centre] = 0.0, centre, 0.0, 0.0
    while size and seen < len(graph.worth) - 1:
        far, node, size = heap.keys[0], heap.items[0], size - 1
        pop(heap, size)
        if far > distance[node]:
            continue
        tree.order[seen], seen = node, seen + 1
        for moment in range(graph.moments[node, 0], graph.moments[node, 1]):
            tree.present[moment] += 1
            tree.totals[moment, 0] += far
            tree.totals[moment, 1] += tree.toll[node]
            worth = graph.worth[tree.present[moment]] - tree.totals[moment, 1]
            if worth > best * tree.totals[moment, 0]:
                best, best_moment, best_reach = worth / tree.totals[moment, 0], moment, seen
        for arc in range(graph.arcs_from[node], graph.arcs_from[node + 1]):
            other, edge = graph.arcs[arc, 0], graph.arcs[arc, 1]
            if far + packing.length[edge] < distance[other]:
                distance[other], tree.parent[other, 0], tree.parent[other, 1] = far + packing.length[edge], node, edge
                tree.toll[other] = tree.toll[node] + graph.toll
                push(heap, size, distance[other], other)
                size += 1
    for index in range(seen):
        distance[tree.order[index]] = np.inf
    for index in range(size):
        distance[heap.items[index]] = np.inf
    return best, best_moment, best_reach


@inlined
def _add_star(graph: Graph, packing: Packing, tree: Tree, moment: int, reach: int) -> None:
    """As much of it as would fill its tightest edge once."""
    nodes, leaves, amount = tree.order[:reach], tree.leaves, np.inf
    for node in nodes:
        leaves[node] = graph.moments[node, 0] <= moment < graph.moments[node, 1]
    for index in range(reach - 1, 0, -1):
        node = nodes[index]
        leaves[tree.parent[node, 0]] += leaves[node]
        amount = min(amount, graph.weight[tree.parent[node, 1]] / leaves[node])
    for node in nodes[1:]:
        if leaves[node]:
            edge = tree.parent[node, 1]
            packing.load[edge] += amount * leaves[node]
            packing.length[edge] = np.exp(packing.growth * packing.load[edge] / graph.weight[edge]) / graph.weight[edge]
    packing.stars[nodes[0], int(leaves[nodes[0]])] += amount
