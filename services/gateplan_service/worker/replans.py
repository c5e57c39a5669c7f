"""One attempt at re-planning one airport: apply the updates that wait, plan, and publish."""

import logging
import time
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial

import gateplan
from gateplan.live import (
    Current,
    PublishedPlan,
    Replanned,
    State,
    Update,
    Windowed,
    agenda_after,
    next_plan,
    publication,
    slower_step,
)
from gateplan_service.store import QueueFull
from gateplan_service.store.airports.claims import AirportClaim, Later
from gateplan_service.store.airports.copies import Copies
from gateplan_service.store.airports.record import UnknownAirport
from gateplan_service.store.airports.repository import Airports, MovedOn
from gateplan_service.store.connection import OUTAGES, StoreError
from gateplan_service.worker.execution import (
    Abandoned,
    Execution,
    end_the_process_after,
    ending_the_process_after,
    insist,
)
from gateplan_service.worker.shutdown import Shutdown

log = logging.getLogger(__name__)

_CLOCK_UPDATE: Update = {"author": "clock", "kind": "clock", "summary": "Time has passed"}
_PASS_UPDATE: Update = {"author": "gateplan", "kind": "slower-pass", "summary": "More hours are re-planned"}
_OVERRUN_SECONDS = 60
# Reading and pairing a large load, and indexing its plan, take time in proportion to it.
_OVERRUN_SECONDS_A_MEGABYTE = 120
# The slower pass takes a step once no update has come for this long.
_QUIET_SECONDS = 1.0


class PlanningGivenUp(Exception):
    pass


