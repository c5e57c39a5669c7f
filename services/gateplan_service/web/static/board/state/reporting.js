// Saying what has happened. A report is a fact, so it needs no draft and counts at once.

import { Problem, serviceTime } from "../../api.js";
import { iso } from "../../clock.js";
import { isPresent, turnsOf } from "../turns.js";
import { add } from "./draft.js";
import { reveal, selectedStay } from "./selecting.js";
import { send } from "./updates.js";

/** @typedef {{ id: string, fields: Partial<Turn>, label: string }} Report */

/** The time that a report gets. @param {Store} store */
export const stampOf = (store) => (store.followsClock ? 1000 * Math.floor(serviceTime() / 1000) : store.now);

/** @param {Store} store @param {PlannedTurn} turn @param {string} stand @returns {Report} */
export function onBlock(store, { id }, stand, time = stampOf(store)) {
  const fields = { actual_arrival: iso(time), actual_gate: stand };
  return { id, fields, label: `${id} is on block at ${stand}, ${store.clock.time(time)}` };
}

/** @param {Store} store @param {PlannedTurn} turn @returns {Report} */
export function offBlock(store, { id }, time = stampOf(store)) {
  return { id, fields: { actual_departure: iso(time) }, label: `${id} is off block, ${store.clock.time(time)}` };
}

/** @param {Store} store @param {PlannedTurn} turn @param {string | null} stand @returns {Report} */
export function tow(store, turn, stand, time = stampOf(store)) {
  const fields = {
    actual_gate: turn.actual_gate ?? turn.stays[0].gate ?? undefined,
    actual_tows: [...towsSoFar(turn, time), { time: iso(time), gate: stand }],
  };
  return { id: turn.id, fields, label: `${turn.id} is towed to ${stand ?? "the apron"}, ${store.clock.time(time)}` };
}

/** Until something is reported of a turn, its planned tows go by the clock. @param {PlannedTurn} turn @param {number} now */
function towsSoFar({ actual_arrival: came, actual_gate: stand, actual_tows: reported = [], stays }, now) {
  if (came || stand || reported.length) return reported;
  return stays
    .filter(({ index, start }) => index && start <= now)
    .map(({ start, gate }) => ({ time: iso(start), gate }));
}

/** A single day has no published plan, and a turn that the draft adds is not in it yet. @param {Store} store @param {{ id: string }[]} turns */
export const needsTheDraft = ({ job, state }, turns) =>
  Boolean(job) || turns.some(({ id }) => !turnsOf(state.published).has(id));

/** @param {Store} store @param {Report[]} reports */
export async function report(store, reports, asDraft = needsTheDraft(store, reports)) {
  if (asDraft) {
    for (const one of reports) add(store, { kind: "turn", ...one });
    return;
  }
  store.set({ isSending: true, failure: null });
  try {
    const version = await send(store, { turns: reports.map(({ id, fields }) => ({ id, ...fields })) });
    const ids = reports.map(({ id }) => id);
    const errors = store.state.published.problems.filter(
      (one) => one.version === version && ids.includes(one.id ?? ""),
    );
    if (errors.length) throw new Problem({ title: "It was left out", errors });
    followAircraft(store, ids);
    store.set({ said: `Reported: ${reports.map(({ label }) => label).join("; ")}.` });
  } finally {
    store.set({ isSending: false });
  }
}

/** The selection goes along with a tow. @param {Store} store @param {string[]} ids */
function followAircraft(store, ids) {
  const turn = selectedStay(store)?.turn;
  const stay = turn && ids.includes(turn.id) && turn.stays.find((one) => isPresent(one, store.present));
  if (stay) reveal(store, stay, false);
}

/** For a button. A report that fails can be sent again with the time that it had. @param {Store} store @param {Report[]} reports */
export async function reportAtOnce(store, reports) {
  try {
    await report(store, reports);
  } catch (error) {
    const remedy = { label: "Send it again", act: () => reportAtOnce(store, reports) };
    store.set({ failure: { heading: "The report did not go through", error: /** @type {Error} */ (error), remedy } });
  }
}
