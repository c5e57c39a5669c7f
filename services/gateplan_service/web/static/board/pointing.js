// Mouse and touch on the chart: dragging a stay to a gate, and drawing a closure over a period.

import { MINUTE } from "../clock.js";
import { heightOf } from "./layout.js";
import { aim, choicesFor, close, drop, pickUp, putBack } from "./state/drag.js";
import { picked } from "./state/selecting.js";

/** A mouse drags once it has moved so many pixels. A finger that moves as far before it has rested, scrolls. */
const SLACK = 6;
const REST_MS = 300;
const SNAP = 5 * MINUTE;
/** Within so many pixels of the chart's edge, a drag scrolls it. */
const EDGE = 36;

/** @typedef {{ rows: Row[], period: Period, scroller: HTMLElement, field: HTMLElement }} Surface */
/** @typedef {{ clientX: number, clientY: number }} Point */
/** @typedef {{ move: (point: Point) => void, end: () => void, cancel: () => void }} Drag */

/** @param {Surface} surface @param {Point} point */
export function locate({ rows, period, field, scroller }, { clientX, clientY }) {
  const [box, frame] = [field.getBoundingClientRect(), scroller.getBoundingClientRect()];
  const lane = ((clientY - box.top) / box.height) * heightOf(rows);
  const share = Math.min(1, Math.max(0, (clientX - box.left) / box.width));
  const isInside = frame.left <= clientX && clientX <= frame.right && frame.top <= clientY && clientY <= frame.bottom;
  const row = isInside ? rows.find(({ top, height }) => top <= lane && lane < top + height) : undefined;
  return { gate: row?.gate?.id ?? null, time: period.start + share * (period.end - period.start) };
}

/** A press on `stay`, or else on a gate's free time. @param {Store} store @param {() => Surface} surface @param {PointerEvent} press @param {Stay} [stay] */
export function onPress(store, surface, press, stay) {
  const { gate, time } = locate(surface(), press);
  if (press.button || !press.isPrimary || !store.canEdit || store.state.dragged) return;
  if (stay) choicesFor(store, stay.turn.id, stay.parts); // Asked now, the answer is there when the drag begins.
  if (stay) watch(press, surface().scroller, () => carry(store, surface, stay));
  else if (gate !== null) watch(press, surface().scroller, () => drawClosure(store, surface, gate, time));
}

/** @param {Store} store @param {() => Surface} surface @param {Stay} stay @returns {Drag} */
function carry(store, surface, stay) {
  store.set({ selected: picked(stay) });
  pickUp(store, stay);
  return {
    move: (point) => aim(store, locate(surface(), point).gate),
    end: () => drop(store),
    cancel: () => putBack(store),
  };
}

/** @param {Store} store @param {() => Surface} surface @param {string} gate @param {number} from @returns {Drag} */
function drawClosure(store, surface, gate, from) {
  let period = { start: 0, end: 0 };
  const cancel = () => store.set({ sketch: null });
  return {
    move(point) {
      const [start, end] = [from, locate(surface(), point).time]
        .map((time) => SNAP * Math.round(time / SNAP))
        .sort((a, b) => a - b);
      period = { start, end };
      store.set({ sketch: { gate, start, end, label: `Close ${store.clock.period(period)}` } });
    },
    end: () => (period.start < period.end ? close(store, gate, period) : cancel()),
    cancel,
  };
}

/** Tells a drag from a click and from scrolling, and runs it. @param {PointerEvent} press @param {HTMLElement} scroller @param {() => Drag} begin */
function watch(press, scroller, begin) {
  const over = new AbortController();
  const options = { signal: over.signal, capture: true };
  const isTouch = press.pointerType === "touch";
  /** @type {Drag | undefined} */
  let drag;
  let point = press;
  let hasMoved = false;

  function start() {
    if (over.signal.aborted) return;
    drag = begin();
    drag.move(point);
    requestAnimationFrame(creep);
  }

  function creep() {
    if (over.signal.aborted) return;
    const { top, bottom } = scroller.getBoundingClientRect();
    const above = Math.max(top, 0) + 2 * EDGE - point.clientY; // The axis covers the top.
    const below = point.clientY - (Math.min(bottom, innerHeight) - EDGE);
    const isOutward =
      (above > 0 && point.clientY < press.clientY) || (below > 0 && point.clientY > press.clientY + SLACK);
    if (hasMoved && isOutward) {
      scroller.scrollTop += (above > 0 ? -above : below) / 3;
      drag?.move(point);
    }
    requestAnimationFrame(creep);
  }

  /** @param {PointerEvent} event */
  function onMove(event) {
    if (event.pointerId !== press.pointerId) return;
    point = event;
    hasMoved ||= Math.hypot(point.clientX - press.clientX, point.clientY - press.clientY) > SLACK;
    if (drag) drag.move(point);
    else if (hasMoved && isTouch) over.abort();
    else if (hasMoved) start();
  }

  /** @param {"end" | "cancel"} how */
  function finish(how) {
    over.abort();
    if (!drag) return;
    drag[how]();
    // The browser ends a drag with a click, which would select something else.
    addEventListener("click", (click) => click.stopPropagation(), { capture: true, signal: AbortSignal.timeout(50) });
  }

  if (isTouch) setTimeout(start, REST_MS);
  addEventListener("pointermove", onMove, options);
  addEventListener("pointerup", () => finish("end"), options);
  addEventListener("pointercancel", () => finish("cancel"), options);
  addEventListener("keydown", ({ key }) => key === "Escape" && finish("cancel"), options);
  addEventListener("contextmenu", (event) => isTouch && event.preventDefault(), options);
  addEventListener("touchmove", (event) => drag && event.preventDefault(), { ...options, passive: false });
}