class Replan(Execution):
    def __init__(self, claim: AirportClaim, copies: Copies, shutdown: Shutdown) -> None:
        super().__init__(shutdown, claim.airports.settings.sweep_seconds, {"airport": claim.code})
        self._claim, self._copies = claim, copies
        self._clock = datetime.fromtimestamp(claim.taken_at, UTC)
        self._overrun: float = _OVERRUN_SECONDS

    @classmethod
    def claim(cls, airports: Airports, copies: Copies, shutdown: Shutdown, token: str) -> "Replan | None":
        claim = AirportClaim.take(airports, token)
        return cls(claim, copies, shutdown) if claim else None

    def carry_out(self) -> None:
        """A failure is counted, and so leads to the claim's next fallback. An outage of the store is waited out."""
        log.debug("Re-plan started", extra=self.about)
        claim = self._claim
        try:
            current = insist(partial(self._copies.current, claim.code), self.shutdown, OUTAGES)
            self._overrun += _OVERRUN_SECONDS_A_MEGABYTE * claim.megabytes
            live = current.state.live
            is_tick_due = live.follow_clock and claim.plan_age_seconds >= live.tick_seconds
            if claim.agenda and not (claim.updates or is_tick_due or claim.failures):
                self._take_a_slower_step(current)
            else:
                self._replan(current)
        except Abandoned:
            raise
        except Exception as error:
            log.exception("A re-plan failed", extra=self.about)
            insist(partial(claim.release, f"{type(error).__name__}: {error}"[:2000]), self.shutdown)

    def renew(self) -> bool:
        return self._claim.renew()

    def hand_back(self) -> None:
        self._claim.release()

    def _replan(self, current: Current) -> None:
        claim = self._claim
        with ending_the_process_after(self._overrun):
            outcome = next_plan(current, claim.updates, claim.base, self._clock, self._solve)
        if self.is_handed_back:
            return
        # After a failure without an update, the step that may have caused it is not tried again.
        agenda = claim.agenda[1:] if claim.failures and not claim.updates else claim.agenda
        self._publish(current, outcome, agenda_after(agenda, outcome), _CLOCK_UPDATE)

    def _take_a_slower_step(self, current: Current) -> None:
        """It gives way to any update, and is then taken again later."""
        claim, solve = self._claim, partial(self._solve, gives_way=True)
        with ending_the_process_after(self._overrun):
            outcome = slower_step(current, claim.agenda[0], claim.base, self._clock, solve)
        if self.is_handed_back:
            return
        if self._has_news():
            insist(claim.release, self.shutdown, OUTAGES)
        elif outcome:
            self._publish(current, outcome, claim.agenda[1:], _PASS_UPDATE)
        else:
            later = _later(current.state, claim.agenda[1:], claim.plan_age_seconds)
            insist(partial(claim.leave, later), self.shutdown, OUTAGES)
            self._keep_a_snapshot_if_due(is_quiet=True)

    def _solve(self, request: gateplan.Request, gives_way: bool = False) -> gateplan.Result:
        if not self._claim.fallback.plans:
            raise PlanningGivenUp(f"The worker died, hung or failed in {self._claim.failures} attempts in a row.")
        end_the_process_after(2 * request.solver.time_limit_seconds + self._overrun)
        threads = self._claim.airports.settings.solver_threads
        return gateplan.solve(
            request, should_stop=lambda: self.stop.is_set() or (gives_way and self._has_news()), threads=threads
        )

    def _has_news(self) -> bool:
        with suppress(StoreError):
            return self._claim.airports.has_waiting_updates(self._claim.code)
        return False

    def _publish(self, current: Current, outcome: Replanned | Windowed, agenda: list[str], own: Update) -> None:
        """Only a new version may change where a turn is, so that readers and the history learn of it."""
        differences = outcome.differences
        needs_a_version = not self._claim.updates and any(differences.values())
        if needs_a_version and not insist(partial(self._make_an_update, own), self.shutdown, OUTAGES):
            return
        claim, moves = self._claim, len(differences["moves"])
        told = claim.base + len(claim.updates), claim.now, claim.updates
        if isinstance(outcome, Windowed):
            publish = partial(claim.publish_patch, outcome.publication(*told), _later(outcome.part.after, agenda))
            if insist(publish, self.shutdown, OUTAGES):
                self._log_version(moves)
                self._keep_a_snapshot_if_due(is_quiet=not claim.updates)
            return
        published = publication(outcome, *told)
        new = Current(outcome.state, PublishedPlan.from_dict(published.plan))
        new.prepare()
        changes = current.plan.changes_to(new.plan)
        publish_whole = partial(claim.publish, *published, _later(new.state, agenda), changes)
        if revision := insist(publish_whole, self.shutdown, OUTAGES):
            self._copies.keep(claim.code, revision, new)
            self._log_version(moves)

    def _make_an_update(self, update: Update) -> bool:
        """If another update came first, the claim is released, and the next re-plan is for both."""
        try:
            self._claim = self._claim.with_own_update(update)
        except (UnknownAirport, QueueFull, MovedOn):
            self._claim.release()
            return False
        return True

    def _keep_a_snapshot_if_due(self, is_quiet: bool) -> None:
        """The airport is no longer claimed, so another slot may go on with it meanwhile."""
        airports, code = self._claim.airports, self._claim.code
        with suppress(StoreError, UnknownAirport):
            current = self._copies.current(code)
            if airports.is_snapshot_due(code, is_quiet):
                started = time.monotonic()
                airports.keep_snapshot(
                    code, self._copies.revision(code), current.plan.to_dict(), current.state.to_dict()
                )
                log.info("Snapshot stored", extra=self.about | {"seconds": round(time.monotonic() - started, 1)})

    def _log_version(self, moves: int) -> None:
        updates = self._claim.updates
        if not updates:
            return
        about = self.about | {"version": updates[-1]["version"], "updates": len(updates), "moves": moves}
        if self._claim.fallback.sets_aside:
            log.error("An update is set aside, since re-planning failed with it every time", extra=about)
        log.info("Plan published", extra=about)


def _later(state: State, agenda: list[str], plan_age_seconds: float = 0) -> Later:
    live = state.live
    if agenda:
        return Later(_QUIET_SECONDS, agenda)
    return Later(max(0, live.tick_seconds - plan_age_seconds) if live.follow_clock else None)
