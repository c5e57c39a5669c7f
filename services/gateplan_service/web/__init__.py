"""The page at `/`. It is static files that call the public API, so it holds no data and needs no key itself."""

from flask import Blueprint, Response, request

from gateplan.formats.writing.gantt import base_stylesheet

__all__ = ["blueprint"]

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types report"
)

blueprint = Blueprint("web", __name__, static_folder="static", static_url_path="/static/web")


@blueprint.get("/")
def page() -> Response:
    return blueprint.send_static_file("index.html")


@blueprint.get("/static/web/styles/base.css")
def base_style() -> Response:
    """The type and the colours of the saved pages. Browsers ask again each time, as they do for the other files."""
    response = Response(base_stylesheet(), mimetype="text/css", headers={"Cache-Control": "no-cache"})
    response.add_etag()
    response.make_conditional(request)
    return response


@blueprint.after_request
def restrict(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = _POLICY
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "no-referrer"
    return response
