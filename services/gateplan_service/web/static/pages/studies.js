// Seasons and simulations: starting one, following it, and its report.

import { download, post, read } from "../api.js";
import { Button, Field } from "../controls/fields.js";
import { useAction, useAnswer, useKept, useTitle } from "../controls/hooks.js";
import { Failed, Message, Mishap, Notice } from "../controls/trouble.js";
import { OF_ALL_FILES, USUAL_ROLES } from "../files/options.js";
import { formOf, jsonFile, newReading, usePreview } from "../files/reading.js";
import { Uploader } from "../files/uploader.js";
import { html } from "../html.js";
import { actsAs } from "../session.js";
import { whole } from "../wording.js";
import { Jobs } from "./jobs.js";
import { Progress, useJob } from "./progress.js";
import { Report } from "./report.js";

/** By their routes. `own` options are those that no preview knows.
 * @type {Record<string, { title: string, about: string, action: string, invitation: string, hint: string, roles: string[], own: string[], files: Record<string, string> }>} */
export const STUDIES = {
  seasons: {
    title: "Seasons",
    about: "Plan many days at once, keep each flight at one stand, and learn how many stands the season needs.",
    action: "Plan the season",
    invitation: "Drop a season's schedule here",
    hint: "SSIM, slot messages or a table of series. Add a stand list, or choose an airport below. A scenario is one more file.",
    roles: ["scenario", "like"],
    own: ["close", "close_days"],
    files: { "report.xlsx": "Workbook", "report.html": "Page", "plan.csv": "Plan as CSV" },
  },
  simulations: {
    title: "Simulations",
    about:
      "Play a past day again, five minutes at a time, and count the changes and waits that gateplan would have caused.",
    action: "Simulate",
    invitation: "Drop a past day here",
    hint: "It needs scheduled and actual times. Add a stand list, or choose an airport below.",
    roles: ["against"],
    own: ["against"],
    files: { "report.html": "Page" },
  },
};

const kept = new Map();
/** A larger file is no table with columns to pick, and is not sent twice. */
const MOST_PREVIEWED_BYTES = 5_000_000;

/** @param {{ kind: string }} props */
export function Studies({ kind }) {
  const { title, about } = STUDIES[kind];
  useTitle(title);
  return html`
    <div class="leaf">
      <section class="card form">
        <div><h1>${title}</h1><p class="quiet">${about}</p></div>
        ${actsAs("planner") && html`<${NewStudy} kind=${kind} />`}
      </section>
      <${Jobs} kind=${kind} title="Recent ${kind}" empty="There are none yet." />
    </div>`;
}

/** @param {{ kind: string }} props */
function NewStudy({ kind }) {
  const { action, invitation, hint, roles, own } = STUDIES[kind];
  const [reading, setReading] = useKept(kept, kind, newReading);
  const [code, setCode] = useKept(kept, `${kind} airport`, () => "");
  const { isBusy, error, run, clear } = useAction();
  const airports = useAnswer((signal) => read("airports", signal), []).answer?.airports ?? [];
  const { answer: airport, isFresh } = useAnswer((signal) => (code ? read(`airports/${code}`, signal) : null), [code]);

  /** @param {Reading} given */
  function complete(given) {
    if (!airport) return given;
    const { status, reading: _, live, webhook, now, solver, ...setup } = airport;
    return { ...given, files: [...given.files, jsonFile("gates", `${code}.json`, { airport: code, ...setup })] };
  }

  /** @param {Reading} given */
  function previewable(given) {
    const files = given.files.filter(
      ({ file, role }) => USUAL_ROLES.includes(role) && file.size < MOST_PREVIEWED_BYTES,
    );
    const options = Object.fromEntries(Object.entries(given.options).filter(([name]) => !own.includes(name)));
    return complete({ ...given, files, options });
  }

  // A preview reads the files as a single day's, so only its columns and what it did understand count here.
  const { preview } = usePreview("previews", reading, previewable, [airport]);
  const previewed = { preview: preview && { ...preview, problems: [], warnings: [] }, isFresh: true };

  /** @param {Reading} changed */
  function onChange(changed) {
    clear();
    setReading(changed);
  }

  async function start() {
    location.hash = `#/${kind}/${(await post(kind, await formOf(complete(reading)))).id}`;
  }

  const sources = [["", "The files"], ...airports.map((/** @type {{ code: string }} */ one) => [one.code])];
  return html`
    <${Uploader} ...${{ reading, onChange, previewed, invitation, hint }} refusal=${error} roles=${[...USUAL_ROLES, ...roles]}
      usual=${["airport", "timezone", "preset", ...own]} folded=${[...OF_ALL_FILES, "buffer", "skip_invalid"]}>
      ${airports.length > 0 && html`<div class="grid"><${Field} label="Stands and rules from" options=${sources} value=${code} onValue=${setCode} /></div>`}
    <//>
    <footer class="sticky"><${Button} class="primary" disabled=${isBusy || !isFresh || !reading.files.length} onClick=${() => run(start)}>${action}<//></footer>`;
}

/** @param {{ kind: string, id: string }} props */
export function Study({ kind, id }) {
  const { title, files } = STUDIES[kind];
  const path = `${kind}/${id}`;
  const { job, error } = useJob(path);
  const report = useAnswer(
    (signal) => (job?.result ? read(`${path}/report.html`, signal, "text") : null),
    [job?.result],
  );
  const saving = useAction();
  useTitle(title);
  if (error ?? report.error) return html`<${Failed} error=${error ?? report.error} />`;
  if (!job) return null;
  if (!job.finished_at) {
    const { stage = "Starting", done = 0, total = 0 } = job.progress ?? {};
    return html`
      <${Progress} ...${{ path, job, stage }} share=${total && done / total} stop="Stop">
        ${total > 0 && html`<p>${whole(done)} of ${whole(total)}</p>`}
      <//>`;
  }
  if (job.status === "cancelled")
    return html`<${Notice} heading="Stopped">It was stopped before there was a report.<//>`;
  if (!job.result) return html`<${Notice} heading="It failed"><${Message} text=${job.error?.message ?? ""} /><//>`;
  const save = (/** @type {string} */ name) =>
    saving.run(() => download(`${path}/${name}`, `${kind}-${id.slice(0, 8)}-${name}`));
  return html`
    <div class="actions downloads">
      <a href="#/${kind}">All ${kind}</a>
      ${Object.entries(files).map(([name, label]) => html`<${Button} aria-label="Download: ${label}" onClick=${() => save(name)}>${label}<//>`)}
      <${Button} onClick=${() => print()}>Print<//>
    </div>
    ${saving.error && html`<${Mishap} heading="It could not be downloaded" error=${saving.error} />`}
    ${report.answer && html`<${Report} page=${report.answer} />`}`;
}
