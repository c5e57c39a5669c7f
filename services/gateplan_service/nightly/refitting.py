"""The delay curve of one run, fitted to the job's history."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple

import gateplan
from gateplan import InvalidInput
from gateplan_service.nightly.errors import RunFailed
from gateplan_service.nightly.job import NightlyJob, Window
from gateplan_service.nightly.sources import read_past

Curve = dict[str, Any]


class Refit(NamedTuple):
    curve: Curve | None = None
    """This run's, or else the last one that was fitted."""
    notes: tuple[str, ...] = ()
    failure: str | None = None


def refit(job: NightlyJob, now: datetime, last_curve: Curve | None) -> Refit:
    """A failure is reported and not raised: a plan by an older curve is worth more than none."""
    if job.history is None:
        return Refit()
    try:
        fit = gateplan.fit_delays(read_past(job.history, Window(now - timedelta(days=job.history_days), now)))
    except (RunFailed, InvalidInput) as error:
        cause = error.problems[0] if isinstance(error, InvalidInput) else error
        instead = "the last one that was fitted" if last_curve else "the job's own, or else the typical one,"
        return Refit(last_curve, failure=f"The delay curve was not refitted, so {instead} is used. {cause}")
    remarks = (f"History: {warning}" for warning in fit.warnings[-3:])
    return Refit(fit.to_dict(), (f"The delay curve rests on {fit.turns:,} turns.", *remarks))
