"""Starts the system's Chromium or Firefox, for any test or benchmark."""

import os
import shutil
import sys
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

_PROGRAMS = {"chromium": ("chromium", "chromium-browser", "google-chrome"), "firefox": ("firefox-esr", "firefox")}
PATHS = {name: next(filter(None, map(shutil.which, programs)), None) for name, programs in _PROGRAMS.items()}
NO_OUTSIDE_CALLS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
DESKTOP = {"viewport": {"width": 1600, "height": 900}}
WALL = {"viewport": {"width": 1920, "height": 1080}}
PHONE = {"viewport": {"width": 375, "height": 740}, "has_touch": True, "is_mobile": True}


@contextmanager
def launch(name="chromium"):
    with sync_playwright() as playwright:
        if name == "chromium":
            browser = playwright.chromium.launch(executable_path=PATHS[name], args=NO_OUTSIDE_CALLS)
        else:
            this_python_first = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
            env = os.environ | {"FIREFOX": PATHS[name], "PATH": this_python_first}
            starter = Path(__file__).with_name("firefox.py")
            browser = playwright.firefox.launch(channel="moz-firefox", executable_path=starter, env=env)
        yield browser
        browser.close()
