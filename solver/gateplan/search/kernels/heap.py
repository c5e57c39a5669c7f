"""A binary heap of items, with the least key on top. Its caller keeps the size."""

from typing import NamedTuple

import numpy as np

from gateplan.compiler import inlined
from gateplan.search.kernels.arrays import Floats, Ints
from gateplan.search.kernels.references import by_reference


@by_reference
class Heap(NamedTuple):
    keys: Floats
    items: Ints


def new_heap(room: int) -> Heap:
    return Heap(np.zeros(room), np.zeros(room, np.int64))


@inlined
def push(heap: Heap, place: int, key: float, item: int) -> None:
    """Puts the item into the free `place`, or above it."""
    keys, items = heap.keys, heap.items
    while place and keys[(place - 1) >> 1] > key:
        parent = (place - 1) >> 1
        keys[place], items[place], place = keys[parent], items[parent], parent
    keys[place], items[place] = key, item


@inlined
def pop(heap: Heap, last: int) -> None:
    """The hole at the top sinks to a leaf, where the last entry fills it."""
    keys, items, place = heap.keys, heap.items, 0
    while 2 * place + 1 < last:
        child = 2 * place + 1
        child += child + 1 < last and keys[child + 1] < keys[child]
        keys[place], items[place], place = keys[child], items[child], child
    push(heap, place, keys[last], items[last])
