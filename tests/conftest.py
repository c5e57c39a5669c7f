import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# As pyproject.toml does for this process: a false bound fails the commands and workers that tests start.
os.environ["PYTHONWARNINGS"] = "error:A bound was above a valid plan"


@pytest.fixture(scope="session")
def shared():
    """The folder of real airport data, which is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "instances").is_dir():
        pytest.skip("the real airport data in ../shared is absent")
    return folder
