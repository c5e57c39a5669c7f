// Zoom, search, selection and keys for a chart that is already drawn. Nothing here draws or knows the service.

const ZOOM_STEP = 1.5;
const LABELS_FIT = 0.7; // Shares of the chart's own width: below the first labels get small, below the second useless.
const LABELS_HELP = 0.4;
const SMALLEST_SCALE = 0.7;
const DRAG_PIXELS = 5;
const DESIGN_FONT_SIZE = 14;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const box = (element) => (element.querySelector(".bar, rect") ?? element).getBoundingClientRect();
const share = (element, attribute) => parseFloat(element.getAttribute(attribute)) / 100;
const middle = (element) => box(element).x + box(element).width / 2;

/** Places across the chart are percentages, so zooming only sets a width. */
class Zoom {
  constructor(article) {
    this.article = article;
    this.scroller = article.querySelector(".scroller");
    this.sheet = article.querySelector(".sheet");
    this.corner = article.querySelector(".corner");
    this.axis = article.querySelector(".axis");
    this.names = article.querySelector(".names");
    this.plot = article.querySelector(".plot");
    this.natural = this.plot.width.baseVal.value;
    this.chosen = null; // A width, or null while it follows the window.
    this.firstDay = this.corner.textContent;
    this.dates = [...this.axis.querySelectorAll(".date")].sort((a, b) => share(a, "x") - share(b, "x"));
    this.bars = [...this.plot.querySelectorAll(".bar")].map((bar) => {
      const label = bar.parentNode.querySelector(".label");
      const [start, pixels] = [share(bar, "x"), label.viewBox.baseVal.width];
      return { start, end: start + share(bar, "width"), pixels, text: label.lastElementChild, shift: 0 };
    });
    this.scroller.addEventListener("scroll", () => this.followLeftEdge());
    new ResizeObserver(() => article.isConnected && this.resize()).observe(this.scroller);
  }

  resize() {
    const byFont = parseFloat(getComputedStyle(this.article).fontSize) / DESIGN_FONT_SIZE;
    const byRoom = Math.min(
      (this.scroller.offsetHeight - 2) / (this.plot.height.baseVal.value + this.axis.height.baseVal.value),
      this.scroller.offsetWidth / (this.natural + this.names.width.baseVal.value),
    );
    const fillsWall = this.article.matches(".on-wall") && byRoom >= SMALLEST_SCALE * byFont;
    this.scale = fillsWall ? Math.min(byRoom, 2 * byFont) : byFont;
    this.article.style.setProperty("--scale", this.scale);
    this.fitting = Math.floor(this.scroller.clientWidth / this.scale - this.names.width.baseVal.value);
    this.setWidth(this.chosen ?? (this.fitting >= LABELS_FIT * this.natural ? this.fitting : this.natural));
  }

  /** Keeps in place the time under `anchor`, which is an x in the window. */
  change(how, anchor = (this.names.getBoundingClientRect().right + this.scroller.getBoundingClientRect().right) / 2) {
    const before = this.plot.getBoundingClientRect();
    this.chosen = { in: this.width * ZOOM_STEP, out: this.width / ZOOM_STEP, fit: 0 }[how];
    this.setWidth(this.chosen);
    const after = this.plot.getBoundingClientRect();
    this.scroller.scrollLeft += after.x + ((anchor - before.x) / before.width) * after.width - anchor;
  }

  setWidth(wanted) {
    this.width = Math.max(this.fitting, Math.min(wanted, this.natural * this.sheet.dataset.maxZoom), 100);
    for (const part of [this.axis, this.plot]) part.setAttribute("width", this.width);
    for (const level of this.sheet.querySelectorAll("[data-from-width]")) {
      level.setAttribute("display", level.dataset.fromWidth <= this.width ? "inline" : "none");
    }
    this.sheet.classList.toggle("tighter", this.width < LABELS_FIT * this.natural);
    this.sheet.classList.toggle("overview", this.width < LABELS_HELP * this.natural);
    this.followLeftEdge();
  }

