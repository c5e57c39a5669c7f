// The planner's own steps, with undo and redo. They are kept in this browser, by plan and name, and its tabs share them.

import { same } from "../../same.js";
import { session } from "../../session.js";

/** @typedef {Pick<State, "edits" | "undone">} Draft */

/** @param {Store} store */
const keyOf = (store) => `gateplan.draft.${JSON.stringify([location.pathname, store.code, session.state.me?.name])}`;

/** What each store last read or wrote there. @type {WeakMap<Store, string | null>} */
const lastStored = new WeakMap();

/** Takes over what another tab has stored. @param {Store} store */
function load(store) {
  try {
    const text = localStorage.getItem(keyOf(store));
    if (text === lastStored.get(store)) return;
    lastStored.set(store, text);
    const { edits = [], undone = [] } = JSON.parse(text ?? "{}");
    store.set({ edits: [...edits], undone: [...undone] });
  } catch (error) {
    store.set({ failure: { heading: "The stored draft could not be read", error: /** @type {Error} */ (error) } });
  }
}

/** @param {Store} store */
export function resume(store) {
  addEventListener("storage", ({ key }) => key === keyOf(store) && load(store));
  load(store);
}

/** The change is made to the draft as it is stored now, so that no other tab's step is lost. @param {Store} store @param {string} said @param {(draft: Draft) => Draft} change */
function revise(store, said, change) {
  load(store);
  const { edits, undone } = change(store.state);
  store.set({ edits, undone, said, dragged: null, failure: null, showsPublished: false });
  try {
    const text = edits.length || undone.length ? JSON.stringify({ edits, undone }) : null;
    if (text) localStorage.setItem(keyOf(store), text);
    else localStorage.removeItem(keyOf(store));
    lastStored.set(store, text);
  } catch (error) {
    store.set({ failure: { heading: "The draft will not survive a reload", error: /** @type {Error} */ (error) } });
  }
}

/** @param {Edit[]} edits @param {Edit} edit */
function without(edits, edit) {
  const index = edits.findLastIndex((other) => same(other, edit));
  return index < 0 ? edits : edits.toSpliced(index, 1);
}

/** @param {Store} store @param {Edit} edit */
export const add = (store, edit) =>
  revise(store, `${edit.label}.`, ({ edits }) => ({ edits: [...edits, edit], undone: [] }));

/** @param {Store} store */
export function undo(store) {
  const last = store.state.edits.at(-1);
  if (last) takeBack(store, last);
}

/** Any one step. Redo brings it back. @param {Store} store @param {Edit} edit */
export const takeBack = (store, edit) =>
  revise(store, `Undone: ${edit.label}.`, ({ edits, undone }) => ({
    edits: without(edits, edit),
    undone: [...undone, edit],
  }));

/** @param {Store} store */
export function redo(store) {
  const next = store.state.undone.at(-1);
  if (next)
    revise(store, `Redone: ${next.label}.`, ({ edits, undone }) => ({
      edits: [...edits, next],
      undone: without(undone, next),
    }));
}

/** @param {Store} store */
export const discard = (store) =>
  revise(store, "The draft is discarded. Redo brings its steps back.", ({ edits, undone }) => ({
    edits: [],
    undone: [...undone, ...edits.toReversed()],
  }));

/** Ends the draft that was published. What has been added or undone since then stays. @param {Store} store @param {Draft} published @param {string} said */
export const conclude = (store, published, said) =>
  revise(store, said, ({ edits, undone }) => ({
    edits: published.edits.reduce(without, edits),
    undone: published.undone.reduce(without, undone),
  }));
