// Keeps the published plan and the time up to date. The service sends only what has changed.

import { pause, read, serviceTime, WAIT_SECONDS } from "../../api.js";

const TICK_SECONDS = 5;
/** If these members of a request change, so has the set-up. */
const OF_THE_SETUP = ["gates", "facilities", "rules", "weights", "preset", "timezone", "airport"];

/** @typedef {{ revision: string, is_whole: boolean, plan: any, removed: string[] }} News */

/** Runs until the signal, or until the airport is refused. @param {Store} store @param {AbortSignal} signal */
export async function follow(store, signal) {
  const tick = () => store.set({ now: serviceTime() });
  const timer = setInterval(tick, 1000 * TICK_SECONDS);
  let setupReadAt = Date.now();
  tick();
  try {
    for (;;) {
      // A browser has few connections to a host, and a hidden tab should not hold one.
      if (document.hidden) await new Promise((go) => document.addEventListener("visibilitychange", go, { once: true }));
      const news = await catchUp(store, {}, signal);
      const hasNewSetup = news && (news.is_whole || OF_THE_SETUP.some((name) => name in (news.plan.request ?? {})));
      if (hasNewSetup || Date.now() - setupReadAt >= 1000 * WAIT_SECONDS) {
        store.set({ airport: await read(store.path, signal) });
        setupReadAt = Date.now();
      }
      if (!news) await pause(1, signal); // The service may have had no room to wait.
    }
  } finally {
    clearInterval(timer);
  }
}

/** Takes the plan once it includes that update. @param {Store} store @param {number} version */
export async function awaitVersion(store, version) {
  if (store.state.published.version < version) await catchUp(store, { version: `${version}` });
  store.set({ airport: await read(store.path) });
}

/** @param {string} path @param {AbortSignal} signal @returns {Promise<Published>} */
export async function firstPlan(path, signal) {
  const { plan, revision } = await read(`${path}/changes`, signal);
  return { ...plan, revision };
}

/** Null if nothing has changed after a while. @param {Store} store @param {Record<string, string>} more @param {AbortSignal} [signal] @returns {Promise<News | null>} */
async function catchUp(store, more, signal) {
  const base = store.state.published;
  const query = new URLSearchParams({ since: base.revision ?? "", wait: `${WAIT_SECONDS}`, ...more });
  const news = await read(`${store.path}/changes?${query}`, signal);
  if (!news) return null;
  const [published, known] = [withNews(base, news), store.state.published];
  // Another request may have brought the same plan meanwhile, or a newer one.
  const isNewer =
    published.version > known.version || Date.parse(published.published_at) > Date.parse(known.published_at);
  if (known === base || isNewer) store.set({ published });
  return news;
}

/** @param {Published} base @param {News} news @returns {Published} */
function withNews(base, { revision, is_whole: isWhole, plan, removed }) {
  if (isWhole) return { ...plan, revision };

  /** @param {any} part @param {any} changes @param {string} list @param {string} key */
  function patched(part, changes, list, key) {
    if (!part || changes === null) return changes ?? null;
    const entries = new Map([...part[list], ...(changes?.[list] ?? [])].map((entry) => [entry[key], entry]));
    for (const id of removed) entries.delete(id);
    const members = Object.entries({ ...part, ...changes, [list]: [...entries.values()] });
    return Object.fromEntries(members.filter(([, value]) => value !== null));
  }

  const request = patched(base.request, plan.request, "turns", "id");
  const result = patched(base.result, plan.result, "assignments", "turn");
  return { ...base, ...plan, request, result, revision };
}
