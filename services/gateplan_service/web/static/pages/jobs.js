// A table of jobs, newest first, kept up to date.

import { cursorAfter, pause, read } from "../api.js";
import { useTask } from "../controls/hooks.js";
import { Paging, Table } from "../controls/lists.js";
import { Mishap } from "../controls/trouble.js";
import { html } from "../html.js";
import { plain } from "../messages.js";
import { useState } from "../vendor/hooks.js";
import { dotted, submitted, whole } from "../wording.js";

const PAGE = "15";
const REFRESH_SECONDS = 2;
/** @type {Record<string, string>} */
const STATUSES = { queued: "Waiting", running: "Running", succeeded: "Done", failed: "Failed", cancelled: "Stopped" };

/** `figures` are more columns, by their heads. @param {{ kind: string, title: string, empty: string, figures?: Record<string, (metrics: Record<string, number>) => string> }} props */
export function Jobs({ kind, title, empty, figures = {} }) {
  const [cursors, setCursors] = useState(/** @type {string[]} */ ([]));
  const cursor = cursors.at(-1);
  const { value: page, error } = useTask(
    async (/** @type {(page: { jobs: Job[], next: string | null }) => void} */ show, signal) => {
      for (;;) {
        show(await read(`${kind}?${new URLSearchParams({ limit: PAGE, ...(cursor && { cursor }) })}`, signal));
        do await pause(REFRESH_SECONDS, signal);
        while (document.hidden);
      }
    },
    [cursor],
  );
  const rows = page?.jobs.map((job) => [
    html`<${JobName} kind=${kind} job=${job} />`,
    submitted(job),
    html`<span class="status ${job.status}">${STATUSES[job.status] ?? job.status}</span>`,
    whole(job.summary.turns),
    whole(job.summary.gates),
    ...Object.values(figures).map((show) => show(job.summary.metrics ?? {})),
  ]);
  const heads = ["Name", "Started", "Status", "Turns", "Stands", ...Object.keys(figures)];
  return html`
    <section class="card jobs" aria-label=${title}>
      <h2>${title}</h2>
      ${error && html`<${Mishap} heading="The list could not be read" error=${error} />`}
      ${rows && (rows.length ? html`<${Table} heads=${heads} rows=${rows} />` : html`<p class="quiet">${empty}</p>`)}
      <${Paging} cursors=${cursors} next=${page && cursorAfter(page)} onTurn=${setCursors} />
    </section>`;
}

/** @param {{ kind: string, job: Job }} props */
function JobName({ kind, job: { id, origin, parent, summary } }) {
  const [name = `No. ${id.slice(0, 6)}`, ...more] = [summary.airport, summary.label].filter(Boolean);
  const nightly = origin.startsWith("nightly:") && origin.replace(":", " ");
  const replan = parent && `re-plan${summary.changes ? `: ${plain(summary.changes)}` : ""}`;
  return html`<a href="#/${kind}/${id}">${name}</a><small>${dotted(...more, nightly, replan)}</small>`;
}
