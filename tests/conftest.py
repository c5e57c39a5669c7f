import os

import pytest
from hypothesis import HealthCheck, settings

from tests.paths import ROOT

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# As pyproject.toml does for this process: a false bound fails the commands and workers that tests start.
os.environ["PYTHONWARNINGS"] = "error:A bound was above a valid plan"

NO_SHARED_DATA = "the real airport data in ../shared is absent"

# These take longest. With `--dist loadfile` a file stays on one worker, so one that began late would end alone.
FIRST_FILES = (
    "tests/service/api/test_spec.py",
    "tests/solver/search/test_properties.py",
    "tests/service/web/",
    "tests/service/worker/",
    "tests/service/store/test_upgrade.py",
)


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """Then come the files that start servers or have slow tests. The quick ones even out the workers at the end."""
    with_slow_tests = {item.path for item in items if item.get_closest_marker("slow")}

    def rank(item):
        place = next((place for place, start in enumerate(FIRST_FILES) if item.nodeid.startswith(start)), None)
        is_quick = item.nodeid.startswith(("tests/solver/", "tests/cases/")) and item.path not in with_slow_tests
        return len(FIRST_FILES) + is_quick if place is None else place

    items.sort(key=rank)


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail a test that skips, unless it lacks ../shared")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return failed_if_skipped((yield), item.config)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return failed_if_skipped((yield), collector.config)


def failed_if_skipped(report, config):
    if report.skipped and config.getoption("no_skips") and NO_SHARED_DATA not in str(report.longrepr):
        report.outcome, report.longrepr = "failed", f"No test may skip here: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def shared():
    """The folder of real airport data, which is not part of the project."""
    folder = ROOT.parent / "shared"
    if not (folder / "instances").is_dir():
        pytest.skip(NO_SHARED_DATA)
    return folder
