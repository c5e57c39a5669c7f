"""Keys with a name, a role and airports."""

import re

import pytest

from gateplan import InvalidInput, Request
from gateplan_service.api.app import create_app
from gateplan_service.api.context import Context
from gateplan_service.keys import ROLES, Caller
from gateplan_service.settings import Settings
from gateplan_service.store import Submission
from tests.days import at, turn
from tests.service.harness import Cluster, eventually, small_day

PLAIN = "plain-key-of-a-safe-length"
NAMED = [f"{airport}-{role}:{role}:{airport}:{airport}-{role}" for airport in ("AMS", "RTM") for role in ROLES]
# What each route needs, stated apart from the code. All others only read, and are open to a viewer.
ABOVE_VIEWER = {
    "POST /v1/plans": "planner",
    "DELETE /v1/plans/<id>": "admin",
    "POST /v1/plans/<id>/cancel": "planner",
    "POST /v1/plans/<id>/replan": "planner",
    "POST /v1/plans/<id>/what-ifs": "planner",
    "POST /v1/plans/<id>/what-ifs/<what_if>/publish": "planner",
    "POST /v1/plans/<id>/selections": "viewer",
    "POST /v1/airports/<code>/restore/previews": "planner",
    "POST /v1/seasons": "planner",
    "DELETE /v1/seasons/<id>": "admin",
    "POST /v1/seasons/<id>/cancel": "planner",
    "POST /v1/simulations": "planner",
    "DELETE /v1/simulations/<id>": "admin",
    "POST /v1/simulations/<id>/cancel": "planner",
    "POST /v1/suggestions": "planner",
    "DELETE /v1/suggestions/<id>": "admin",
    "POST /v1/suggestions/<id>/cancel": "planner",
    "PUT /v1/airports/<code>": "admin",
    "DELETE /v1/airports/<code>": "admin",
    "POST /v1/airports/<code>/updates": "planner",
    "POST /v1/airports/<code>/restore": "planner",
    "POST /v1/airports/<code>/what-ifs": "planner",
    "POST /v1/airports/<code>/what-ifs/<id>/publish": "planner",
    "POST /v1/airports/<code>/previews": "planner",
    "POST /v1/airports/<code>/selections": "viewer",
}
FLOWN = turn("T", "08:00", "09:00", actual_arrival=at("08:00"), actual_departure=at("09:00"))
BODIES = {
    "POST /v1/plans": small_day(airport="AMS"),
    "POST /v1/seasons": small_day(airport="AMS"),
    "POST /v1/simulations": {"airport": "AMS", "turns": [FLOWN], "gates": [{"id": "A"}]},
    "POST /v1/suggestions": {"airport": "AMS"},
}
# Each with one of its files.
STUDIES = {"seasons": "plan.csv", "simulations": "report.html", "suggestions": "suggestions.json"}
ONLY_COMPUTE = {f"POST /v1/{name}" for name in ("checks", "explanations", "replays", "delays", "previews")}
ROUTES = sorted(
    f"{method} {rule.rule}"
    for rule in create_app(Context(Settings())).url_map.iter_rules()
    for method in rule.methods - {"HEAD", "OPTIONS"}
    if rule.rule.startswith("/v1")
)


def holding(key, **more):
    return {"Authorization": key and f"Bearer {key}", **more}


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    """Without a worker, so its jobs stay queued."""
    named = ", ".join([*NAMED, "both:viewer:AMS+RTM:both"])
    with Cluster(tmp_path_factory.mktemp("roles"), api_keys=PLAIN, named_keys=named) as cluster:
        api = cluster.start_api()
        api.jobs = cluster.jobs
        yield api


def submit_study(api, kind):
    if kind != "suggestions":
        return api.post(f"/v1/{kind}", json=BODIES[f"POST /v1/{kind}"]).json()["id"]
    # The route needs a plan, which no worker makes here.
    return api.jobs.submit_study("suggestion", Submission.of(Request.from_dict(small_day(airport="AMS")), {})).id


