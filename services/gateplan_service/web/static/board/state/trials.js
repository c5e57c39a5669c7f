// Plans the draft as a what-if, again whenever it or the published plan changes, and publishes it.

import { call, Problem, pause, read } from "../../api.js";
import { count } from "../../wording.js";
import { differences } from "../visits.js";
import { keep } from "./draft.js";
import { changesOf } from "./edits.js";
import { awaitVersion } from "./following.js";

const RETRY_SECONDS = 3;
/** Undo and redo show the very plans that were seen before, at once. */
const MOST_KEPT = 20;

/** One trial runs at a time, and the next takes all that came meanwhile. @param {Desk} desk */
export function keepTrying(desk) {
  /** @type {Trial[]} */
  let kept = [];
  /** @type {{ changes: string, base: Published } | null} */
  let last = null;

  async function catchUp() {
    const { published: base, isTrying, isPublishing } = desk.state;
    if (isTrying || isPublishing || !desk.isPlanner) return;
    const changes = JSON.stringify(changesOf(desk.state));
    if (changes === last?.changes && base === last.base) return;
    last = { changes, base };
    kept = kept.filter((trial) => trial.base === base).slice(-MOST_KEPT);
    const known = kept.find((trial) => trial.changes === changes);
    if (known || changes === "null") return desk.set({ trial: known ?? null, refusal: null, sketch: null });
    desk.set({ isTrying: true });
    try {
      const trial = await planned(desk, changes, base);
      kept.push(trial);
      desk.set({ trial, refusal: null, sketch: null, isTrying: false });
    } catch (error) {
      if (error instanceof Problem && error.isPassing) setTimeout(again, 1000 * RETRY_SECONDS);
      // An older trial would hide what others have published since.
      const trial = desk.state.trial?.base === base ? desk.state.trial : null;
      desk.set({ trial, refusal: /** @type {Error} */ (error), sketch: null, isTrying: false });
    }
  }

  function again() {
    last = null;
    catchUp();
  }

  desk.listen(catchUp);
}

/** @param {Desk} desk @param {string} changes @param {Published} base @returns {Promise<Trial>} */
async function planned(desk, changes, base) {
  let job = await call(`${desk.path}/what-ifs`, { method: "POST", body: JSON.parse(changes) });
  const ended = async () => {
    for (;;) {
      job = await read(`plans/${job.id}?wait=20`);
      if (job.finished_at) return;
      await pause(0.2);
    }
  };
  const [request] = await Promise.all([read(`plans/${job.id}/request`), ended()]);
  if (!job.result) throw new Problem({ title: "Planning failed", detail: job.error?.message ?? "It was stopped." });
  return { job: job.id, request, result: job.result, changes, base };
}

/** Only the plan of the draft as it stands may be published. @param {State} state */
export const isReady = (state) => !state.refusal && state.trial?.changes === JSON.stringify(changesOf(state));

/** With `asUpdate`, the changes are sent instead, to be planned on whatever is newest. @param {Desk} desk @param {string} note */
export async function publish(desk, note, asUpdate = false) {
  const { trial, isPublishing } = desk.state;
  if (!trial || isPublishing) return;
  const noted = note ? { note } : {};
  desk.set({ isPublishing: true, failure: null, held: null });
  try {
    const { version } = asUpdate
      ? await call(`${desk.path}/updates`, { method: "POST", body: { ...changesOf(desk.state), ...noted } })
      : await call(`${desk.path}/what-ifs/${trial.job}/publish`, { method: "POST", body: noted });
    const moves = asUpdate ? "" : `, with ${count(differences(trial.base, trial).moves.length, "move")}`;
    keep(desk, [], [], `Published as version ${version}${moves}.`);
    await desk.attempt("The new plan could not be read", () => awaitVersion(desk, version));
  } catch (error) {
    desk.set({ failure: whyNot(/** @type {Error} */ (error), () => publish(desk, note, true)) });
  } finally {
    desk.set({ isPublishing: false });
  }
}

/** @param {Error} error @param {() => void} sendAsUpdate @returns {Failure} */
function whyNot(error, sendAsUpdate) {
  if (!(error instanceof Problem)) throw error;
  if (error.status === 0) return { heading: "Publishing was not confirmed. The draft is kept", error };
  if (error.status !== 409) return { heading: "The draft was not published, and is kept", error };
  const detail = "Another update came first. The draft is planned again on top of it: look it over, and publish again.";
  const remedy = { label: "Publish my steps, and re-plan the rest unseen", act: sendAsUpdate };
  return { heading: "The plan has moved on", error: new Error(detail), remedy };
}
