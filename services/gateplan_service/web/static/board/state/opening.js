// The store of an airport or of a single day, from what the service has.

import { read } from "../../api.js";
import { session } from "../../session.js";
import { resume } from "./draft.js";
import { firstPlan } from "./following.js";
import { Store } from "./store.js";
import { keepTrying } from "./trials.js";
import { acknowledgedIn } from "./updates.js";

/** A planner's store outlasts a look at another page, with its zoom and selection. @type {Map<string, Store>} */
const stores = new Map();

/** @param {string} path @param {boolean} isWall @param {() => Promise<Store>} make */
async function open(path, isWall, make) {
  if (isWall) return make();
  const key = `${path} ${session.state.me?.name}`;
  let store = stores.get(key);
  if (!store) {
    store = await make();
    stores.set(key, store);
    keepTrying(store);
    resume(store);
  }
  return store;
}

/** For an airport that is gone. @param {Store} store */
export function forget(store) {
  for (const [key, known] of stores) if (known === store) stores.delete(key);
}

/** @param {string} code @param {boolean} isWall @param {AbortSignal} signal */
export async function openAirport(code, isWall, signal) {
  const path = `airports/${code}`;
  const listing = read("airports", signal);
  const opening = open(path, isWall, async () => {
    const parts = [read(path, signal), firstPlan(path, signal), read("delays/typical", signal)];
    const [airport, published, typical] = await Promise.all(parts);
    return new Store(path, { airport, airports: [], published, typical, isWall });
  });
  const [store, { airports }] = await Promise.all([opening, listing]);
  store.set({ airports });
  return store;
}

/** Its request stands in for an airport's set-up, and its plan for the published one. @param {Job} job @param {boolean} isWall @param {AbortSignal} signal */
export function openDay(job, isWall, signal) {
  const path = `plans/${job.id}`;
  return open(path, isWall, async () => {
    const [request, typical] = await Promise.all([read(`${path}/request`, signal), read("delays/typical", signal)]);
    const stamp = { version: 0, published_at: job.finished_at ?? job.created_at };
    const published = { ...stamp, request, result: job.result, problems: [], pins: [] };
    const store = new Store(path, { airport: request, airports: [], published, typical, isWall }, job);
    store.set({ acknowledgedHere: acknowledgedIn(job) });
    return store;
  });
}
