"""/v1/seasons: a whole season, planned by all workers together."""

import json
from collections.abc import Sequence
from functools import partial
from typing import Any

from flask import request
from flask_smorest.fields import Upload
from marshmallow import fields

from gateplan import Problem, Request
from gateplan.formats import FILE_FORMATS, write
from gateplan.formats.reading import options_of
from gateplan.formats.writing.season import REPORT_FORMATS, write_report
from gateplan.model import for_a_season
from gateplan.schemas import SeasonSchema
from gateplan.seasons import Scenario, Works, check_season, read_scenarios
from gateplan.validation import RequestSchema, load_request
from gateplan_service.api.bodies import read_json
from gateplan_service.api.context import context
from gateplan_service.api.spec import FORM, JSON
from gateplan_service.api.studies import Download, study_routes
from gateplan_service.api.uploads import UploadSchema, about, read_form, reading_of
from gateplan_service.store import Submission


class SeasonUploadSchema(UploadSchema):
    scenario = fields.List(Upload(), **about("A re-plan's changes in JSON, or a schedule to add. Repeatable."))
    close = fields.String(**about("Gates or zones, as in A1,A2. The report has what closing them costs in each week."))
    close_days = fields.Integer(**about("How long that closure lasts. Default: 7."))
    close_from = fields.Date(**about("The first day on which it may begin, and its weekday."))


@for_a_season()
def _read() -> Submission:
    if request.mimetype != FORM:
        season = Request.from_dict(read_json(f"{JSON} or {FORM}"))
        return Submission.of(season, _document(season, [], None, ()))
    form, problems = read_form(SeasonUploadSchema())
    if "close" not in form:
        problems += [Problem((key,), "It needs close.") for key in ("close_days", "close_from") if key in form]
    reading = reading_of(form, problems)
    scenarios = read_scenarios(form.get("scenario", ()), reading.request, options_of(form))
    works = Works.of(form["close"], form.get("close_days"), form.get("close_from")) if "close" in form else None
    document = _document(reading.request, scenarios, works, reading.warnings)
    return Submission.of(reading.request, document, form["file"][0].name, reading.notes, reading.warnings)


def _document(
    season: Request, scenarios: list[Scenario], works: Works | None, warnings: Sequence[str]
) -> dict[str, Any]:
    """As worker/seasons.py takes it."""
    check_season(season, scenarios, works)
    return {
        "request": season.to_dict(),
        "scenarios": [vars(scenario) for scenario in scenarios],
        "works": works and works.to_dict(),
        "warnings": warnings,
    }


def _result(job_id: str) -> dict[str, Any]:
    return context().jobs.result(job_id) or {}


def _report(format: str, job_id: str) -> bytes:
    return write_report(format, _result(job_id))


@for_a_season()
def _plan(format: str, job_id: str) -> bytes:
    jobs = context().jobs
    result = _result(job_id) | jobs.detail(job_id)
    if format == "json":  # It needs no request, which is slow to load.
        return json.dumps(result).encode()
    return write(format, load_request(jobs.request_document(job_id)["request"]), result)


_DOWNLOADS = {
    **{f"report.{one}": Download(FILE_FORMATS[one].media_type, partial(_report, one)) for one in REPORT_FORMATS},
    **{
        f"plan.{one}": Download(FILE_FORMATS[one].media_type, partial(_plan, one))
        for one in ("json", "csv", "tows.csv")
    },
}
_BODY = {JSON: RequestSchema, FORM: SeasonUploadSchema}
blueprint = study_routes("season", "Jobs that plan a whole season", _BODY, _read, SeasonSchema, _DOWNLOADS)
