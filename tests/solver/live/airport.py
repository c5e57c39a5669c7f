"""An airport without a service. Updates and the state go through JSON, as when they are stored."""

import json
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial

import gateplan
from gateplan.formats import Source
from gateplan.live import Current, PublishedPlan, Windowed, agenda_after, next_plan, slower_step
from gateplan.live.changes import check_frame
from gateplan.live.files import read_files
from gateplan.live.planning import request_of
from gateplan.live.publishing import NO_PLAN, publication
from gateplan.live.setup import checked, read_options
from gateplan.live.state import State
from gateplan.live.updates import applied

GATES = [{"id": name, "size": "E"} for name in ("A1", "A2", "A3")]
SOLVE = partial(gateplan.solve, threads=1)
CLOCK = datetime(2026, 3, 2, 12, tzinfo=UTC)


def stored(document):
    return json.loads(json.dumps(document))


class LiveAirport:
    def __init__(self, **setup):
        self.state, self.version, self.clock = State.first("XMP", checked({"gates": GATES} | setup)), 0, CLOCK
        self.plan, self.current, self.agenda = NO_PLAN, None, []

    def update(self, body, replaces=False, **options):
        """Of changes, or of the text of a file. An update stays as it is."""
        if isinstance(body, dict) and "kind" in body:
            return body
        if isinstance(body, dict):
            check_frame(body)
            return {"kind": "changes", "author": "ops", "changes": body}
        now = options.get("now")
        reading = replace(read_options(self.state.setup, self.state.standing(), self.state.now), **options)
        data = body if isinstance(body, bytes) else body.encode()
        update = read_files([Source("file", data)], reading, replaces=replaces, now_is_current=bool(now)).update
        return update | {"author": "feed"} | ({"changes": {"now": str(now)}} if now else {})

    def _burst(self, bodies, options):
        updates = [self.update(body, **options) for body in bodies]
        numbered = [update | {"version": self.version + n, "at": 0} for n, update in enumerate(updates, 1)]
        base, self.version = self.version, self.version + len(bodies)
        return stored(numbered), base, self.clock

    def send(self, *bodies, **options):
        """Together they are one burst. Nothing is planned."""
        self.state = applied(stored(self.state.to_dict()), *self._burst(bodies, options))
        assert "set_aside" not in {problem.code for problem in self.state.problems.listed}
        self.request, self.left_out = request_of(self.state, {})
        return self

    def publish(self, *bodies, solve=None, **options):
        """As `send`, and then as a worker goes on."""
        updates, base, clock = self._burst(bodies, options)
        if self.current is None or self.current.state is not self.state:
            self.current = Current(self.state, PublishedPlan.from_dict(self.plan))
        outcome = next_plan(self.current, updates, base, clock, solve or SOLVE)
        self.agenda = agenda_after(self.agenda, outcome)
        return self._take(outcome, updates)

    def take_a_slower_step(self, solve=None):
        outcome = slower_step(self.current, self.agenda.pop(0), self.version, self.clock, solve or SOLVE)
        return self._take(outcome, []) if outcome else self

    def _take(self, outcome, updates):
        """`patches` and `snapshot` are what a store would hold, and `changes` what a follower would be sent."""
        self.left_out = outcome.left_out
        if isinstance(outcome, Windowed):
            self.patches.append(patch := stored(outcome.publication(self.version, 0, updates).patch))
            self.current.take(patch)
            self.plan, self.changes = self.current.plan.to_dict(), patch["plan"]
        else:
            self.plan, self.snapshot = stored(publication(outcome, self.version, 0, updates)[:2])
            before, self.current = (
                self.current,
                Current(State.from_dict(self.snapshot), PublishedPlan.from_dict(self.plan)),
            )
            self.state, self.patches, self.changes = self.current.state, [], before.plan.changes_to(self.current.plan)
        return self

    def place(self, **gates):
        self.state.places = {turn: [gate] for turn, gate in gates.items()}
        self.state.start_from([{"turn": turn, "gate": gate} for turn, gate in gates.items()])
        return self

    @property
    def turns(self):
        return {turn.id: turn for turn in self.request.turns} if self.request else {}

    @property
    def stays(self):
        return {name: f"{turn.arrival:%H:%M}-{turn.departure:%H:%M}" for name, turn in self.turns.items()}

    @property
    def problems(self):
        return [(problem.id, problem.field) for problem in self.state.problems.listed]

    @property
    def alerts(self):
        return {alert["code"] for alert in self.plan["alerts"]}
