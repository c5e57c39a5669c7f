"""What would help a turn that has no stand. Each suggestion has been tried, with the other turns free to move."""

from gateplan.suggestions.turns import without_stand

__all__ = ["without_stand"]
