// Keeps the published plan and the time up to date.

import { pause, read, serviceTime } from "../../api.js";

/** A plan that the clock renews keeps its version, so it is only seen when the wait runs out. */
const WAIT_SECONDS = 20;
const TICK_SECONDS = 5;

/** Runs until the signal, or until the airport is refused. @param {Desk} desk @param {AbortSignal} signal */
export async function follow(desk, signal) {
  const timer = setInterval(() => desk.set({ now: serviceTime() }), 1000 * TICK_SECONDS);
  try {
    for (;;) {
      // A browser has few connections to a host, and a hidden tab should not hold one.
      if (document.hidden) await new Promise((go) => document.addEventListener("visibilitychange", go, { once: true }));
      const { version } = desk.state.published;
      await awaitVersion(desk, version + 1, signal);
      if (desk.state.published.version === version) await pause(1, signal); // The service may have no room to wait.
    }
  } finally {
    clearInterval(timer);
  }
}

/** Takes the plan once it includes that update, or else as it is after a while. @param {Desk} desk @param {number} version @param {AbortSignal} [signal] */
export async function awaitVersion(desk, version, signal) {
  /** @type {Published} */
  const published = await read(`${desk.path}/plan?version=${version}&wait=${WAIT_SECONDS}`, signal);
  const known = desk.state.published;
  if (published.version > known.version || Date.parse(published.published_at) > Date.parse(known.published_at)) {
    desk.set({ published });
  }
  desk.set({ airport: await read(desk.path, signal) });
}
