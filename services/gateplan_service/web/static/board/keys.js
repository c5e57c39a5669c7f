// The keyboard: moving about the chart, carrying a stay, and the shortcuts of the whole board.

import { redo, undo } from "./state/draft.js";
import { aim, drop, pickUp, putBack } from "./state/holding.js";
import { picked, selectedStay } from "./state/selecting.js";

/** @type {Record<string, number>} */
const DOWN = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 };
/** @type {Record<string, number>} */
const ALONG = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };

/** @template T @param {T[]} items @param {number} index */
const nearest = (items, index) => items[Math.max(0, Math.min(items.length - 1, index))];

/** @param {Desk} desk @param {Row[]} rows @param {KeyboardEvent} event */
export function onChartKey(desk, rows, event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const isTaken = desk.state.held ? carry(desk, rows, desk.state.held, event) : roam(desk, rows, event.key);
  if (isTaken) event.preventDefault();
}

/** With Shift, only free gates are stopped at. @param {Desk} desk @param {Row[]} rows @param {Held} held @param {KeyboardEvent} event */
function carry(desk, rows, { target, choices }, { key, shiftKey }) {
  if (key === "Enter" || key === " ") {
    drop(desk);
    return true;
  }
  const gates = rows
    .flatMap(({ gate }) => gate?.id ?? [])
    .filter((gate) => !shiftKey || gate === target || choices?.get(gate)?.verdict === "free");
  const step = DOWN[key] ?? (key === "Home" || key === "End" ? ALONG[key] : 0);
  if (!step) return false;
  aim(desk, nearest(gates, (target === null ? gates.length : gates.indexOf(target)) + step) ?? null);
  desk.set({ wanted: { what: "selected" } });
  return true;
}

/** @param {Desk} desk @param {Row[]} all @param {string} key */
function roam(desk, all, key) {
  const [rows, stay, { selected }] = [all.filter((row) => !row.isHeading), selectedStay(desk), desk.state];
  if (key === " " && stay && desk.canEdit) {
    pickUp(desk, stay);
    return true;
  }
  if (!rows.length || !(key in DOWN || key in ALONG)) return false;
  /** @param {Row} row */
  const isHere = (row) => (stay ? row.bars.some((bar) => bar.stay === stay) : row.gate?.id === selected?.gate);
  const index = selected ? Math.max(0, rows.findIndex(isHere)) : 0;
  const row = nearest(rows, index + (DOWN[key] ?? 0));
  const stays = row.bars.map((bar) => bar.stay);
  const time = stay ? (stay.start + stay.end) / 2 : desk.now;
  /** @param {Stay} one */
  const distance = (one) => Math.max(one.start - time, time - one.end);
  const closest = stays.toSorted((a, b) => distance(a) - distance(b))[0];
  /** The row's gate comes before its first stay. @type {Stay | undefined} */
  let next = stay || !row.gate ? closest : undefined;
  if (key === "ArrowRight" && !stay) next = closest;
  else if (key in ALONG) next = nearest([undefined, ...stays], (stay ? stays.indexOf(stay) + 1 : 0) + ALONG[key]);
  const found = next ? picked(next) : row.gate && { gate: row.gate.id };
  if (found) desk.set({ selected: found, wanted: { what: "selected", focus: true } });
  return true;
}

/** @param {Desk} desk @param {number} factor */
export const zoomBy = (desk, factor) => desk.set({ zoom: Math.min(40, Math.max(2, desk.state.zoom) * factor) });

/** @param {Desk} desk @param {KeyboardEvent} event */
export function onShortcut(desk, event) {
  const { key, ctrlKey, metaKey, shiftKey, altKey, target } = event;
  if (altKey || (target instanceof Element && target.closest("input, textarea, select, dialog"))) return;
  const canUndo = desk.isPlanner && !desk.state.isPublishing && !desk.state.earlier;
  /** @type {Record<string, false | (() => void)>} */
  const actions =
    ctrlKey || metaKey
      ? { z: canUndo && (() => (shiftKey ? redo(desk) : undo(desk))), y: canUndo && (() => redo(desk)) }
      : {
          escape: () => (desk.state.held ? putBack(desk) : desk.set({ selected: null, failure: null })),
          "/": () => document.getElementById("seek")?.focus(),
          "+": () => zoomBy(desk, 1.4),
          "-": () => zoomBy(desk, 1 / 1.4),
          0: () => desk.set({ zoom: 0 }),
        };
  const action = actions[key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}
