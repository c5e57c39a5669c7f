// Who is at the page, and whether the service answers.

import { Observable } from "./observable.js";

const KEY = "gateplan.key";
const ROLES = ["viewer", "planner", "admin"];

/** @type {Observable<Session>} */
export const session = new Observable(/** @type {Session} */ ({ me: null, keyQuestion: null, outage: null }));

export const apiKey = () => sessionStorage.getItem(KEY);
export const forgetKey = () => sessionStorage.removeItem(KEY);

/** @param {"planner" | "admin"} role */
export const actsAs = (role) => ROLES.indexOf(session.state.me?.role ?? "viewer") >= ROLES.indexOf(role);

/** @type {Promise<void> | null} */
let asking = null;

/** Calls that are refused at the same time share one question. @param {boolean} isRefused */
export function askForKey(isRefused) {
  asking ??= new Promise((resolve) => {
    /** @param {string} key */
    function answer(key) {
      sessionStorage.setItem(KEY, key);
      asking = null;
      session.set({ keyQuestion: null });
      resolve();
    }
    session.set({ keyQuestion: { isRefused, answer } });
  });
  return asking;
}
