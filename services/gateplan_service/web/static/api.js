// The public API, with its key. Addresses are relative, so the page also works under a path of a proxy.

import { apiKey, askForKey, session } from "./session.js";

/** How long the service is asked to hold a request that waits for news. */
export const WAIT_SECONDS = 20;
const READING_SECONDS = WAIT_SECONDS + 8;
const TRANSFER_SECONDS = 300;
const RETRY_SECONDS = 2;
const LEAST_SKEW_MS = 30_000;

/** An RFC 9457 problem document. Status 0 means that there was no answer. */
export class Problem extends Error {
  /** @param {{ status?: number, title: string, detail?: string, errors?: Fault[] }} problem */
  constructor({ status = 0, title, detail, errors = [] }) {
    super(detail ?? title);
    this.status = status;
    this.title = title;
    this.errors = errors;
  }

  get isPassing() {
    return [0, 429, 502, 503, 504].includes(this.status);
  }
}

let skew = 0;
/** The time by the service's clock, where this computer's is off. */
export const serviceTime = () => Date.now() + skew;

/** @typedef {{ method?: string, body?: any, as?: "json" | "text" | "blob", signal?: AbortSignal }} Call */

/** A body is FormData, or else is sent as JSON. Gives null for an answer without a body. @param {string} path @param {Call} options @returns {Promise<any>} */
export async function call(path, options = {}) {
  const key = apiKey();
  const { status, content } = await exchange(path, key, options);
  if (status < 400) return content;
  if (status === 401) {
    if (key === apiKey()) await askForKey(key !== null);
    if (path !== "me") await identify();
    return call(path, options);
  }
  if (status === 403 && path !== "me") await identify(); // The key may have been given another role.
  throw new Problem({ title: `The service answered ${status}`, ...content, status });
}

/** @param {string} path @param {unknown} [body] @param {AbortSignal} [signal] */
export const post = (path, body, signal) => call(path, { method: "POST", body, signal });

/** @param {string} path @param {string | null} key @param {Call} options */
async function exchange(path, key, { method = "GET", body, as = "json", signal }) {
  const isJson = body !== undefined && !(body instanceof FormData);
  const headers = {
    ...(key && { Authorization: `Bearer ${key}` }),
    ...(isJson && { "Content-Type": "application/json" }),
  };
  // A connection may go silent without closing, and `fetch` would wait for good.
  const patience = new AbortController();
  const seconds = method === "GET" && as === "json" ? READING_SECONDS : TRANSFER_SECONDS;
  const timer = setTimeout(() => patience.abort(), 1000 * seconds);
  const either = signal ? AbortSignal.any([signal, patience.signal]) : patience.signal;
  try {
    const request = { method, headers, signal: either, body: isJson ? JSON.stringify(body) : body };
    const response = await fetch(`v1/${path}`, request);
    const ahead = Date.parse(response.headers.get("Date") ?? "") - Date.now();
    skew = Math.abs(ahead) > LEAST_SKEW_MS ? ahead : 0;
    const { status, ok } = response;
    if (status === 204 || status === 304) return { status, content: null };
    return { status, content: ok ? await response[as]() : await response.json().catch(() => ({})) };
  } catch {
    signal?.throwIfAborted();
    throw new Problem({ title: "No answer", detail: "The service does not answer." });
  } finally {
    clearTimeout(timer);
  }
}

/** Learns whose key it is, so that only the controls of that role are offered. @param {AbortSignal} [signal] */
export const identify = async (signal) => session.set({ me: await read("me", signal) });

/** @param {number} seconds @param {AbortSignal} [signal] */
export async function pause(seconds, signal) {
  await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
  signal?.throwIfAborted();
}

/**
 * Reads patiently: while the service is away it says so and tries again, until `signal` ends the view.
 * @param {string} path @param {AbortSignal} [signal] @param {"json" | "text"} as
 */
export async function read(path, signal, as = "json") {
  for (;;) {
    const since = session.state.outage?.since ?? serviceTime();
    try {
      const answer = await call(path, { signal, as });
      if (session.state.outage) session.set({ outage: null });
      return answer;
    } catch (error) {
      const isPassing = error instanceof Problem && error.isPassing;
      if (error instanceof Problem) session.set({ outage: isPassing ? { message: error.message, since } : null });
      if (!isPassing) throw error;
      await pause(RETRY_SECONDS, signal);
    }
  }
}

/** The cursor of the page after this one, if there is one. @param {{ next: string | null }} page */
export const cursorAfter = ({ next }) => next && new URL(next, location.href).searchParams.get("cursor");

/** Fetched rather than linked, since a link cannot carry the API key. @param {string} path @param {string} name */
export async function download(path, name) {
  const href = URL.createObjectURL(await call(path, { as: "blob" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
