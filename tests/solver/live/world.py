"""A random day at a small airport, told to gateplan in every format, with a plain record of what really happened.

With an odd seed, flights are loaded a day and a half ahead, and the airport is re-planned in windows.

python -m tests.solver.live.world FIRST_SEED STEPS     # a long run; the tests make a short one
"""

import gc
import random
import sys
from collections import Counter
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import combinations

import gateplan
from gateplan.live.plan_changes import PublishedPlan
from gateplan.live.planning import request_of
from gateplan.live.restoring import setup_to_restore
from gateplan.live.setup import checked
from gateplan.live.state import State
from gateplan.live.what_ifs import tried
from tests.service.airport import gates_of, is_valid
from tests.solver.live.airport import LiveAirport, stored
from tests.solver.live.wholeness import (
    assert_fits_its_state,
    assert_true_as_a_whole,
    assert_true_bounds,
    known_after,
    known_in,
)

STEPS_IN_A_DAY = 200
FLIGHTS_AHEAD = 30
FACILITIES = [{"id": name, "kind": "boarding_gate"} for name in ("G1", "G2")] + [{"id": "1", "kind": "belt"}]
STANDS = ["A", "B", "C", "D", "R"]
FEATURES = {"wait_minutes", "facilities", "stays"}
# Each reaches further in time than a window holds turns by itself.
POLICIES = [
    {"effect": "buffer", "minutes": 90, "turns": {"size": {"from": "D"}}},
    {"effect": "limit", "most": 2, "during": [{"event": "departure", "from": -40, "to": 80}]},
]
OVERLAPPING = {"A", "B"}
START = datetime(2026, 3, 2, 5, tzinfo=UTC)
HEADER = "arrival flight,departure flight,STA,ETA,ATA,STD,ETD,ATD,aircraft,stand,status"


def minutes(count):
    return timedelta(minutes=count)


@dataclass
class Aircraft:
    number: int
    sta: datetime
    std: datetime
    eta: datetime | None = None
    came: datetime | None = None
    left: datetime | None = None
    stand: str | None = None
    """None is the apron."""
    row: str = ""
    """As the table last had it."""
    stands_told: frozenset = frozenset()
    """A file that names one of these again cannot be told from one that lags behind."""
    has_legs: bool = False
    legs_cancelled: bool = False

    @property
    def id(self):
        return f"XA{self.number}"

    @property
    def is_on_block(self):
        return bool(self.came and not self.left)


