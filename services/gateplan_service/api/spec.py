"""The OpenAPI spec and its browser.

Views read their own input, so that the library's validation and its messages are the only ones. `operation` says in
the spec what they read and answer.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from http import HTTPStatus
from importlib.metadata import version
from typing import Any, TypeVar, cast

from flask import Flask
from flask_smorest import Api, Blueprint
from flask_swagger_ui import get_swaggerui_blueprint
from marshmallow import Schema

from gateplan import example_request
from gateplan.validation import StrictSchema
from gateplan_service.api import problems
from gateplan_service.api.bodies import read_query
from gateplan_service.api.schemas import ProblemSchema
from gateplan_service.keys import Role

View = TypeVar("View", bound=Callable[..., Any])

JSON = "application/json"
FORM = "multipart/form-data"
BODY_ERRORS = (400, 413, 415, 429)


class _Api(Api):  # type: ignore[misc]
    ERROR_SCHEMA = ProblemSchema
    DEFAULT_ERROR_RESPONSE_NAME = None


def register(app: Flask, blueprints: Iterable[Blueprint], *, needs_keys: bool) -> None:
    app.config.update(
        API_TITLE="gateplan",
        API_VERSION=version("gateplan"),
        OPENAPI_VERSION="3.1.0",
        OPENAPI_URL_PREFIX="/",
        API_SPEC_OPTIONS={"info": {"description": "Plans which aircraft turn parks at which gate."}},
    )
    api = _Api(app, spec_kwargs={"security": [{"key": []}] if needs_keys else [{}, {"key": []}]})
    api.spec.components.security_scheme("key", {"type": "http", "scheme": "bearer"})
    for blueprint in blueprints:
        api.register_blueprint(blueprint)
    schemas = api.spec.components.schemas
    del schemas["PaginationMetadata"]  # flask-smorest's own, which no route uses.
    for schema in schemas.values():
        schema.pop("additionalProperties", None)  # Later versions may add to any answer.
    schemas["Request"]["examples"] = [example_request(turns=4, gates=2) | {"preset": "operations"}]
    schemas["Changes"]["examples"] = [{"solver": {"time_limit_seconds": 5}}]
    browser = {"app_name": "gateplan API", "validatorUrl": None, "layout": "BaseLayout"}
    app.register_blueprint(get_swaggerui_blueprint("/docs", "/openapi.json", browser))
    app.add_url_rule("/docs", "swagger_ui.show")


def operation(
    blueprint: Blueprint,
    route: str,
    answer: tuple[int, Mapping[str, Any]],
    errors: tuple[int, ...] = (),
    *,
    role: Role | None = None,
    query: type[Schema] | None = None,
    body: Mapping[str, Any] | None = None,
    **more: Any,
) -> Callable[[View], View]:
    """Route a view. `route` is a method and a rule; the answer's content and `body` map media types to schemas.

    `role` is the least one that may call a route of /v1; see `access`.
    """
    method, rule = route.split()
    status, content = answer
    is_guarded = blueprint.url_prefix == "/v1"
    responses = {str(status): _response(status, content)} | {
        str(error): _response(error, {problems.MEDIA_TYPE: ProblemSchema} if error != HTTPStatus.NOT_MODIFIED else {})
        for error in sorted({*errors, *((401, 403, 422) if is_guarded else ())})
    }
    parameters = [*([{"in": "query", "schema": query}] if query else []), *more.pop("parameters", ())]
    doc = {"responses": responses, "parameters": parameters, **more}
    if role:
        doc["x-least-role"] = role
    else:
        doc["security"] = []
    if body:
        doc["requestBody"] = {"required": True, "content": _content(body)} | more.get("requestBody", {})

    def decorate(view: View) -> View:
        strict = _without_query(view) if is_guarded and not query else view
        documented = blueprint.doc(operationId=view.__name__, **doc)(strict)
        documented.least_role = role
        return cast(View, blueprint.route(rule, methods=[method])(documented))

    return decorate


def _without_query(view: Callable[..., Any]) -> Callable[..., Any]:
    """A view that reads no query would pass over a parameter that the client relies on."""

    @wraps(view)
    def strict(**arguments: str) -> Any:
        read_query(StrictSchema())
        return view(**arguments)

    return strict


def _response(status: int, content: Mapping[str, Any]) -> dict[str, Any]:
    header = {202: "Location", 429: "Retry-After", 503: "Retry-After"}.get(status)
    headers = {"headers": {header: {"schema": {"type": "string"}}}} if header else {}
    return {"description": HTTPStatus(status).phrase, "content": _content(content), **headers}


def _content(schemas: Mapping[str, Any]) -> dict[str, Any]:
    return {media_type: {"schema": schema} if schema else {} for media_type, schema in schemas.items()}