@pytest.mark.parametrize("route", ROUTES)
def test_every_route_with_every_role_and_a_key_for_another_airport(api, route):
    method, rule = route.split()
    assert method == "GET" or route in ABOVE_VIEWER or route in ONLY_COMPUTE, "Say which role this route needs."
    least = ROLES.index(ABOVE_VIEWER.get(route, "viewer"))

    def call(key):
        assert api.call("PUT", "/v1/airports/AMS", json={"gates": [{"id": "A"}]}).ok
        values = {"id": api.submit(small_day(airport="AMS")), "code": "AMS", "format": "csv"}
        values["what_if"] = values["id"]
        if (kind := rule.split("/")[2]) in STUDIES and "<id>" in rule:
            values |= {"id": submit_study(api, kind), "name": STUDIES[kind]}
        path = re.sub(r"<(?:\w+:)?(\w+)>", lambda name: values.get(name[1], "1"), rule)
        body = BODIES.get(route)
        return api.call(method, path, headers=holding(key), json=body)

    def is_refused(answer):
        return answer.status_code in (401, 403) or (answer.status_code == 404 and "no such job" in answer.text)

    is_of_an_airport = "<id>" in rule or "<code>" in rule or route in BODIES
    assert call(None).status_code == 401
    assert not is_refused(call(PLAIN))
    for rank, role in enumerate(ROLES):
        own, other = call(f"AMS-{role}"), call(f"RTM-{role}")
        assert max(own.status_code, other.status_code) < 500
        assert is_refused(own) == (rank < least), (role, own.text)
        assert is_refused(other) == (rank < least or is_of_an_airport), (role, other.text)
        assert is_refused(other) or "AMS" not in other.text


def test_a_route_that_names_no_role_is_open_to_nobody():
    app = create_app(Context(Settings(api_keys=(PLAIN,))))
    app.add_url_rule("/v1/forgotten", "forgotten", lambda: "secret")
    assert app.test_client().get("/v1/forgotten", headers=holding(PLAIN)).status_code == 403


def test_a_caller_is_told_who_they_are(api):
    assert api.get("/v1/me").json() == {"name": "admin", "role": "admin", "airports": None}
    both = api.get("/v1/me", headers=holding("both")).json()
    assert both == {"name": "both", "role": "viewer", "airports": ["AMS", "RTM"]}


def test_a_list_shows_only_the_keys_airports(api):
    ids = {airport: api.submit(small_day(airport=airport)) for airport in ("AMS", "RTM", "EIN", None)}

    def listed(key, path):
        page = api.get(path, headers=holding(key)).json()
        return [job["id"] for job in page["jobs"]], page["next"]

    first, following = listed("both", "/v1/plans?limit=1")
    assert first + listed("both", following)[0] == [ids["RTM"], ids["AMS"]]
    assert listed("RTM-admin", "/v1/plans?airport=AMS") == ([], None)
    assert listed(PLAIN, "/v1/plans?limit=4")[0] == list(ids.values())[::-1]


def test_another_airport_is_not_reached_through_a_body_or_a_query(api):
    own, other = (api.submit(small_day(airport=airport)) for airport in ("RTM", "AMS"))
    assert api.get(f"/v1/plans/{own}/comparison?to={other}", headers=holding("RTM-admin")).status_code == 404
    refused = api.post("/v1/plans", json=small_day(airport=None), headers=holding("RTM-admin"))
    assert (refused.status_code, "names no airport" in refused.text) == (403, True)


def test_each_name_has_its_own_idempotency_keys(api):
    def submit(key, airport):
        return api.submit(small_day(airport=airport), headers=holding(key, **{"Idempotency-Key": "1"}))

    ids = [submit("AMS-planner", "AMS"), submit("RTM-planner", "RTM"), submit(PLAIN, "EIN")]
    assert len(set(ids)) == 3
    assert submit("RTM-planner", "RTM") == ids[1]


def test_short_keys_are_warned_of_by_name(api):
    (warning,) = eventually(lambda: api.process.records("An API key is short enough to be guessed"), 30)
    assert set(warning["names"].split(", ")) == {"both", *(entry.split(":")[0] for entry in NAMED)}


def test_named_keys_are_read_as_people_write_them():
    given = {"GATEPLAN_NAMED_KEYS": "Anna B : Planner : AMS + Den Helder : a:b=,\n wall:viewer:*:c\n"}
    expected = {"a:b=": Caller("Anna B", "planner", ("AMS", "Den Helder")), "c": Caller("wall", "viewer")}
    assert Settings.from_environment(given).callers == expected


@pytest.mark.parametrize(
    "named",
    [" , ", "secret", "a:viewer:AMS,RTM:secret", "a:secret:AMS:k", "a:viewer::secret", "admin:viewer:*:secret",
     "a:viewer:*:secret,b:admin:*:secret", f"a:viewer:*:{PLAIN}"],
)  # fmt: skip
def test_a_wrong_named_key_is_refused_without_showing_it(named):
    with pytest.raises(InvalidInput, match="GATEPLAN_NAMED_KEYS") as caught:
        Settings.from_environment({"GATEPLAN_NAMED_KEYS": named, "GATEPLAN_API_KEYS": PLAIN})
    assert "secret" not in str(caught.value)
