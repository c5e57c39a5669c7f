"""How long a plan takes to draw, and to open in Chromium: python -m benchmarks.drawing [--runs N]."""

import argparse
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from playwright.sync_api import sync_playwright

import gateplan
from gateplan.formats.writing.gantt import render_html, render_svg

SIZES = ((250, 30), (1000, 110), (2500, 280))
NO_OUTSIDE_CALLS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]
PAINTED = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def seconds(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def in_browser(html: str, runs: int) -> list[str]:
    """The time to load and paint the page in a new tab, and to paint it again after zooming in."""
    if (chromium := shutil.which("chromium")) is None:
        return ["no Chromium"] * 2
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder, "plan.html")
        path.write_text(html, encoding="utf-8")
        browser = playwright.chromium.launch(executable_path=chromium, args=NO_OUTSIDE_CALLS)

        def once() -> tuple[float, float]:
            with browser.new_page(viewport={"width": 1920, "height": 1080}) as page:
                opened = seconds(lambda: (page.goto(path.as_uri()), page.evaluate(PAINTED)))
                return opened, seconds(lambda: (page.keyboard.press("+"), page.evaluate(PAINTED)))

        samples = [once() for _ in range(runs)]
        browser.close()
    return [f"{statistics.median(times):.2f} s" for times in zip(*samples, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    runs = parser.parse_args().runs
    print(f"Synthetic days, median of {runs} runs. Target: 2,500 turns drawn in under 2 s.\n")
    print("| Turns | Gates | Draw SVG | Draw page | Page size | Open in Chromium | Zoom |")
    print("| ---: " * 7 + "|")
    for turns, gates in SIZES:
        document = gateplan.example_request(turns, gates) | {"solver": {"time_limit_seconds": 2}}
        request = gateplan.Request.from_dict(document)
        result = gateplan.solve(request).to_dict()
        drawings = [partial(render, request, result) for render in (render_svg, render_html)]
        times = [f"{statistics.median(seconds(draw) for _ in range(runs)):.2f} s" for draw in drawings]
        html = render_html(request, result)
        cells = [f"{turns:,}", str(gates), *times, f"{len(html.encode()) / 1e6:.1f} MB", *in_browser(html, runs)]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
