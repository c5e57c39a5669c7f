// Picks the view from the address. A view runs until its signal says that the reader has moved on.

import { listAirports, readAirports, remember, usual } from "./airports.js";
import { forgetKey, hasKey, Problem } from "./api.js";
import { fromTemplate, notice } from "./dom.js";
import { showJob, showLatest } from "./job.js";
import { listJobs } from "./list.js";
import { connectUpload } from "./upload.js";

const WALL_RETRY_SECONDS = 5;

const main = document.querySelector("main");
let current = new AbortController();

async function showHome(signal) {
  main.replaceChildren(fromTemplate("home"));
  connectUpload(
    main.querySelector(".upload"),
    main.querySelector(".trouble"),
    main.querySelector(".foresight"),
    signal,
  );
  listAirports(main.querySelector(".airports"), await readAirports(signal));
  await listJobs(main.querySelector(".jobs"), signal);
}

async function showAirport(address, signal) {
  const { showBoard } = await import("./board/main.js");
  signal.throwIfAborted();
  remember(address[0]);
  await showBoard(main, address, signal);
}

/** The bare address is the board where there is an airport, and else the form for a single day. */
async function showUsual(isAsked, signal) {
  const airport = usual(await readAirports(signal));
  if (airport) location.replace(`#/airports/${airport.code}`);
  else if (isAsked)
    main.replaceChildren(notice("No airport yet", "An admin sets one up with PUT /v1/airports/{code}."));
  else await showHome(signal);
}

/** An airport's wall shows its published plan. */
async function showWall(name, signal) {
  const airports = await readAirports(signal);
  const airport = name ? airports.find(({ code }) => code === name) : usual(airports);
  if (airport) location.replace(`#/airports/${airport.code}/wall`);
  else await showLatest(main, name, signal);
}

async function route() {
  current.abort();
  current = new AbortController();
  const { signal } = current;
  const [, view, name, ...rest] = location.hash.split("/");
  document.title = "gateplan";
  main.replaceChildren();
  scrollTo(0, 0);
  try {
    if (view === "plans" && /^[\w-]+$/.test(name ?? "")) await showJob(main, name, signal);
    else if (view === "latest") await showWall(name, signal);
    else if (view === "airports" && /^[\w-]+$/.test(name ?? "")) await showAirport([name, ...rest], signal);
    else if (view === "airports" || !location.hash) await showUsual(Boolean(view), signal);
    else await showHome(signal);
  } catch (error) {
    if (signal.aborted) return;
    const refused = error instanceof Problem;
    main.replaceChildren(notice(refused ? error.title : "This page could not be shown", error.message));
    // Nobody stands by a wall screen to reload it.
    if (view === "latest" || rest[0] === "wall") setTimeout(() => signal.aborted || route(), 1000 * WALL_RETRY_SECONDS);
    if (!refused) throw error;
  }
}

const forget = document.getElementById("forget-key");
forget.hidden = !hasKey();
forget.addEventListener("click", () => {
  forgetKey();
  location.reload();
});
addEventListener("hashchange", () => {
  main.focus({ preventScroll: true });
  route();
});
route();
