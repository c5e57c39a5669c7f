"""Plans as files. A plan never changes, so the files that were asked for last are kept, and not drawn again."""

import threading
from collections.abc import Callable, Hashable
from typing import Any

from cachetools import LRUCache, cached

from gateplan import Request
from gateplan.formats import write

_KEPT_BYTES = 32 * 2**20


@cached(LRUCache(_KEPT_BYTES, getsizeof=len), key=lambda name, make: name, condition=threading.Condition())
def kept_file(name: Hashable, make: Callable[[], bytes]) -> bytes:
    """Those who ask at once wait for the first."""
    return make()


def written(plan: Hashable, format: str, load: Callable[[], tuple[Request, dict[str, Any]]]) -> bytes:
    """`plan` names the request and result that `load` gives."""
    return kept_file((plan, format), lambda: write(format, *load()))
