"""How long a plan takes to draw and to open, and the board to answer a drag: python -m benchmarks.drawing."""

import argparse
import random
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from itertools import islice
from pathlib import Path

from playwright.sync_api import expect

import gateplan
from gateplan.formats.writing.gantt import render_html, render_svg
from tests.service.airport import Airport
from tests.service.harness import serve
from tests.service.web import browsers
from tests.service.web.board import Board, middle

SIZES = ((250, 30), (1000, 110), (2500, 280))
PAINTED = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
# By the browser's clock: from the next such event, until the frame after the one in which something matches.
STOPWATCH = """([kind, selector]) => { window.took = new Promise((done, fail) => addEventListener(kind, (event) => {
    setTimeout(fail, 30000, `Nothing came to match ${selector}`);
    const stop = () => done((performance.now() - event.timeStamp) / 1000);
    const look = () => requestAnimationFrame(document.querySelector(selector) ? stop : look);
    requestAnimationFrame(look);
}, { once: true, capture: true })) }"""


def seconds(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def in_browser(html: str, runs: int) -> list[str]:
    """The time to load and paint the page in a new tab, and to paint it again after zooming in."""
    with tempfile.TemporaryDirectory() as folder, browsers.launch() as browser:
        path = Path(folder, "plan.html")
        path.write_text(html, encoding="utf-8")

        def once() -> tuple[float, float]:
            with browser.new_page(**browsers.WALL) as page:
                opened = seconds(lambda: (page.goto(path.as_uri()), page.evaluate(PAINTED)))
                return opened, seconds(lambda: (page.keyboard.press("+"), page.evaluate(PAINTED)))

        samples = [once() for _ in range(runs)]
    return [f"{statistics.median(times):.2f} s" for times in zip(*samples, strict=True)]


def charts(runs: int) -> None:
    print(f"Synthetic days, median of {runs} runs. Target: 2,500 turns drawn in under 2 s.\n")
    print("| Turns | Gates | Draw SVG | Draw page | Page size | Open in Chromium | Zoom |")
    print("| ---: " * 7 + "|")
    for turns, gates in SIZES:
        document = gateplan.example_request(turns, gates) | {"preset": "classic", "solver": {"time_limit_seconds": 2}}
        request = gateplan.Request.from_dict(document)
        result = gateplan.solve(request).to_dict()
        drawings = [partial(render, request, result) for render in (render_svg, render_html)]
        times = [f"{statistics.median(seconds(draw) for _ in range(runs)):.2f} s" for draw in drawings]
        html = render_html(request, result)
        cells = [f"{turns:,}", str(gates), *times, f"{len(html.encode()) / 1e6:.1f} MB", *in_browser(html, runs)]
        print(f"| {' | '.join(cells)} |", flush=True)


def drag(board: Board, turn: str, rng: random.Random) -> tuple[float, float] | None:
    """To a gate in view, a taken one if there is any, so that others must move. None if the turn can go nowhere."""
    page, bar = board.page, board.bar(turn)
    bar.evaluate("(bar) => bar.scrollIntoView({ block: 'center', inline: 'center' })")
    page.wait_for_timeout(500)  # A planner looks at the last draft first.
    x, y = middle(bar)
    page.mouse.move(x, y)
    page.mouse.down()
    page.evaluate(STOPWATCH, ["pointermove", ".light"])
    page.mouse.move(x + 10, y)
    lit = page.evaluate("took")
    lights = page.locator(".light.taken, .light.free").evaluate_all(
        "(all) => all.map((one) => [one.matches('.taken'), one.dataset.light, one.getBoundingClientRect().y + 9])"
    )
    near = [(is_taken, rng.random(), gate, top) for is_taken, gate, top in lights if abs(top - y) < 300]
    if not near:
        page.mouse.up()
        return None
    *_, gate, top = max(near)
    page.mouse.move(x, top)
    page.evaluate(STOPWATCH, ["pointerup", f".line[aria-label='{gate}'] [data-turn='{turn}']"])
    page.mouse.up()
    return lit, page.evaluate("took")


def heard(board: Board, airport: Airport, turn: str) -> float:
    """From sending a cancellation, until the board has lost the turn. That includes the re-plan."""
    expect(board.bar(turn)).to_have_count(1)
    gone = partial(board.page.wait_for_function, "(turn) => !document.querySelector(`[data-turn='${turn}']`)", arg=turn)
    return seconds(lambda: (airport.send({"cancelled": [turn]}), gone()))


def boards(runs: int) -> None:
    print(f"The board, median and worst of {runs}. Targets at 1,000 turns: 0.15 s, 2 s and 2 s.\n")
    print("| Turns | Gates | Gates lit | Draft shown | Another's update shown | The same, under a draft |")
    print("| ---: " * 6 + "|")
    with tempfile.TemporaryDirectory() as folder, serve(Path(folder)) as api, browsers.launch() as browser:
        for turns, gates in SIZES[:2]:
            day = gateplan.example_request(turns, gates) | {"preset": "operations", "solver": {"time_limit_seconds": 2}}
            rng, schedule = random.Random(0), day.pop("turns")
            airport = Airport(api, f"DAY{turns}", day)
            airport.update({"turns": schedule})
            names = (turn["id"] for turn in rng.sample(schedule, turns))
            with browser.new_page(**browsers.WALL) as page:
                board = Board(page, api.url, airport.code).open()
                plain = [heard(board, airport, next(names)) for _ in range(runs)]
                drags = list(islice(filter(None, (drag(board, name, rng) for name in names)), runs))
                drafted = [heard(board, airport, next(names)) for _ in range(runs)]
            columns = (*zip(*drags, strict=True), plain, drafted)
            cells = [f"{statistics.median(times):.2f} s, {max(times):.2f} s" for times in columns]
            print(f"| {turns:,} | {gates} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--only", choices=("charts", "boards"))
    arguments = parser.parse_args()
    if browsers.PATHS["chromium"] is None:
        parser.exit(message="Left out: Chromium is not installed.\n")
    for part in (charts, boards):
        if arguments.only in (None, part.__name__):
            part(arguments.runs)
            print()


if __name__ == "__main__":
    main()
