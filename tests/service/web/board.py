"""A planner's hands on the board, for tests, benchmarks and screenshots."""

import json
from pathlib import Path

from playwright.sync_api import expect

from tests.paths import ROOT

AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"


def forgive(complaints, cause):
    """Chromium logs each failed request as an error, whatever the page makes of it."""
    complaints[:] = [text for text in complaints if cause not in text]


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


class Board:
    def __init__(self, page, url, code, key=None):
        self.page, self.address = page, f"{url}/#/airports/{code}"
        self.chart = page.get_by_role("application")
        self.draft = page.get_by_role("region", name="Your draft")
        self.attention = page.get_by_role("region", name="Needs attention")
        self.selection = page.get_by_role("region", name="Selection")
        self.dialog = page.get_by_role("dialog")
        self.map = page.get_by_role("region", name="Map", exact=True)
        self.said = page.locator(".said")
        if key:
            page.add_init_script(f"location.host && sessionStorage.setItem('gateplan.key', {json.dumps(key)})")

    def open(self, tab=""):
        self.page.goto(f"{self.address}/{tab}".rstrip("/"))
        expect(self.page.locator(".live-board")).to_be_visible()
        return self

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def press(self, name):
        self.button(name).click()

    def go(self, tab):
        self.page.get_by_role("navigation", name="Airport").get_by_role("link", name=tab).click()

    def row(self, gate):
        return self.chart.locator(f".line[aria-label={json.dumps(gate)}]")

    def bar(self, turn, gate=None):
        return (self.row(gate) if gate else self.chart).locator(f".stay[data-turn={json.dumps(turn)}]")

    def light(self, gate):
        return self.chart.locator(f"[data-light={json.dumps(gate)}]")

    def shows(self, **gates):
        for turn, gate in gates.items():
            expect(self.bar(turn, gate)).to_have_count(1)

    def hold(self, turn, over):
        """Drags it over that gate, and does not let go."""
        self.bar(turn).hover()
        x, y = middle(self.bar(turn))
        self.page.mouse.down()
        self.page.mouse.move(x + 8, y)
        expect(self.light(over)).to_be_attached()
        self.page.mouse.move(x, middle(self.row(over))[1], steps=3)

    def drag(self, turn, gate):
        self.hold(turn, gate)
        self.page.mouse.up()

    def move(self, turn, gate):
        self.drag(turn, gate)
        self.shows(**{turn: gate})

    def spot(self, stand):
        return self.map.locator(f"[data-spot={json.dumps(stand)}]")

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def picker(self, name):
        return self.page.get_by_role("combobox", name=name, exact=True)

    def choose(self, *paths, **texts):
        """Files, and tables by their names."""
        files = {path.name: path.read_bytes() for path in map(Path, paths)}
        files |= {name if "." in name else f"{name}.csv": text.encode() for name, text in texts.items()}
        chosen = [{"name": name, "mimeType": "text/plain", "buffer": data} for name, data in files.items()]
        self.page.get_by_label("Choose files").set_input_files(chosen)

    def fits(self):
        return self.page.evaluate("document.documentElement.scrollWidth <= document.documentElement.clientWidth")

    def serious_faults(self):
        """By axe-core's rule, the first places where the page breaks it."""
        self.page.evaluate(f"() => {{ if (!window.axe) {{ {AXE.read_text()} }} }}")
        faults = self.page.evaluate("axe.run({resultTypes: ['violations'], preload: false})")["violations"]
        serious = (fault for fault in faults if fault["impact"] in ("serious", "critical"))
        return {one["id"]: [(node["html"], node["failureSummary"]) for node in one["nodes"][:3]] for one in serious}

    def publish(self, despite=None):
        """`despite` is what the page must warn of first."""
        self.press("Publish")
        if despite:
            expect(self.dialog).to_contain_text(despite)
            self.press("Publish anyway")
        expect(self.said).to_contain_text("Published as version")
        # That says that it is stored. A worker has yet to make it the plan.
        expect(self.page.locator(".draft-bar")).to_contain_text("Drag a turn to start a draft")
