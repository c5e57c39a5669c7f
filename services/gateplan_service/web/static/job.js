// A job from waiting to its plan, and the wall screen that follows the newest plan.

import { call, Problem, pause, read } from "./api.js";
import { fromTemplate, notice } from "./dom.js";
import { cursorAfter, readPage } from "./list.js";
import { showPlan, showWall } from "./plan.js";
import { attempt } from "./trouble.js";
import { count, gap, objective, seconds, whole } from "./wording.js";

const POLL_SECONDS = 0.4;
const WALL_SECONDS = 5;
const isOpen = (job) => job.status === "queued" || job.status === "running";

export async function showJob(main, id, signal) {
  let job = await read(`plans/${id}`, signal);
  if (isOpen(job)) {
    main.replaceChildren(fromTemplate("progress"));
    const [stop, trouble] = [main.querySelector(".stop"), main.querySelector(".trouble")];
    stop.addEventListener("click", () => attempt(stop, trouble, () => call(`plans/${id}/cancel`, { method: "POST" })));
  }
  while (isOpen(job)) {
    showProgress(main, job);
    await pause(POLL_SECONDS, signal);
    job = await read(`plans/${id}`, signal);
  }
  if (job.result) await showPlan(main, job, signal);
  else if (job.status === "cancelled")
    main.replaceChildren(notice("Stopped", "It was stopped before there was a plan."));
  else main.replaceChildren(notice("Planning failed", job.error?.message));
}

function showProgress(main, { status, summary, progress, cancel_requested: stopping }) {
  const write = (selector, text) => {
    const place = main.querySelector(selector);
    if (place.textContent !== text) place.textContent = text; // Or a screen reader would say it again.
  };
  const running = progress ? "Planning" : "Starting the solver";
  write("h1", stopping ? "Stopping" : status === "queued" ? "Waiting for a worker" : running);
  const sizes = [count(summary.turns, "turn"), count(summary.gates, "gate")];
  const limit = `ends when the plan is proven, or after ${summary.time_limit_seconds} s`;
  write(".about", [summary.airport, ...sizes, limit].filter(Boolean).join(" · "));
  write(".stop", progress ? "Stop and keep the best plan" : "Stop");
  for (const [name, show] of Object.entries({ apron: whole, objective, gap, seconds })) {
    write(`[data-figure=${name}]`, show(progress?.[name]));
  }
  main.querySelector(".waiting").hidden = status !== "queued";
  if (progress) main.querySelector("progress").value = progress.seconds / summary.time_limit_seconds;
}

/** `airport` is as it stands in the address, or undefined for any airport. */
export async function showLatest(main, airport, signal) {
  const wanted = airport && decodeURIComponent(airport);
  let shown;
  for (;;) {
    try {
      const job = await newestPlan(wanted, signal);
      if (job && job.id !== shown) await showWall(main, job, signal);
      else if (!job && !main.firstChild) main.append(notice("No plan yet", "The newest plan appears here by itself."));
      shown = job?.id ?? shown;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      // Nobody stands by a wall screen to reload it, so it says what is wrong and carries on.
      main.replaceChildren(notice(error.title, error.message));
      shown = undefined;
    }
    await pause(WALL_SECONDS, signal);
  }
}

async function newestPlan(airport, signal) {
  let cursor = null;
  do {
    const page = await readPage(cursor, 50, signal);
    const job = page.jobs.find(
      ({ status, summary }) => status === "succeeded" && (!airport || summary.airport === airport),
    );
    if (job) return job;
    cursor = cursorAfter(page);
  } while (cursor);
  return null;
}
