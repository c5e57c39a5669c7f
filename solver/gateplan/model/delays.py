"""The chance that a stay is still at its gate when the next one comes."""

from bisect import bisect_left
from dataclasses import dataclass


@dataclass(frozen=True)
class DelayCurve:
    gap_minutes: tuple[float, ...]
    chance: tuple[float, ...]

    def at(self, minutes: float) -> float:
        """Linear between the points, level before the first, and zero after the last."""
        after = bisect_left(self.gap_minutes, minutes)
        if after == 0:
            return self.chance[0]
        if after == len(self.chance):
            return 0.0
        share = (self.gap_minutes[after] - minutes) / (self.gap_minutes[after] - self.gap_minutes[after - 1])
        return self.chance[after] + share * (self.chance[after - 1] - self.chance[after])


# From all pairs of turns at JFK, 1 to 14 December 2023.
TYPICAL = DelayCurve(
    gap_minutes=(0, 10, 20, 30, 45, 60, 90, 120, 180),
    chance=(0.68, 0.54, 0.30, 0.15, 0.09, 0.044, 0.022, 0.011, 0),
)
