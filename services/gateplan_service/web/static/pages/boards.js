// The addresses that lead to a board: an airport's, a single day's, and the walls.

import { pause, read } from "../api.js";
import { follow } from "../board/state/following.js";
import { openAirport, openDay } from "../board/state/opening.js";
import { Frame } from "../board/views/frame.js";
import { useAnswer, useInterval, useTask } from "../controls/hooks.js";
import { Failed, Message, Notice } from "../controls/trouble.js";
import { html } from "../html.js";
import { actsAs } from "../session.js";
import { useState } from "../vendor/hooks.js";
import { gap, objective, seconds, whole } from "../wording.js";
import { Home } from "./home.js";
import { Progress, useJob } from "./progress.js";

const LAST_AIRPORT = "gateplan.airport";
const WALL_SECONDS = 5;

/** The one that was last opened, or else the first. @param {{ code: string }[]} airports */
const usual = (airports) => airports.find(({ code }) => code === localStorage.getItem(LAST_AIRPORT)) ?? airports[0];

/** Nobody stands by a wall screen to reload it, so there a task that fails starts again.
 * @param {(show: (store: Store | false) => void, signal: AbortSignal) => Promise<unknown>} task @param {boolean} isWall */
function useBoard(task, isWall) {
  const [attempt, setAttempt] = useState(0);
  const { value: store, error } = useTask(task, [attempt]);
  useInterval(isWall && error ? WALL_SECONDS : null, () => setAttempt(attempt + 1));
  return { store, error };
}

/** @param {{ code: string, tab: string, version?: string }} props */
export function AirportPage({ code, tab, version }) {
  const isWall = tab === "wall";
  const { store, error } = useBoard(async (show, signal) => {
    const opened = await openAirport(code, isWall, signal);
    localStorage.setItem(LAST_AIRPORT, code);
    show(opened);
    await follow(opened, signal);
  }, isWall);
  if (error) return html`<${Failed} error=${error} />`;
  return store && html`<${Frame} ...${{ store, tab, version }} />`;
}

/** A job from waiting to its plan. @param {{ id: string, tab: string }} props */
export function DayPage({ id, tab }) {
  const { job, error } = useJob(`plans/${id}`);
  const opened = useAnswer((signal) => (job?.result ? openDay(job, tab === "wall", signal) : null), [job?.result]);
  if (error ?? opened.error) return html`<${Failed} error=${error ?? opened.error} />`;
  if (!job || job.result) return opened.answer && html`<${Frame} store=${opened.answer} tab=${tab} />`;
  if (job.status === "cancelled") return html`<${Notice} heading="Stopped">It was stopped before there was a plan.<//>`;
  if (job.finished_at)
    return html`<${Notice} heading="Planning failed"><${Message} text=${job.error?.message ?? ""} /><//>`;
  const { progress, summary } = job;
  const figures = [
    ["Without a stand", whole(progress?.apron)],
    ["Objective", objective(progress?.objective)],
    ["Proven gap", gap(progress?.gap)],
    ["Time", seconds(progress?.seconds)],
  ];
  return html`
    <${Progress} path="plans/${id}" job=${job} stage=${progress ? "Planning" : "Starting the solver"}
      share=${progress && progress.seconds / summary.time_limit_seconds} stop=${job.attempts > 1 || progress ? "Stop and keep the best plan" : "Stop"}>
      <dl class="headline">${figures.map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>
      <p class="quiet">It ends when the plan is proven, or after ${summary.time_limit_seconds} s.</p>
    <//>`;
}

/** The bare address is the board where there is an airport, and else the start page. @param {{ isAsked: boolean }} props */
export function Usual({ isAsked }) {
  const { answer: hasNone, error } = useAnswer(
    async (signal) => {
      const airport = usual((await read("airports", signal)).airports);
      if (airport) location.replace(`#/airports/${airport.code}`);
      else if (isAsked && actsAs("admin")) location.replace("#/setup");
      else return true;
    },
    [isAsked],
  );
  if (error) return html`<${Failed} error=${error} />`;
  if (!hasNone) return null;
  return isAsked
    ? html`<${Notice} heading="No airport yet">Somebody with an admin's key can set one up here.<//>`
    : html`<${Home} />`;
}

/** An airport's wall if there is one, and else that of the newest single day. @param {{ name: string }} props */
export function LatestWall({ name }) {
  const { store, error } = useBoard(async (show, signal) => {
    const wanted = decodeURIComponent(name);
    let shown;
    for (;;) {
      /** @type {{ airports: { code: string }[] }} */
      const { airports } = await read("airports", signal);
      const airport = wanted ? airports.find(({ code }) => code === wanted) : usual(airports);
      if (airport) return location.replace(`#/airports/${airport.code}/wall`);
      const id = await newestPlan(wanted, signal);
      if (id !== shown) show(id !== null && (await openDay(await read(`plans/${id}`, signal), true, signal)));
      shown = id;
      await pause(WALL_SECONDS, signal);
    }
  }, true);
  if (error) return html`<${Failed} error=${error} />`;
  if (store === false) return html`<${Notice} heading="No plan yet">The newest plan appears here by itself.<//>`;
  return store && html`<${Frame} key=${store.path} store=${store} tab="wall" />`;
}

/** @param {string} airport Empty for any. @param {AbortSignal} signal @returns {Promise<string | null>} */
async function newestPlan(airport, signal) {
  const query = new URLSearchParams({ status: "succeeded", limit: "1", ...(airport && { airport }) });
  return (await read(`plans?${query}`, signal)).jobs[0]?.id ?? null;
}
