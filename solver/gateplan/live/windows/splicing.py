"""Puts a window's new plan into the published one. What it says of the whole plan is what the checker would say."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from datetime import datetime

from gateplan.live.documents import Document
from gateplan.live.plan_changes import PublishedPlan
from gateplan.live.state import stored_turn
from gateplan.live.windows.alerts import with_new_alerts
from gateplan.live.windows.calendar import Period
from gateplan.live.windows.current import Current
from gateplan.live.windows.metrics import Share, transfer_figures, with_new_share
from gateplan.live.windows.slices import Slice
from gateplan.live.windows.solving import Solved
from gateplan.live.windows.window import Window
from gateplan.model.documents import plain
from gateplan.model.request import Request, Turn
from gateplan.scoring.alerts import no_stand_alerts
from gateplan.scoring.facilities.usage import usages_of
from gateplan.scoring.metrics import moves
from gateplan.scoring.objective.terms import objective
from gateplan.scoring.placements import read_plan
from gateplan.scoring.plan import Plan
from gateplan.validation.transfers import built_transfers


class Splice:
    def __init__(self, current: Current, part: Slice, window: Window, solved: Solved) -> None:
        self._current, self._old, self._part, self._solved = current, current.plan, part, solved
        self._names = window.turns | window.removed
        self.removed = sorted((self._names & self._old.assignments.keys()) - solved.assignments.keys())
        published = self._old.assignments
        self.assignments = {name: one for name, one in solved.assignments.items() if one != published.get(name)}
        """Those that have changed."""
        now = solved.request.now
        held = {name for name in window.turns if (turn := part.turn(name)) and _may_be_held(turn, now)}
        renewed = window.renewed | self.assignments.keys() | held
        self._turns = {turn.id: turn for turn in solved.request.turns if turn.id in renewed}
        self.scales: Mapping[str, float] = {}

    def plan(self) -> PublishedPlan:
        """With only the turns and the assignments that may have changed."""
        turns = {name: turn.to_dict() for name, turn in self._turns.items()}
        assignments = {name: self._solved.assignments[name] for name in turns}
        return PublishedPlan({"request": self._request(), "result": self._result()}, turns, assignments)

    def _request(self) -> Document:
        request = replace(self._solved.request, turns=(), transfers=()).to_dict()
        alerts = with_new_alerts(self._old.head["request"].get("alerts", []), request.pop("alerts", []), self._names)
        lists = {"alerts": alerts, "transfers": self._transfers()}
        del request["turns"]
        return request | {name: entries for name, entries in lists.items() if entries}

    def _transfers(self) -> list[Document]:
        is_same = self._part.after.transfers is self._part.before.transfers
        rows = self._old.head["request"].get("transfers", []) if is_same else None
        return list(plain(built_transfers(self._part.after.transfers))) if rows is None else rows

    def _result(self) -> Document:
        old, solved = self._old.head["result"], self._solved
        metrics = self._metrics()
        found = plain([*solved.report.alerts, *no_stand_alerts(solved.plan)])
        alerts = with_new_alerts(old["alerts"], found, self._names)
        result = {
            "metrics": metrics,
            "solver": solved.result.solver.to_dict() if solved.result else old["solver"],
            "alerts": alerts,
            "moves": plain(moves(solved.plan)),
            "convergence": [],
            "warnings": [alert["message"] for alert in alerts],
        }
        facility_moves = [move.to_dict() for usage in usages_of(solved.plan) for move in usage.moves()]
        optional = {"now": plain(solved.request.now), "facility_moves": facility_moves}
        return result | {name: value for name, value in optional.items() if value}

    def _metrics(self) -> Document:
        solved, published = self._solved, self._old.assignments
        whole = Share(self._old.head["result"]["metrics"], self._current.state.scales)
        new = Share.of(solved.plan, solved.report.metrics.to_dict())
        metrics, self.scales = with_new_share(whole, Share.of(self._window_as_it_was()), new)

        replaced = (published[name] for name in (*self.assignments, *self.removed) if name in published)
        sequences = self._current.index.sequences.changed(replaced, self.assignments.values())
        figures, idle = sequences.figures([gate.id for gate in solved.request.gates], Period(*solved.plan.horizon))
        metrics |= figures
        terms = metrics["terms"]
        terms["idle"] = idle
        if "risk" in terms:
            terms["risk"] = figures["expected_conflicts"] / metrics["turns"]
        self._set_transfer_figures(metrics)
        metrics["objective"] = objective(terms, solved.request.weights)

        # The window's bounds hold only with the other turns where they are. That none can be below zero is all we know.
        bound = None if metrics["apron"] else 0
        metrics |= {"apron_bound": bound, "apron_priority_bound": bound, "objective_bound": None, "gap": None}
        return metrics | {"run_seconds": solved.result.metrics.run_seconds if solved.result else 0.0}

    def _window_as_it_was(self) -> Plan | None:
        names = self._names & self._old.assignments.keys()
        turns = tuple(stored_turn(self._old.turns[name]) for name in sorted(names))
        return _plan_of(replace(self._current.standing, now=self._current.now, turns=turns), self._old.assignments)

    def _set_transfer_figures(self, metrics: Document) -> None:
        rows, old = self._transfers(), self._old.head["result"]["metrics"]
        names = {name for row in rows for name in (row["from"], row["to"])}
        if self._part.after.transfers is self._part.before.transfers and names.isdisjoint(self._changed()):
            term = old["terms"].get("transfers", 0.0)
        else:
            names = (names & (self._old.turns.keys() | self._turns.keys())).difference(self.removed)
            request = replace(self._solved.request, turns=self._turns_called(names), transfers=built_transfers(rows))
            assignments = {name: self.assignments.get(name) or self._old.assignments[name] for name in names}
            figures, term = transfer_figures(_plan_of(request, assignments))
            metrics |= figures
        if rows:
            metrics["terms"]["transfers"] = term

    def _changed(self) -> Iterable[str]:
        return (*self.assignments, *self.removed)

    def _turns_called(self, names: Collection[str]) -> tuple[Turn, ...]:
        """As the new plan has them, in order of arrival."""
        turns = (self._turns.get(name) or stored_turn(self._old.turns[name]) for name in names)
        return tuple(sorted(turns, key=lambda turn: (turn.arrival, turn.id)))


def _may_be_held(turn: Turn, now: datetime | None) -> bool:
    """A pin may have been released, or hold again. A turn that has come is held by the places in its entry."""
    has_come = turn.has_arrived or (now is not None and turn.arrival <= now)
    return has_come or bool(turn.pinned_gate or turn.pinned_parts or turn.pinned_facilities)


def _plan_of(request: Request, assignments: Mapping[str, Document]) -> Plan | None:
    return read_plan(request, [assignments[turn.id] for turn in request.turns])[0] if request.turns else None
