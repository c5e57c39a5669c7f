"""The schemas of a request. Its dataclasses declare the fields, and only those that need more are given here.

What spans several fields is checked in requests.py.
"""

from collections.abc import Mapping
from typing import Any

from marshmallow.fields import Field, Nested

from gateplan.model import limits
from gateplan.model.aircraft.sizes import Size
from gateplan.model.alerts import Alert
from gateplan.model.documents import given_fields
from gateplan.model.request import (
    Closure,
    Conflict,
    Facility,
    Gate,
    Request,
    Rules,
    SolverSettings,
    Stay,
    Tow,
    Turn,
    Weights,
)
from gateplan.validation.containers import Entries, Items, Rows, Sparse, StrictSchema
from gateplan.validation.declared import reads
from gateplan.validation.fields import Number, ZoneName
from gateplan.validation.rule_schemas import Delays, NeedSchema, PolicySchema, TowingSchema, WithSelectors
from gateplan.validation.selectors import SelectorField
from gateplan.validation.transfers import TransferSchema, WalkSchema


class TurnField(Sparse):
    """A turn's document, or a `Turn`, which need not be read again."""

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        if not isinstance(value, Turn):
            return super()._deserialize(value, *args, **kwargs)
        given = given_fields(value)
        for name in ("previous_stays", "actual_tows"):
            if name in given:
                given[name] = tuple(dict(vars(item)) for item in given[name])
        return given


class MinutesBySize(Field[Any]):
    """A number for all aircraft, or an object by size letter."""

    _NUMBER = Number(limits.MAX_MINUTES)
    _BY_LETTER = Nested(StrictSchema.from_dict({size.name: Number(limits.MAX_MINUTES) for size in Size}))

    def __init__(self, **kwargs: Any) -> None:
        number = {"type": "number", "minimum": 0}
        by_letter = {"type": "object", "properties": dict.fromkeys(Size.__members__, number)}
        super().__init__(metadata={"oneOf": [number, by_letter, {"type": "null"}]}, **kwargs)

    def _deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        return (self._BY_LETTER if isinstance(value, Mapping) else self._NUMBER).deserialize(value)


@reads(Stay)
class StaySchema(StrictSchema):
    pass


@reads(Tow)
class TowSchema(StrictSchema):
    pass


@reads(Turn)
class TurnSchema(StrictSchema):
    pass


@reads(Closure)
class ClosureSchema(StrictSchema):
    pass


@reads(Gate)
class GateSchema(StrictSchema):
    pass


@reads(
    Facility,
    gates=SelectorField("gates", allow_none=True),
    turns=SelectorField("turns", by_part=False, allow_none=True),
)
class FacilitySchema(StrictSchema):
    pass


@reads(Conflict)
class ConflictSchema(StrictSchema):
    pass


@reads(
    Rules,
    walks=Rows(WalkSchema, limits.MAX_WALKS, allow_none=True),
    min_turn_minutes=MinutesBySize(allow_none=True),
    policies=WithSelectors(PolicySchema, limits.MAX_POLICIES),
    facilities=Entries(Nested(NeedSchema), most=limits.MAX_FACILITY_KINDS, allow_none=True),
    delays=Delays(allow_none=True),
    towing=Nested(TowingSchema, allow_none=True),
)
class RulesSchema(StrictSchema):
    pass


@reads(Weights)
class WeightsSchema(StrictSchema):
    pass


@reads(SolverSettings)
class SolverSchema(StrictSchema):
    pass


@reads(Alert)
class RequestAlertSchema(StrictSchema):
    pass


@reads(
    Request,
    timezone=ZoneName(allow_none=True),
    turns=Items(TurnField(TurnSchema), 1, limits.most_turns, required=True),
    facilities=WithSelectors(FacilitySchema, limits.MAX_FACILITIES, limits.MAX_KEYS_IN_FACILITIES),
    transfers=Rows(TransferSchema, limits.MAX_TRANSFERS, allow_none=True),
)
class RequestSchema(StrictSchema):
    pass
