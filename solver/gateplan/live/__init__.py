"""An airport's one current plan: its set-up, the updates that feed it, and the request that they add up to.

Nothing here knows Redis. The service turns what it was sent into an `Update` and stores it. A worker then applies the
waiting updates to the `State`, plans it, and publishes both.
"""

from gateplan.live.changes import UpdateSchema, check_frame
from gateplan.live.choices import Standing
from gateplan.live.choices import choices as choices_for
from gateplan.live.clock import CLOCK_TOLERANCE, drop_the_past, may_be_a_leap, refuse_a_leap, set_now
from gateplan.live.differences import between
from gateplan.live.documents import Update
from gateplan.live.files import Intake, read_connections, read_files, schedule_of, summary_of, transfers_of
from gateplan.live.migration import upgraded_state, upgraded_update
from gateplan.live.overriding import Snapshot, effects
from gateplan.live.plan_changes import PublishedPlan, merged_changes
from gateplan.live.planning import request_of
from gateplan.live.publishing import NO_PLAN, Publication, Replanned, publication, replanned
from gateplan.live.restoring import has_newer_admin_setup, setup_to_restore
from gateplan.live.schedules import periods_of
from gateplan.live.setup import (
    ANY_TURN,
    LONGEST_REPLAN_SECONDS,
    PLACES_OF_A_SETUP,
    Live,
    SetupChangesSchema,
    SetupSchema,
    read_options,
    setup_of,
    with_setup_changes,
)
from gateplan.live.setup import changed as changed_setup
from gateplan.live.setup import checked as checked_setup
from gateplan.live.state import State
from gateplan.live.summaries import of_changes, of_decisions, of_setup
from gateplan.live.updates import applied
from gateplan.live.warnings import now_in, too_old, warnings_about
from gateplan.live.what_ifs import basis, tried
from gateplan.live.windows.current import Current
from gateplan.live.windows.patches import patched_state
from gateplan.live.windows.replanning import Patch, Windowed, next_plan
from gateplan.live.windows.slower_pass import agenda_after, slower_step

__all__ = [
    "ANY_TURN",
    "CLOCK_TOLERANCE",
    "LONGEST_REPLAN_SECONDS",
    "NO_PLAN",
    "PLACES_OF_A_SETUP",
    "Current",
    "Intake",
    "Live",
    "Patch",
    "Publication",
    "PublishedPlan",
    "Replanned",
    "SetupChangesSchema",
    "SetupSchema",
    "Snapshot",
    "Standing",
    "State",
    "Update",
    "UpdateSchema",
    "Windowed",
    "agenda_after",
    "applied",
    "basis",
    "between",
    "changed_setup",
    "check_frame",
    "checked_setup",
    "choices_for",
    "drop_the_past",
    "effects",
    "has_newer_admin_setup",
    "may_be_a_leap",
    "merged_changes",
    "next_plan",
    "now_in",
    "of_changes",
    "of_decisions",
    "of_setup",
    "patched_state",
    "periods_of",
    "publication",
    "read_connections",
    "read_files",
    "read_options",
    "refuse_a_leap",
    "replanned",
    "request_of",
    "schedule_of",
    "set_now",
    "setup_of",
    "setup_to_restore",
    "slower_step",
    "summary_of",
    "too_old",
    "transfers_of",
    "tried",
    "upgraded_state",
    "upgraded_update",
    "warnings_about",
    "with_setup_changes",
]
