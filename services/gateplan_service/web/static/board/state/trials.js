// Plans the draft as a what-if, again whenever it or the published plan changes, and publishes it.

import { Problem, pause, post, read, WAIT_SECONDS } from "../../api.js";
import { count } from "../../wording.js";
import { differences } from "../turns.js";
import { conclude } from "./draft.js";
import { changesOf } from "./edits.js";
import { awaitVersion } from "./following.js";

const RETRY_SECONDS = 3;
/** Undo and redo show the very plans that were seen before, at once. */
const MOST_KEPT = 20;

/** One trial runs at a time, and the next takes all that came meanwhile. @param {Store} store */
export function keepTrying(store) {
  /** @type {Trial[]} */
  let kept = [];
  /** @type {{ changes: string, base: Published } | null} */
  let last = null;

  async function catchUp() {
    const { published: base, isTrying, isPublishing } = store.state;
    if (isTrying || isPublishing || !store.isPlanner) return;
    const changes = JSON.stringify(changesOf(store.state));
    if (changes === last?.changes && base === last.base) return;
    last = { changes, base };
    kept = kept.filter((trial) => trial.base === base).slice(-MOST_KEPT);
    const known = kept.find((trial) => trial.changes === changes);
    if (known || changes === "null") return store.set({ trial: known ?? null, refusal: null, sketch: null });
    store.set({ isTrying: true });
    try {
      const trial = await planned(store, changes, base);
      kept.push(trial);
      store.set({ trial, refusal: null, sketch: null, isTrying: false });
    } catch (error) {
      if (error instanceof Problem && error.isPassing) setTimeout(again, 1000 * RETRY_SECONDS);
      // An older trial would hide what others have published since.
      const trial = store.state.trial?.base === base ? store.state.trial : null;
      store.set({ trial, refusal: /** @type {Error} */ (error), sketch: null, isTrying: false });
    }
  }

  function again() {
    last = null;
    catchUp();
  }

  store.listen(catchUp);
}

/** @param {Store} store @param {string} changes @param {Published} base @returns {Promise<Trial>} */
async function planned(store, changes, base) {
  const { id, effects = [] } = await post(`${store.path}/what-ifs`, JSON.parse(changes));
  const [request, result] = await Promise.all([read(`plans/${id}/request`), resultOf(`plans/${id}`)]);
  return { job: id, request, result, changes, base, effects };
}

/** Of a job, once it has ended. @param {string} path @param {AbortSignal} [signal] */
export async function resultOf(path, signal) {
  for (;;) {
    const job = await read(`${path}?wait=${WAIT_SECONDS}`, signal);
    if (job.result) return job.result;
    if (job.finished_at)
      throw new Problem({ status: 409, title: "Planning failed", detail: job.error?.message ?? "It was stopped." });
    await pause(0.2, signal);
  }
}

/** Only the plan of the draft as it stands may be published. @param {State} state */
export const isReady = (state) => !state.refusal && state.trial?.changes === JSON.stringify(changesOf(state));

/**
 * With `asUpdate`, the changes are sent instead, to be planned on whatever is newest.
 * @param {Store} store @param {{ note: string, asUpdate: boolean }} how @param {() => void} sendAsUpdate The remedy if the plan has moved on.
 */
export async function publish(store, { note, asUpdate }, sendAsUpdate) {
  const { trial, isPublishing, edits, undone } = store.state;
  if (!trial || isPublishing) return;
  const noted = note ? { note } : {};
  store.set({ isPublishing: true, failure: null, dragged: null });
  try {
    const { version } = asUpdate
      ? await post(`${store.path}/updates`, { ...changesOf(store.state), afresh: undefined, ...noted })
      : await post(`${store.path}/what-ifs/${trial.job}/publish`, noted);
    if (store.job) {
      conclude(store, { edits, undone }, "The draft is saved as a new plan.");
      location.hash = `#/plans/${trial.job}`;
      return;
    }
    const moves = asUpdate ? "" : `, with ${count(differences(trial.base, trial).moves.length, "move")}`;
    conclude(store, { edits, undone }, `Published as version ${version}${moves}.`);
    await store.attempt("The new plan could not be read", () => awaitVersion(store, version));
  } catch (error) {
    store.set({ failure: whyNot(/** @type {Error} */ (error), sendAsUpdate) });
  } finally {
    store.set({ isPublishing: false });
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