  /** What has scrolled out to the left is still named: the day in the corner, and a long stay on its bar. */
  followLeftEdge() {
    const left = this.scroller.scrollLeft / this.scale / this.width;
    this.corner.textContent = this.dates.findLast((date) => share(date, "x") < left)?.textContent ?? this.firstDay;
    for (const bar of this.bars) {
      const [hidden, showing] = [(left - bar.start) * this.width, (bar.end - left) * this.width];
      const shift = hidden > 0 && showing > bar.pixels ? hidden : 0;
      if (shift !== bar.shift) bar.text.setAttribute("transform", `translate(${shift})`);
      bar.shift = shift;
    }
  }

  jump(y) {
    this.scroller.scrollTop = y * this.scale;
    this.scroller.closest(".board").scrollIntoView({ block: "nearest" });
  }

  /** Scrolls to an element unless it is in view, clear of the axis and the names. */
  reveal(element) {
    const [item, frame, corner] = [box(element), this.scroller.getBoundingClientRect(), box(this.corner)];
    const [right, bottom] = [frame.x + this.scroller.clientWidth, frame.y + this.scroller.clientHeight];
    if (item.top < corner.bottom || item.bottom > bottom)
      this.scroller.scrollTop += item.y - (corner.bottom + bottom) / 2;
    if (element.matches(".turn") && (item.left < corner.right || item.left + 60 > right)) {
      this.scroller.scrollLeft += item.left - corner.right - (right - corner.right) / 4;
    }
    if (box(element).top < 0 || box(element).bottom > innerHeight - 100) {
      this.scroller.closest(".board").scrollIntoView({ block: "nearest" });
    }
  }
}

/** The one selected turn or gate. */
class Selection {
  constructor(article, zoom) {
    this.article = article;
    this.zoom = zoom;
    this.item = null;
    const gates = new Map([...article.querySelectorAll(".gate")].map((gate) => [gate.dataset.gate, gate]));
    this.rows = [...article.querySelectorAll(".row")].map((row) =>
      [gates.get(row.dataset.row), ...row.querySelectorAll(".turn")].filter(Boolean),
    );
  }

  set(item) {
    this.item?.classList.remove("selected");
    this.item = item;
    item?.classList.add("selected");
    const { turn } = item?.dataset ?? {};
    for (const other of this.article.querySelectorAll(".related")) other.classList.remove("related");
    for (const other of this.article.querySelectorAll(`[data-turn="${turn}"], [data-tow="${turn}"]`)) {
      if (other !== item) other.classList.add("related");
    }
    const [heading, facts, ...more] = item?.querySelector("title").textContent.split("\n") ?? [];
    const part = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
    const parts = item ? [part("b", heading), part("span", facts), part("p", more.join(" "))] : [];
    this.article.querySelector(".facts").replaceChildren(...parts);
  }

  show(item) {
    this.set(item);
    this.zoom.reveal(item);
  }

  move(down, across) {
    if (!this.item) return this.show(this.rows[0][0]);
    const from = this.rows.findIndex((row) => row.includes(this.item));
    const row = this.rows[clamp(from + down, 0, this.rows.length - 1)];
    if (!down) return this.show(row[clamp(row.indexOf(this.item) + across, 0, row.length - 1)]);
    const turns = row.filter((item) => item.matches(".turn"));
    if (this.item.matches(".gate") || !turns.length) return this.show(row[0]);
    const x = middle(this.item);
    const distance = (turn) => Math.max(box(turn).left - x, x - box(turn).right);
    return this.show(turns.reduce((best, turn) => (distance(turn) < distance(best) ? turn : best)));
  }
}

