// The keyboard: moving about the chart, carrying a stay, and the shortcuts of the whole board.

import { same } from "../same.js";
import { redo, undo } from "./state/draft.js";
import { aim, drop, pickUp, putBack } from "./state/drag.js";
import { picked, selectedStay } from "./state/selecting.js";

/** @type {Record<string, number>} */
const DOWN = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 };
/** @type {Record<string, number>} */
const ALONG = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };

/** @template T @param {T[]} items @param {number} index */
const nearest = (items, index) => items[Math.max(0, Math.min(items.length - 1, index))];

/** @param {Store} store @param {Row[]} rows @param {KeyboardEvent} event */
export function onChartKey(store, rows, event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const isTaken = store.state.dragged ? carry(store, rows, store.state.dragged, event) : roam(store, rows, event.key);
  if (isTaken) event.preventDefault();
}

/** With Shift, only free gates are stopped at. @param {Store} store @param {Row[]} rows @param {Dragged} dragged @param {KeyboardEvent} event */
function carry(store, rows, { target, choices }, { key, shiftKey }) {
  if (key === "Enter" || key === " ") {
    drop(store);
    return true;
  }
  const gates = rows
    .flatMap(({ gate }) => gate?.id ?? [])
    .filter((gate) => !shiftKey || gate === target || choices?.get(gate)?.verdict === "free");
  const step = DOWN[key] ?? (key === "Home" || key === "End" ? ALONG[key] : 0);
  if (!step) return false;
  aim(store, nearest(gates, (target === null ? gates.length : gates.indexOf(target)) + step) ?? null);
  store.set({ wanted: { what: "selected" } });
  return true;
}

/** @param {Row} row @returns {Picked | undefined} */
const placeOf = ({ gate, facility, key }) => (gate ? { gate: gate.id } : facility && { facility: key });

/** @param {Store} store @param {Row[]} all @param {string} key */
function roam(store, all, key) {
  const [rows, stay, { selected }] = [
    all.filter((row) => row.gate || row.facility || row.bars.length),
    selectedStay(store),
    store.state,
  ];
  if (key === " " && stay && store.canEdit) {
    pickUp(store, stay);
    return true;
  }
  if (!rows.length || !(key in DOWN || key in ALONG)) return false;
  /** @param {Row} row */
  const isHere = (row) => (stay ? row.bars.some((bar) => bar.stay === stay) : same(placeOf(row), selected));
  const index = selected ? Math.max(0, rows.findIndex(isHere)) : 0;
  const row = nearest(rows, index + (DOWN[key] ?? 0));
  const stays = row.bars.map((bar) => bar.stay);
  const time = stay ? (stay.start + stay.end) / 2 : store.now;
  /** @param {Stay} one */
  const distance = (one) => Math.max(one.start - time, time - one.end);
  const closest = stays.toSorted((a, b) => distance(a) - distance(b))[0];
  /** The row's gate comes before its first stay. @type {Stay | undefined} */
  let next = stay || !row.gate ? closest : undefined;
  if (key === "ArrowRight" && !stay) next = closest;
  else if (key in ALONG) next = nearest([undefined, ...stays], (stay ? stays.indexOf(stay) + 1 : 0) + ALONG[key]);
  const found = next ? picked(next) : placeOf(row);
  if (found) store.set({ selected: found, wanted: { what: "selected", focus: true } });
  return true;
}

/** @param {Store} store @param {number} factor */
export const zoomBy = (store, factor) => store.set({ zoom: Math.min(40, Math.max(2, store.state.zoom) * factor) });

/** @param {Store} store @param {KeyboardEvent} event */
export function onShortcut(store, event) {
  const { key, ctrlKey, metaKey, shiftKey, altKey, target } = event;
  if (altKey || (target instanceof Element && target.closest("input, textarea, select, dialog"))) return;
  const canUndo = store.isPlanner && !store.state.isPublishing && !store.state.earlier;
  /** @type {Record<string, false | (() => void)>} */
  const actions =
    ctrlKey || metaKey
      ? { z: canUndo && (() => (shiftKey ? redo(store) : undo(store))), y: canUndo && (() => redo(store)) }
      : {
          escape: () => (store.state.dragged ? putBack(store) : store.set({ selected: null, failure: null })),
          m: () => store.set({ showsMap: !store.state.showsMap }),
          "/": () => document.getElementById("seek")?.focus(),
          "+": () => zoomBy(store, 1.4),
          "-": () => zoomBy(store, 1 / 1.4),
          0: () => store.set({ zoom: 0 }),
        };
  const action = actions[key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}
