// A job while it waits and runs.

import { pause, post, read } from "../api.js";
import { Button } from "../controls/fields.js";
import { useAction, useTask } from "../controls/hooks.js";
import { Mishap } from "../controls/trouble.js";
import { html } from "../html.js";
import { actsAs } from "../session.js";
import { count, dotted } from "../wording.js";

const POLL_SECONDS = 0.4;

/** The job as it goes on, until it has ended. @param {string} path */
export function useJob(path) {
  const { value, error } = useTask(
    async (/** @type {(job: Job) => void} */ show, signal) => {
      for (;;) {
        const job = await read(path, signal);
        show(job);
        if (job.finished_at) return;
        await pause(POLL_SECONDS, signal);
      }
    },
    [path],
  );
  return { job: value, error };
}

/** @param {{ path: string, job: Job, stage: string, share?: number, stop: string, children?: Children }} props */
export function Progress({ path, job, stage, share, stop, children }) {
  const { isBusy, error, run } = useAction();
  const { airport, label, turns, gates } = job.summary;
  const isQueued = job.status === "queued";
  return html`
    <section class="card notice">
      <h1 role="status">${job.cancel_requested ? "Stopping" : isQueued ? "Waiting for a worker" : stage}</h1>
      <p class="quiet">${dotted(airport, label, count(turns, "turn"), count(gates, "stand"))}</p>
      ${share ? html`<progress aria-label="Progress" value=${share} />` : html`<progress key="unknown" aria-label="Progress" />`}
      ${children}
      ${isQueued && html`<p class="quiet">Earlier jobs come first. A new service first compiles its solver, which may take a minute.</p>`}
      ${actsAs("planner") && html`<footer><${Button} disabled=${isBusy} onClick=${() => run(() => post(`${path}/cancel`))}>${stop}<//></footer>`}
      ${error && html`<${Mishap} heading="It could not be stopped" error=${error} />`}
    </section>`;
}