function connectSearch(article, selection) {
  const [input, filter, found, sheet] = [".find", ".filter", ".found", ".sheet"].map((s) => article.querySelector(s));
  const plain = (text) => text.toLowerCase().replace(/\s/g, "");
  const items = selection.rows.flat().map((item) => [item, plain(item.querySelector(".id, .name").textContent)]);
  const isNamed = (item, name, wanted) => name.includes(wanted) || plain(item.dataset.names ?? "").includes(wanted);
  let matches = [];

  function go(index) {
    selection.show(matches[index]);
    found.value =
      matches.length > 1 ? `${index + 1} of ${matches.length} · Enter for the next` : "1 found · ↓ to the chart";
  }

  function search() {
    const wanted = plain(input.value);
    const active = Boolean(wanted) || filter.value !== "turn";
    const kind = filter.value === "turn" ? ".turn, .gate" : `.${filter.value}`;
    const hits = items.filter(([item, name]) => active && isNamed(item, name, wanted) && item.matches(kind));
    for (const item of matches) item.classList.remove("match");
    matches = hits.sort((a, b) => Number(b[1] === wanted) - Number(a[1] === wanted)).map(([item]) => item);
    for (const item of matches) item.classList.add("match");
    sheet.classList.toggle("filtered", active && !matches[0]?.matches(".gate"));
    found.value = active ? "Nothing found" : "";
    if (matches.length) go(0);
    else if (active) selection.set(null);
  }

  input.addEventListener("keydown", (event) => {
    if (event.key !== "ArrowDown") return;
    event.preventDefault();
    selection.zoom.scroller.focus({ preventScroll: true });
  });
  for (const control of [input, filter]) {
    control.addEventListener("input", search);
    control.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !matches.length) return;
      event.preventDefault();
      go((matches.indexOf(selection.item) + (event.shiftKey ? matches.length - 1 : 1)) % matches.length);
    });
  }
}

/** A mouse drags the chart about. The capture keeps the end of a drag from counting as a click on a bar. */
function connectDragging({ scroller, plot }) {
  let start = null;
  plot.addEventListener("pointerdown", ({ pointerType, x, y }) => {
    start = pointerType === "mouse" ? { x, y, left: scroller.scrollLeft, top: scroller.scrollTop } : null;
  });
  scroller.addEventListener("pointerup", () => (start = null));
  scroller.addEventListener("pointermove", ({ buttons, pointerId, x, y }) => {
    if (buttons !== 1) start = null;
    if (!start || Math.hypot(x - start.x, y - start.y) < DRAG_PIXELS) return;
    scroller.setPointerCapture(pointerId);
    scroller.scrollTo(start.left + start.x - x, start.top + start.y - y);
  });
}

function connectKeys(article, zoom, selection, setWall) {
  const moves = {
    ArrowLeft: [0, -1],
    ArrowRight: [0, 1],
    ArrowUp: [-1, 0],
    ArrowDown: [1, 0],
    PageUp: [-15, 0],
    PageDown: [15, 0],
    Home: [0, -Infinity],
    End: [0, Infinity],
  };
  const zooms = { "+": "in", "=": "in", "-": "out", 0: "fit" };

  function actionFor({ key, target }) {
    if (target === zoom.scroller && key in moves) return () => selection.move(...moves[key]);
    if (key in zooms)
      return () => zoom.change(zooms[key], selection.item?.matches(".turn") ? box(selection.item).x : undefined);
    if (key === "/") return () => article.querySelector(".find").focus();
    if (key === "Escape") return () => (selection.item ? selection.set(null) : setWall(false));
    return null;
  }

  document.addEventListener("keydown", function onKey(event) {
    if (!article.isConnected) return document.removeEventListener("keydown", onKey);
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.target instanceof Element && event.target.closest("input, select, textarea, dialog")) return;
    const action = actionFor(event);
    if (action) event.preventDefault();
    action?.();
  });
}

/** Call it once, with `article.plan` in the document. */
export function mountPlan(article) {
  for (const part of article.querySelectorAll(".toolbar, .jumps, .inspector")) part.hidden = false;
  const zoom = new Zoom(article);
  const selection = new Selection(article, zoom);
  const wall = article.querySelector(".wall");

  function setWall(on) {
    wall.setAttribute("aria-pressed", article.classList.toggle("on-wall", on));
    zoom.chosen = null;
    zoom.resize();
  }

  zoom.resize();
  connectSearch(article, selection);
  connectDragging(zoom);
  connectKeys(article, zoom, selection, setWall);
  wall.addEventListener("click", () => setWall(!article.matches(".on-wall")));
  zoom.sheet.addEventListener("click", (event) => selection.set(event.target.closest(".turn, .gate")));
  article.addEventListener("click", (event) => {
    const { zoom: how, jump, showTurn } = event.target.dataset;
    if (how) zoom.change(how);
    if (jump) zoom.jump(jump);
    if (!showTurn) return;
    selection.show(article.querySelector(`[data-turn="${showTurn}"]:is([data-stay="0"], :not([data-stay]))`));
    zoom.scroller.focus({ preventScroll: true });
  });
}
