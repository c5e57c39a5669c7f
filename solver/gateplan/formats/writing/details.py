"""What every output shows of a turn's flights."""

from gateplan.model.request import Turn

FLIGHT_DETAILS = ("arrival_flight", "departure_flight", "registration", "origin", "destination")


def flight_details(turn: Turn) -> dict[str, str]:
    """Those that are known."""
    return {name: value for name in FLIGHT_DETAILS if (value := turn.attributes.get(name))}