class World:
    def __init__(self, seed):
        self.rng, self.now = random.Random(seed), START
        self.follows_clock = self.rng.random() < 0.3
        self.has_windows = seed % 2 == 1
        self.setup = self.random_setup()
        self.airport = LiveAirport(**self.setup)
        self.aircraft, self.numbers = {}, iter(range(1, 9999, 2))
        self.waiting, self.versions, self.log, self.counts = [], [], [], Counter()
        self.lone_departures = set()  # Once one is due, an aircraft is taken to be on its stand.
        self.airport.clock = self.now
        self.tell({})
        for _ in range(FLIGHTS_AHEAD * self.has_windows):
            self.add_flight(self.now + minutes(self.rng.randrange(120, 36 * 60)))
        if self.has_windows and self.rng.random() < 0.5:
            ends = [self.rng.sample(sorted(self.aircraft), 2) for _ in range(FLIGHTS_AHEAD)]
            self.tell({"transfers": [{"from": first, "to": second, "passengers": 5} for first, second in ends]})
        self.followed = None

    def random_setup(self):
        rng = self.rng
        names = [name for name in STANDS if rng.random() < 0.85] or ["R"]
        gates = [
            {"id": name, "size": rng.choice("CEE"), "remote": name == "R", "distance": ord(name)} for name in names
        ]
        rules = {"buffer_minutes": rng.choice([0, 5, 15]), "freeze_minutes": rng.choice([0, 0, 30])}
        if set(names) >= OVERLAPPING:
            rules["conflicts"] = [{"gates": sorted(OVERLAPPING)}]
        if rng.random() < 0.6:
            rules["towing"] = {
                "min_stay_minutes": 120,
                "park_on_apron": rng.random() < 0.3,
                "tugs": rng.choice([None, 1]),
            }
        if rng.random() < 0.2:
            rules["max_moves"] = rng.randrange(3)
        if self.has_windows:
            rules["walks"] = [{"from": one, "to": other, "minutes": 20} for one, other in combinations(STANDS, 2)]
            rules["lanes"] = rng.choice(["soft", "soft", "hard"])
            rules["max_wait_minutes"] = rng.choice([None, None, 10, 120])
            rules["policies"] = [policy for policy in POLICIES if rng.random() < 0.25]
            for gate in gates if rng.random() < 0.4 else ():
                gate["lanes"] = [rng.choice("NS")]
        live = {"follow_clock": self.follows_clock, "keep_hours": 1} | ({"whole_turns": 0} if self.has_windows else {})
        # Any plan must keep the facts, so none need be the best. Without a time limit, a seed always gives the same.
        solver = {"target_gap": 1, "max_generations": 0}
        facilities = FACILITIES if self.has_windows and rng.random() < 0.4 else []
        return {
            "gates": gates,
            "facilities": facilities,
            "rules": rules,
            "live": live | {"replan_seconds": 60},
            "solver": solver,
        }

    # Telling

    def tell(self, body, with_now=True, **options):
        if not isinstance(body, dict):
            options |= {"now": self.now} if with_now or self.follows_clock else {}
        elif with_now and "kind" not in body:
            body = body | {"now": self.now.isoformat()}
        self.log.append((self.now.isoformat(), body, options))
        self.waiting.append(self.airport.update(body, **options))

    def tell_row(self, one, status="", **options):
        self.tell(f"{HEADER}\n{self.row_of(one, status)}", **options)

    def row_of(self, one, status=""):
        times = [
            f"{time:%Y-%m-%d %H:%M}" if time else "" for time in (one.sta, one.eta, one.came, one.std, None, one.left)
        ]
        stand = one.stand if one.came else self.rng.choice([None, *STANDS])
        one.row = ",".join([one.id, f"XA{one.number + 1}", *times, "320", stand or "", ""])
        return one.row + status

    def tell_legs(self, one, arrival="", departure="", with_now=True):
        legs = [
            (one.number, "XNO", "XMP", "ONB", one.sta, arrival),
            (one.number + 1, "XMP", "XSU", "OFB", one.std, departure),
        ]
        text = "".join(
            f"<FlightLeg><LegIdentifier><Airline>XA</Airline><FlightNumber>{number}</FlightNumber>"
            f"<DepartureAirport>{origin}</DepartureAirport><ArrivalAirport>{destination}</ArrivalAirport>"
            f"<OriginDate>{time:%Y-%m-%d}</OriginDate></LegIdentifier><LegData>{news}{leg_time(event, 'SCT', time)}"
            f"<AircraftInfo><AircraftType>320</AircraftType><Registration>X{one.number}</Registration></AircraftInfo>"
            "</LegData></FlightLeg>"
            for number, origin, destination, event, time, news in legs
            if news or not one.has_legs
        )
        one.has_legs = True
        root = f'IATA_AIDX_FlightLegNotifRQ xmlns="http://www.iata.org/IATA/2007/00" TimeStamp="{self.now.isoformat()}"'
        self.tell(f'<{root} SequenceNmbr="{len(self.log)}">{text}</IATA_AIDX_FlightLegNotifRQ>', with_now)

    def format_for(self, one, stand=None):
        if stand in one.stands_told:
            return "changes"
        return self.rng.choice(["changes", "changes", "table", *([] if one.legs_cancelled else ["aidx"])])

    def some(self, condition):
        known = [one for one in self.aircraft.values() if condition(one)]
        return self.rng.choice(known) if known else None

    def any_stand(self):
        return self.rng.choice([*STANDS, *STANDS, "Z"])

    # What happens

    def time_passes(self):
        self.publish_if(self.follows_clock)
        self.airport.clock = self.now = self.now + minutes(self.rng.choice([1, 5, 20, 45]))
        self.tell({})

    def flight_is_added(self):
        if sum(not one.left and one.sta < self.now + minutes(120) for one in self.aircraft.values()) <= 6:
            self.add_flight(self.now + minutes(self.rng.randrange(5, 120)))

    def add_flight(self, sta):
        one = Aircraft(next(self.numbers), sta, sta + minutes(self.rng.choice([25, 60, 90, 200, 400])))
        self.aircraft[one.id] = one
        match self.format_for(one):
            case "changes":
                flights = {"arrival_flight": one.id, "departure_flight": f"XA{one.number + 1}"}
                turn = {
                    "id": one.id,
                    "arrival": one.sta.isoformat(),
                    "departure": one.std.isoformat(),
                    "attributes": flights,
                }
                state = self.rng.choice(["expected", "expected", None])
                self.tell(
                    {"turns": [turn | {"aircraft": self.rng.choice(["320", "789"]), "passengers": 100, "state": state}]}
                )
            case "table":
                self.tell_row(one)
            case _:
                self.tell_legs(one)

    def flight_is_late(self):
        if one := self.some(lambda one: not one.came):
            one.eta = one.sta + minutes(self.rng.choice([10, 40, 100]))
            match self.format_for(one):
                case "changes":
                    self.tell({"turns": [{"id": one.id, "arrival": one.eta.isoformat()}]})
                case "table":
                    self.tell_row(one)
                case _:
                    self.tell_legs(one, leg_time("ONB", "EST", one.eta))

    def aircraft_comes(self):
        if not (one := self.some(lambda one: not one.came and one.sta < self.now + minutes(60))):
            return
        named = self.any_stand() if self.rng.random() < 0.5 else None
        self.publish_if(not named)
        if one.id not in self.aircraft:
            return
        one.came, one.stand, with_now = self.now, named, self.rng.random() < 0.7
        match self.format_for(one):
            case "changes" if with_now:
                self.tell(
                    {"turns": [{"id": one.id, "state": "on_block"} | ({"previous_gate": named} if named else {})]}
                )
            case "changes":
                self.tell(
                    {"turns": [{"id": one.id, "actual_arrival": self.now.isoformat(), "actual_gate": named}]}, False
                )
            case "table":
                self.tell_row(one, with_now=with_now)
            case _:
                self.tell_legs(one, leg_time("ONB", "ACT", self.now) + leg_stand(named), with_now=with_now)
        one.stand = named or gates_of(self.airport.plan)[one.id]
        one.stands_told |= {one.stand}

    def aircraft_is_moved(self):
        if not (one := self.some(lambda one: one.is_on_block)):
            return
        one.stand = self.any_stand()
        match self.format_for(one, one.stand):
            case "changes":
                self.tell({"turns": [{"id": one.id, "previous_gate": one.stand}]})
            case "table":
                self.tell_row(one)
            case _:
                self.tell_legs(one, leg_time("ONB", "ACT", one.came) + leg_stand(one.stand))
        one.stands_told |= {one.stand}

    def tow_is_reported(self):
        self.publish_if(True)
        if one := self.some(lambda one: one.is_on_block and one.stand and one.came < self.now):
            one.stand = self.rng.choice([*STANDS, None])
            one.stands_told |= {one.stand}
            tows = [tow.to_dict() for tow in self.airport.state.turns[one.id].actual_tows]
            tow = {"time": self.now.isoformat(), "gate": one.stand}
            self.tell({"turns": [{"id": one.id, "actual_tows": [*tows, tow]}]})

    def aircraft_leaves(self):
        if one := self.some(lambda one: one.is_on_block and max(one.came, one.sta) < self.now):
            one.left = self.now
            match self.format_for(one):
                case "changes":
                    self.tell({"turns": [{"id": one.id, "state": "departed"}]})
                case "table":
                    self.tell_row(one)
                case _:
                    self.tell_legs(one, departure=leg_time("OFB", "ACT", self.now))

    def flight_is_cancelled(self):
        if one := self.some(lambda one: True):
            cancelled = "<OperationalStatus>DX</OperationalStatus>"
            match self.format_for(one):
                case "changes":
                    self.tell({"cancelled": [one.id]})
                case "table":
                    self.tell_row(one, "cancelled")
                case _:
                    self.tell_legs(one, cancelled, self.rng.choice(["", cancelled]))
                    one.legs_cancelled = True
                    self.lone_departures.add(f"XA{one.number + 1}")
            if not one.came:
                del self.aircraft[one.id]

    def table_lags_behind(self):
        rows = [one.row for one in self.aircraft.values() if one.row and not one.left and self.rng.random() < 0.7]
        if rows:
            self.tell("\n".join([HEADER, *rows]), replaces=self.rng.random() < 0.5)
            self.publish_if(True)

    def entry_is_bad(self):
        if one := self.some(lambda one: True):
            name = self.rng.choice(
                ["arrival", "departure", "aircraft", "passengers", "actual_departure", "actual_tows", "state"]
            )
            value = self.rng.choice(["soon", -1, [1], "2062-03-02T08:00"])
            self.tell({"turns": [{"id": one.id, name: value}]})

    def planner_changes(self):
        rng, one = self.rng, self.some(lambda one: True)
        start = self.now + minutes(rng.randrange(-30, 90))
        closure = {"start": start.isoformat(), "end": (start + minutes(120)).isoformat()}
        pin = rng.choice(
            [{"pinned_gate": rng.choice([None, *STANDS])}, {"pinned_parts": {"departure": rng.choice(STANDS)}}]
        )
        if self.airport.state.setup.get("facilities") and rng.random() < 0.3:
            facility = {"id": "G1", "kind": "boarding_gate", "closures": rng.choice([[], [closure]])}
            pins = [{"id": one.id, "pinned_facilities": {"boarding_gate": "G1"}}] if one else []
            return rng.choice([{"facilities": [facility]}, {"turns": pins}])
        return rng.choice(
            [
                {"turns": [{"id": one.id} | pin] if one else []},
                {"turns": [{"id": one.id} | pin] if one else []},
                {"gates": [{"id": rng.choice(STANDS), "closures": rng.choice([[], [closure]])}]},
                {
                    "gates": [
                        {"id": rng.choice(STANDS), "size": "E", "blocks_exit": rng.sample(STANDS, rng.randrange(2))}
                    ]
                },
                {"removed_gates": [rng.choice(STANDS)]},
            ]
        )

    def planner_acts(self):
        self.tell(self.planner_changes())

    def draft_is_published(self):
        """Whatever has happened since it was tried, as if the service's check of that had been passed by a race."""
        self.publish_if(True)
        update = self.airport.update(self.planner_changes())
        state = State.from_dict(stored(self.airport.state.to_dict()))
        new_pins, _ = tried(state, update | {"version": self.airport.version + 1}, self.now)
        try:
            request = request_of(state, {}, new_pins)[0]
        except gateplan.InvalidInput:
            return
        if request:
            plan = {"request": request.to_dict(), "result": gateplan.solve(request, threads=1).to_dict()}
            self.rng.choice([self.time_passes, self.aircraft_comes, self.aircraft_is_moved, self.planner_acts])()
            self.tell(update | {"plan": plan})
            self.publish_if(True)

    def version_is_restored(self):
        self.publish_if(True)
        state, plan = self.rng.choice(self.versions)
        keep_flights = self.rng.random() < 0.6
        setup = setup_to_restore(self.airport.state.setup, State.from_dict(state))
        update = {"kind": "restore", "author": "ops", "restored": state, "keep_flights": keep_flights, "setup": setup}
        self.tell(update | ({} if keep_flights else {"plan": plan}))
        self.publish_if(True)
        if not keep_flights:
            for one in self.aircraft.values():
                one.has_legs = False

    def service_is_quiet(self):
        self.publish_if(True)
        if self.airport.agenda:
            self.airport.take_a_slower_step()
            self.check_plan()

    def setup_changes(self):
        self.tell({"kind": "setup", "author": "admin", "setup": checked(self.random_setup()), "by_admin": True})

    EVENTS = (
        *[time_passes, flight_is_added, aircraft_comes, aircraft_leaves, planner_acts] * 8,
        *[flight_is_late, aircraft_is_moved, entry_is_bad] * 6,
        *[tow_is_reported, flight_is_cancelled, setup_changes, service_is_quiet] * 2,
        *[table_lags_behind, draft_is_published, version_is_restored],
    )

    def run(self, steps=STEPS_IN_A_DAY):
        """A step is an event that gave at least one update."""
        while self.counts["steps"] < steps:
            event, told = self.rng.choice(self.EVENTS), len(self.log)
            event(self)
            if len(self.log) > told:
                self.counts.update(["steps", event.__name__])
            self.publish_if(self.rng.random() < 0.1)
        self.publish_if(True)
        return self.counts

    # Holding the plan against the record

    def publish_if(self, condition):
        if not (condition and self.waiting):
            return
        airport, waiting, self.waiting = self.airport, self.waiting, []
        expected = self.has_windows and known_after(airport.state, waiting, airport.version, airport.clock)
        airport.publish(*waiting)
        assert not self.has_windows or known_in(airport.state) == expected
        self.check_plan()

    def check_plan(self):
        airport = self.airport
        self.versions = [*self.versions[-20:], (stored(airport.state.to_dict()), airport.plan)]
        self.counts.update(["plans", *airport.alerts])
        assert "planning_failed" not in airport.alerts
        assert "set_aside" not in {problem["code"] for problem in airport.plan["problems"]}
        turns = {turn["id"]: turn for turn in (airport.plan["request"] or {"turns": []})["turns"]}
        for one in list(self.aircraft.values()):
            if one.id not in turns and (not one.came or (one.left and one.left < self.now - minutes(60))):
                del self.aircraft[one.id]  # A restore or a replacing table may remove one that has not come.
            else:
                self.check_facts(one, turns.get(one.id))
        if turns:
            self.check_stands(airport.plan["result"])
        if turns and not airport.plan["window"]:
            assert is_valid(airport.plan)
            assert_true_bounds(airport.plan["result"]["metrics"], window=None)
        if airport.plan["window"]:
            assert_true_as_a_whole(airport.plan)
            fields = {name for one in airport.plan["result"]["assignments"] for name in one}
            self.counts.update(["windows", *(f"windows with {name}" for name in fields & FEATURES)])
            assert_fits_its_state(airport)
        self.check_follower()

    def check_follower(self):
        """It is sent only the changes, where there are any."""
        published = PublishedPlan.from_dict(self.airport.plan)
        if self.followed and self.airport.changes:
            self.followed.take(self.airport.changes)
            assert self.followed == published
        self.followed = published

    def check_facts(self, one, turn):
        assert turn, f"{one} is missing"
        times = [
            turn.get(name) and datetime.fromisoformat(turn[name]) for name in ("actual_arrival", "actual_departure")
        ]
        assert times == [one.came, one.left], (one, turn)

    def check_stands(self, result):
        now = datetime.fromisoformat(result["now"])
        stays = [
            (item["turn"], stay["gate"], datetime.fromisoformat(stay["start"]), datetime.fromisoformat(stay["end"]))
            for item in result["assignments"]
            for stay in item.get("stays")
            or [{"gate": item["gate"], "start": item["arrival"], "end": item["departure"]}]
        ]
        assert all(start < end for _, _, start, end in stays), stays
        conflicts = [set(one["gates"]) for one in self.airport.plan["request"]["rules"].get("conflicts", ())]
        for one in self.aircraft.values():
            if not one.is_on_block:
                continue
            present = [stay for stay in stays if stay[0] == one.id and stay[2] <= now < stay[3]]
            assert [stay[1] for stay in present] == [one.stand], (one, present)
            for name, gate, start, end in stays if one.stand else ():
                is_in_the_way = gate == one.stand or {gate, one.stand} in conflicts
                if name != one.id and is_in_the_way and start < present[0][3] and now < end:
                    other = self.aircraft.get(name)
                    has_come = other.came if other else name in self.lone_departures
                    assert has_come and start <= now, f"{name} is given the stand of {one}"
                    assert (other and other.left) or "stand_shared" in self.airport.alerts


def leg_time(event, kind, time):
    return f'<OperationTime OperationQualifier="{event}" TimeType="{kind}">{time.isoformat()}</OperationTime>'


def leg_stand(stand):
    position = f'<Resource DepartureOrArrival="Arrival"><AircraftParkingPosition>{stand}</AircraftParkingPosition>'
    return f'<AirportResources Usage="Actual">{position}</Resource></AirportResources>' if stand else ""


if __name__ == "__main__":
    first_seed, steps = map(int, sys.argv[1:])
    totals = Counter()
    gc.set_threshold(100_000)  # A tenth of a long run's time would go to collecting.
    for seed in range(first_seed, first_seed + steps // STEPS_IN_A_DAY):
        world = World(seed)
        try:
            world.run()
        except Exception as error:
            world.counts["failed days"] += 1
            print(f"Seed {seed}, step {world.counts['steps']}: {error!r:.60}", flush=True)
        totals += world.counts
    print(dict(totals))
