import os
import uuid
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from tests.service.airport import Airport
from tests.service.harness import serve
from tests.service.web import browsers
from tests.service.web.board import Board
from tests.service.web.days import SETUP, TURNS

# The first plan may have to compile the kernels, on a busy machine.
PATIENCE_MS = 1000 * int(os.environ.get("BROWSER_PATIENCE_SECONDS", 120))
ROLES = {"ada": "admin", "anna": "planner", "ben": "planner", "vera": "viewer"}


@pytest.fixture(scope="module")
def browser(request):
    """By module: while Playwright runs, its event loop keeps other tests from starting theirs."""
    name = getattr(request, "param", "chromium")
    if browsers.PATHS[name] is None:
        pytest.skip(f"{name.title()} is not installed")
    expect.set_options(timeout=PATIENCE_MS)
    with browsers.launch(name) as browser:
        yield browser


@pytest.fixture(scope="session")
def keyed_service(tmp_path_factory):
    named = ",".join(f"{name}:{role}:*:key-of-{name}" for name, role in ROLES.items())
    with serve(tmp_path_factory.mktemp("page"), api_keys="key-of-the-feed", named_keys=named) as api:
        api.plan(SETUP | {"turns": TURNS})  # Once it has planned, no test waits for the solver to load.
        yield api


@pytest.fixture
def service(browser, keyed_service):
    """Without an airport."""
    for airport in keyed_service.get("/v1/airports").json()["airports"]:
        keyed_service.call("DELETE", f"/v1/airports/{airport['code']}")
    return keyed_service


@pytest.fixture
def complaints():
    """What the browser reported. A test that provokes a refusal takes it out of this list."""
    return []


@pytest.fixture
def new_page(browser, complaints):
    """By default a laptop's window, far from the airports' time zones. Any console error fails the test."""

    def opened(**device):
        usual = {"viewport": {"width": 1366, "height": 768}, "timezone_id": "America/Los_Angeles"}
        context = contexts.enter_context(browser.new_context(**usual | device))
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        return page

    with ExitStack() as contexts:
        yield opened
    assert complaints == []


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture
def airport(service):
    made = Airport(service, uuid.uuid4().hex[:8], SETUP)
    made.update({"now": "2026-03-02T08:00", "turns": TURNS})
    return made


@pytest.fixture
def board_of(airport, new_page):
    def opened(name, tab="", **device):
        return Board(new_page(**device), airport.api.url, airport.code, f"key-of-{name}").open(tab)

    return opened


@pytest.fixture
def visitor(service, new_page):
    """Gives the hands of somebody who has opened that address."""

    def opened(name, address="", **device):
        board = Board(new_page(**device), service.url, "", f"key-of-{name}")
        board.page.goto(f"{service.url}/{address}")
        return board

    return opened
