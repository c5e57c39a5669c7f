"""The request of one run: the turns in the window, starting from the last good plan."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

import gateplan
from gateplan import Alert, InvalidInput, Problem, Request
from gateplan.formats import Reading
from gateplan.formats.reading import finish_keeping_rows, with_like
from gateplan.model import MAX_TEXT_LENGTH
from gateplan.validation import load_request, overlaid
from gateplan_service.nightly.checks import quoted, refuse_mostly_bad, within
from gateplan_service.nightly.errors import RunFailed
from gateplan_service.nightly.job import NightlyJob, Window
from gateplan_service.nightly.last_plan import Kept, last_turns, missed_by_the_source, start_from
from gateplan_service.nightly.refitting import Refit
from gateplan_service.nightly.sources import read_source

_NO_REFIT = Refit()


def prepare(job: NightlyJob, now: datetime, last_plan: Sequence[Kept], delays: Refit = _NO_REFIT) -> Reading:
    """Raises RunFailed for whatever must not replace the last plan. `skipped` has all bad rows, also those kept."""
    try:
        return _prepare(job, now, last_plan, delays)
    except InvalidInput as error:
        raise RunFailed(f"The source cannot be planned. {quoted(error.problems)}") from None


def _prepare(job: NightlyJob, now: datetime, last_plan: Sequence[Kept], delays: Refit) -> Reading:
    window = job.window(now)
    source = replace(job.source, options=replace(job.source.options, now=now))
    draft, options = read_source(source, window, job.request.get("rules", {}))
    reading, of_kept_rows = finish_keeping_rows(draft, options, last_turns(last_plan))
    refuse_mostly_bad(job, reading, of_kept_rows)
    reading = with_like(reading, options)

    request, of_missed_rows = _with_missed_turns(reading.request, last_plan, window)
    request = _with_settings(within(window, request, job), job, delays)
    request = gateplan.replan(*start_from(last_plan, request))

    # Each step above drops the alerts of the one before, as a re-plan does.
    alerts = (
        *_bad_row_alerts(reading, of_kept_rows, request),
        *of_missed_rows,
        *reading.request.alerts,
        *request.alerts,
    )
    return replace(
        reading,
        request=replace(request, alerts=tuple(dict.fromkeys(alerts))),
        warnings=(*filter(None, [delays.failure]), *reading.warnings),
        notes=(*reading.notes, *delays.notes),
        skipped=(*reading.skipped, *of_kept_rows),
    )


def _with_missed_turns(request: Request, last_plan: Sequence[Kept], window: Window) -> tuple[Request, list[Alert]]:
    missed = missed_by_the_source(last_plan, request, window.start)
    if not missed:
        return request, []
    document = request.to_dict()
    document["turns"] += [turn for turn, _ in missed]
    return load_request(document, replanning=True), [alert for _, alert in missed]


def _with_settings(request: Request, job: NightlyJob, delays: Refit) -> Request:
    """The preset, the rules file and the job's rules went in when the source was read."""
    document = overlaid(replace(request, timezone=job.cron.zone.key).to_dict(), {**job.request, "rules": None})
    if delays.curve or delays.failure:
        document["rules"]["delays"] = delays.curve or document["rules"].get("delays", "typical")
    return load_request(document, replanning=True)


def _bad_row_alerts(reading: Reading, of_kept_rows: Sequence[Problem], request: Request) -> Iterator[Alert]:
    planned = {turn.id for turn in request.turns}
    # A row that repeats a turn's id is no further flight.
    read = {turn.id for turn in reading.request.turns}
    lost = [problem for problem in reading.skipped if problem.path[:1] != ("gates",) and problem.id not in read]
    if lost:
        message = f"Rows that cannot be read at all have no stand and no row in the plan. {quoted(lost)}"
        yield Alert("row_left_out", "critical", message[:MAX_TEXT_LENGTH])
    for problem in of_kept_rows:
        if problem.id in planned:
            yield Alert("bad_row", "warning", str(problem)[:MAX_TEXT_LENGTH], (problem.id,))
