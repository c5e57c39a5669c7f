"""The gates that are worth trying for each stay."""

import numpy as np

from gateplan.search.instance.relaxation import Relaxation
from gateplan.search.kernels.arrays import Day, Flags, Network
from gateplan.search.kernels.trials import Options


def allowed_options(day: Day) -> Options:
    return _options(day, day.cost < np.inf)


def options_in(relaxation: Relaxation, network: Network) -> Options:
    is_option = np.zeros(relaxation.exact.cost.shape, bool)
    kinds = np.repeat(np.arange(len(is_option)), np.diff(network.stays_from))
    is_option[kinds, relaxation.origin[network.by_arrival]] = True
    return _options(relaxation.exact, is_option)


def _options(day: Day, is_option: Flags) -> Options:
    stays, gates = np.divmod(np.flatnonzero((is_option & ~day.times.pinned)[day.kind].T), len(day.kind))
    return Options(np.searchsorted(stays, np.arange(len(day.apron_cost) + 1)), gates.astype(np.int32))
