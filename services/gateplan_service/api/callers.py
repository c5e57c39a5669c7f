"""/v1/me: what a key may do, so that a page can leave out the controls that would be refused."""

from dataclasses import asdict

from flask import Response, jsonify
from flask_smorest import Blueprint

from gateplan_service.api.access import caller
from gateplan_service.api.schemas import CallerSchema
from gateplan_service.api.spec import JSON, operation

blueprint = Blueprint("callers", __name__, url_prefix="/v1", description="Keys and roles")


@operation(blueprint, "GET /me", (200, {JSON: CallerSchema}), role="viewer")
def get_caller() -> Response:
    """Get the name, the role and the airports of the key that is sent"""
    return jsonify(asdict(caller()))
