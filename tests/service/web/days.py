"""The small airport of the browser's tests."""

from tests.service.airport import turn

SETUP = {
    "timezone": "Asia/Tokyo",
    "preset": "operations",
    "gates": [
        *({"id": f"A{n}", "size": "E", "distance": 100 * n, "attributes": {"terminal": "1"}} for n in range(1, 6)),
        {"id": "B1", "size": "E", "distance": 900, "attributes": {"terminal": "2"}},
        {"id": "B2", "size": "B", "distance": 900, "attributes": {"terminal": "2"}},
        {"id": "R1", "size": "E", "distance": 990, "remote": True},
    ],
    "rules": {
        "towing": {},
        "policies": [
            {"name": "No XA at B1", "effect": "forbid", "turns": {"airline": ["XA"]}, "gates": {"id": ["B1"]}}
        ],
    },
}
FLIGHTS = {"arrival_flight": "XA1", "departure_flight": "XA11", "registration": "X-ABCD"}
TURNS = [
    turn("XA1", 9, 10.5, airline="XA", previous_gate="A1", passengers=100, attributes=FLIGHTS),
    turn("XB2", 9, 10.5, airline="XB", previous_gate="A2", passengers=100),
    turn("LONG", 8.5, 13, airline="XB", previous_gate="A4"),
]
TROUBLE = [
    turn("HUGE", 9, 11, aircraft="388"),
    turn("SLOW", 6.5, 7.75, state="on_block", previous_gate="A3"),
    turn("LATE", 7.5, 9, state="expected", pinned_gate="A5"),
    turn("GONE", 6, 7.5, state="departed", previous_gate="A1"),
    turn("TIGHT", 10.6, 11.5, pinned_gate="R1"),
    turn("BEFORE", 9, 10.5, pinned_gate="R1"),
    turn("BACKWARDS", 10, 9),
]
ODD_TABLE = "Flight,Type,Kommt,Geht\nXC7,320,2026-03-02 11:00,2026-03-02 12:00\nXC8,320,soon,2026-03-02 11:00\n"
