"""What a plan that is read says of one turn."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, NamedTuple

from gateplan.model.request import Stay

THE_APRON = "\0apron"
"""In place of a leg's stand, until the legs are joined. No gate has this id."""


class TimedPlacement(NamedTuple):
    turn: str
    gate: str | None
    arrival: datetime | None
    """Tells turns of one name apart."""
    stays: tuple[Stay, ...] = ()
    wait_minutes: int = 0
    facilities: Mapping[str, str | None] | None = None
    """By kind. None if the plan says nothing of them."""

    def to_dict(self) -> dict[str, Any]:
        stays = {"stays": [stay.to_dict() for stay in self.stays]} if self.stays else {}
        wait = {"wait_minutes": self.wait_minutes} if self.wait_minutes else {}
        facilities = {"facilities": dict(self.facilities)} if self.facilities else {}
        return {"turn": self.turn, "gate": self.gate, **stays, **wait, **facilities}
