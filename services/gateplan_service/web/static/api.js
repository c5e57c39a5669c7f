// The public API, with its key. Addresses are relative, so the page also works under a path of a proxy.

import { element, find } from "./dom.js";

const KEY = "gateplan.key";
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

export const hasKey = () => sessionStorage.getItem(KEY) !== null;
export const forgetKey = () => sessionStorage.removeItem(KEY);

let skew = 0;
/** The time by the service's clock, where this computer's is off. */
export const serviceTime = () => Date.now() + skew;

/** @type {Promise<void> | null} */
let asking = null;

/** Calls that are refused at the same time share one question. @param {boolean} refused */
function askForKey(refused) {
  const dialog = find(document, "dialog#key-dialog");
  const form = find(dialog, "form");
  asking ??= new Promise((resolve) => {
    form.reset();
    find(form, ".fault").textContent = refused ? "The service did not accept that key." : "";
    form.onsubmit = (/** @type {Event} */ event) => {
      event.preventDefault();
      sessionStorage.setItem(KEY, find(form, "input").value.trim());
      find(document, "#forget-key").hidden = false;
      asking = null;
      dialog.close();
      resolve();
    };
    // Nothing on the page works without a key, so Escape does not dismiss the question.
    dialog.onclose = () => asking && !dialog.open && dialog.showModal();
    dialog.showModal();
  });
  return asking;
}

/**
 * A body is FormData, or else is sent as JSON.
 * @param {string} path
 * @param {{ method?: string, body?: any, as?: "json" | "text" | "blob", signal?: AbortSignal }} options
 * @returns {Promise<any>}
 */
export async function call(path, { method = "GET", body, as = "json", signal } = {}) {
  const key = sessionStorage.getItem(KEY);
  const isJson = body !== undefined && !(body instanceof FormData);
  const headers = {
    ...(key && { Authorization: `Bearer ${key}` }),
    ...(isJson && { "Content-Type": "application/json" }),
  };
  let response;
  try {
    response = await fetch(`v1/${path}`, { method, headers, signal, body: isJson ? JSON.stringify(body) : body });
    const ahead = Date.parse(response.headers.get("Date") ?? "") - Date.now();
    skew = Math.abs(ahead) > LEAST_SKEW_MS ? ahead : 0;
    if (response.ok) return await response[as]();
  } catch {
    signal?.throwIfAborted();
    throw new Problem({ title: "No answer", detail: "The service does not answer." });
  }
  if (response.status === 401) {
    if (key === sessionStorage.getItem(KEY)) await askForKey(key !== null);
    return call(path, { method, body, as, signal });
  }
  const problem = await response.json().catch(() => ({}));
  throw new Problem({ title: `The service answered ${response.status}`, ...problem, status: response.status });
}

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
  const offline = find(document, "#offline");
  try {
    for (;;) {
      try {
        return await call(path, { signal, as });
      } catch (error) {
        if (!(error instanceof Problem && error.isPassing)) throw error;
        Object.assign(offline, { hidden: false, textContent: `${error.message} Trying again…` });
        await pause(RETRY_SECONDS, signal);
      }
    }
  } finally {
    offline.hidden = true;
  }
}

/** Fetched rather than linked, since a link cannot carry the API key. @param {string} path @param {string} name */
export async function download(path, name) {
  const href = URL.createObjectURL(await call(path, { as: "blob" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Browsers refuse a file that was saved again after it was chosen, as mending a row does. @param {File} file */
export async function readable(file) {
  try {
    await file.slice(0, 1).arrayBuffer();
    return file;
  } catch {
    const detail = "It has changed since you chose it, or it is a folder. Choose the file again.";
    throw new Problem({ title: `${file.name} cannot be read`, detail });
  }
}
