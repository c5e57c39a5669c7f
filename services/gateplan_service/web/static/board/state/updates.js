// What goes straight to the published plan, without a draft.

import { post } from "../../api.js";
import { session } from "../../session.js";
import { add } from "./draft.js";
import { changesOf } from "./edits.js";
import { awaitVersion } from "./following.js";

/** Gives its version, once the plan includes it. @param {Store} store @param {Changes | FormData | object} body */
export async function send(store, body) {
  const { version } = await post(`${store.path}/updates`, body);
  await awaitVersion(store, version);
  return version;
}

/** As a step of the draft. An airport without turns has no plan to try it on, so there it counts at once. @param {Store} store @param {Edit} edit */
export async function propose(store, edit) {
  if (store.state.published.result) return add(store, edit);
  await send(store, changesOf({ ...store.state, edits: [edit] }) ?? {});
  store.set({ said: `${edit.label}.` });
}

/** @param {Job} job */
const keyOf = (job) => `gateplan.acknowledged.${job.id}`;

/** A single day's plan never changes, so what was seen of it is kept in this browser. @param {Job} job @returns {Acknowledgement[]} */
export const acknowledgedIn = (job) => JSON.parse(localStorage.getItem(keyOf(job)) ?? "[]");

/** @param {Store} store @param {import("../attention.js").Item[]} items */
export function acknowledge(store, items) {
  const { job } = store;
  const seen = items.map((item) => item.seen);
  return store.attempt("It could not be acknowledged", async () => {
    if (!job) return send(store, { acknowledged: seen, dismissed: items.flatMap(({ problem }) => problem?.key ?? []) });
    const acknowledged = [...acknowledgedIn(job), ...seen.map((one) => ({ ...one, by: session.state.me?.name }))];
    localStorage.setItem(keyOf(job), JSON.stringify(acknowledged));
    store.set({ acknowledgedHere: acknowledged });
  });
}
