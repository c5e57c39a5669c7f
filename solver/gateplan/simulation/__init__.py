"""A past day, told to the planner five minutes at a time: how often stands change, and how long aircraft wait."""

from gateplan.simulation.flights import checked_history
from gateplan.simulation.outcome import Simulation
from gateplan.simulation.simulator import REPLAN_SECONDS, simulate

__all__ = ["REPLAN_SECONDS", "Simulation", "checked_history", "simulate"]
