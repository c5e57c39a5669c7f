"""WMSDE's population of settings."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from gateplan.model import documents
from gateplan.search.candidate import Candidate
from gateplan.search.settings import GENES, MIDDLE, Settings, settings_of
from gateplan.search.tuning import EVOLUTION as TUNING
from gateplan.wmsde.evolution import DEFAULT, Evolution

METHOD = replace(DEFAULT, islands=TUNING.islands, migration_interval=TUNING.migration_interval)

Tryout = Callable[[Sequence[Settings]], list[Candidate]]
"""Makes a plan with each of the settings."""


class Population:
    """Plans get better from one generation to the next whatever the settings, so a member's value is not its plan's
    cost but its rank within its generation. It falls by one with each generation, so that luck wears off."""

    def __init__(self, inherited: documents.Population, rng: np.random.Generator) -> None:
        """`inherited` has the fittest first. Rows of another length are from another release, and are left out."""
        size = TUNING.population
        known = np.array([genes for genes in inherited if len(genes) == GENES][:size]).reshape(-1, GENES)
        members = np.vstack((known, rng.random((size - len(known), GENES))))
        ranks = np.where(np.arange(size) < len(known), np.arange(size), size / 2)
        seats = np.argsort(np.arange(size) % TUNING.islands, kind="stable")  # Each island gets some of the fittest.
        self._evolution = Evolution(members[seats], ranks[seats], np.zeros(GENES), np.ones(GENES), rng, METHOD)
        self.fittest = settings_of(known[: TUNING.elite].mean(axis=0)) if len(known) else MIDDLE
        """The mean of the best few, since one trial says little."""

    def evolve(self, tryout: Tryout) -> documents.Population:
        """One generation. Returns the members, the fittest first."""
        evolution = self._evolution
        plans = tryout([settings_of(genes) for genes in evolution.ask()])
        evolution.tell(np.array([sum(other < plan for other in plans) for plan in plans], float))
        evolution.values += 1
        members = evolution.population[np.argsort(evolution.values, kind="stable")]
        self.fittest = settings_of(members[: TUNING.elite].mean(axis=0))
        return tuple(map(tuple, members.round(3).tolist()))
