// The table of jobs, newest first, kept up to date.

import { pause, read } from "./api.js";
import { element } from "./dom.js";
import { gap, rate, submitted, tenths, whole } from "./wording.js";

const PAGE = 15;
const REFRESH_SECONDS = 2;
const STATUSES = { queued: "Waiting", running: "Planning", succeeded: "Done", failed: "Failed", cancelled: "Stopped" };

export const cursorAfter = (page) => page.next && new URL(page.next, location.href).searchParams.get("cursor");
export const readPage = (cursor, limit, signal) =>
  read(`plans?${new URLSearchParams({ limit, ...(cursor && { cursor }) })}`, signal);

export async function listJobs(card, signal) {
  const [newer, older, table, body] = [".newer", ".older", "table", "tbody"].map((part) => card.querySelector(part));
  const cursors = [];
  let shown = null;

  async function refresh() {
    const cursor = cursors.at(-1);
    const page = await readPage(cursor, PAGE, signal);
    if (cursor !== cursors.at(-1) || JSON.stringify(page) === JSON.stringify(shown)) return;
    shown = page;
    const focused = document.activeElement.closest("tbody a")?.getAttribute("href");
    body.replaceChildren(...page.jobs.map(row));
    [...body.querySelectorAll("a")].find((link) => link.hash === focused)?.focus();
    table.hidden = !page.jobs.length;
    card.querySelector(".empty").hidden = !table.hidden;
    newer.hidden = !cursor;
    older.hidden = !page.next;
  }

  function turnPage(forward) {
    if (!forward) cursors.pop();
    else if (cursorAfter(shown) !== cursors.at(-1)) cursors.push(cursorAfter(shown));
    refresh().catch(() => {}); // The next regular refresh meets the same fault, and reports it.
  }

  newer.addEventListener("click", () => turnPage(false));
  older.addEventListener("click", () => turnPage(true));
  for (;;) {
    if (!document.hidden || !shown) await refresh();
    await pause(REFRESH_SECONDS, signal);
  }
}

function row(job) {
  const { airport, label, turns, gates, metrics } = job.summary;
  const kind = job.origin?.startsWith("nightly:") ? job.origin.replace(":", " ") : job.parent && "re-plan";
  const [name = `Plan ${job.id.slice(0, 6)}`, ...more] = [airport, label].filter(Boolean);
  const link = element("a", { href: `#/plans/${job.id}` }, name);
  const figures = [
    whole(turns),
    whole(gates),
    rate(metrics?.assignment_rate),
    tenths(metrics?.expected_conflicts),
    gap(metrics?.gap),
  ];
  return element(
    "tr",
    {},
    element("td", {}, link, element("small", {}, [...more, kind].filter(Boolean).join(" · "))),
    element("td", {}, submitted(job)),
    element("td", {}, element("span", { className: `status ${job.status}` }, STATUSES[job.status] ?? job.status)),
    ...figures.map((figure) => element("td", { className: "number" }, figure)),
  );
}
