"""The first plan: the previous gates where they still fit, and the cheapest free gate for each other turn."""

from gateplan.search.candidate import Candidate, repaired
from gateplan.search.instance.instance import Instance


def first_plan(instance: Instance) -> Candidate:
    return Candidate.of(instance.day, repaired(instance.day, instance.previous))
