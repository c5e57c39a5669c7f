"""The Flask application."""

from flask import Flask, Response, request

from gateplan_service import web
from gateplan_service.api import access, bodies, callers, monitoring, problems, seasons, simulations, spec, suggestions
from gateplan_service.api.airports import board, published, versions
from gateplan_service.api.airports import routes as airports
from gateplan_service.api.context import Context
from gateplan_service.api.plans import checks, drafts
from gateplan_service.api.plans import routes as plans

# The spec's browser has a script and styles inline. Downloads are files, which nothing may run from this origin.
_BROWSER_POLICY = "default-src 'self' 'unsafe-inline' data: blob:; frame-ancestors 'none'"
_DATA_POLICY = "default-src 'none'; frame-ancestors 'none'"


def create_app(context: Context) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.extensions["gateplan"] = context
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.url_map.merge_slashes = False
    documented = (
        plans.blueprint,
        drafts.blueprint,
        airports.blueprint,
        published.blueprint,
        versions.blueprint,
        board.blueprint,
        checks.blueprint,
        seasons.blueprint,
        simulations.blueprint,
        suggestions.blueprint,
        callers.blueprint,
        monitoring.blueprint,
    )
    spec.register(app, documented, needs_keys=bool(context.settings.callers))
    app.register_blueprint(web.blueprint)
    problems.register(app)
    app.before_request(monitoring.start_clock)
    app.before_request(access.guard)
    app.after_request(monitoring.account)
    app.after_request(_add_safety_headers)
    app.teardown_request(bodies.end_turn)
    return app


def _add_safety_headers(response: Response) -> Response:
    policy = _BROWSER_POLICY if request.blueprint == "swagger_ui" else _DATA_POLICY
    response.headers.setdefault("Content-Security-Policy", policy)
    response.headers.setdefault("X-Content-Type-Options", "nosniff")
    response.headers.setdefault("Cache-Control", "no-store")
    return response
