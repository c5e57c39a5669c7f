// The start page: the airports, planning a single day, and the plans so far.

import { call, post, read } from "../api.js";
import { Button } from "../controls/fields.js";
import { useAction, useAnswer, useKept, useTitle } from "../controls/hooks.js";
import { OF_ALL_FILES, USUAL_ROLES } from "../files/options.js";
import { formOf, lacksASchedule, newReading, usePreview } from "../files/reading.js";
import { Uploader } from "../files/uploader.js";
import { html } from "../html.js";
import { actsAs } from "../session.js";
import { count, gap, rate, tenths, whole } from "../wording.js";
import { Jobs } from "./jobs.js";

const kept = new Map();
/** @type {Record<string, (metrics: Record<string, number>) => string>} */
const FIGURES = {
  "With a stand": (metrics) => rate(metrics.assignment_rate),
  "Expected conflicts": (metrics) => tenths(metrics.expected_conflicts),
  "Proven gap": (metrics) => gap(metrics.gap),
};

export function Home() {
  useTitle();
  return html`
    <div class="leaf">
      <${Airports} />
      ${actsAs("planner") && html`<${PlanADay} />`}
      <${Jobs} kind="plans" title="Recent plans" empty="There are no plans of single days yet." figures=${FIGURES} />
    </div>`;
}

function Airports() {
  /** @type {{ answer?: { airports: { code: string, figures: Record<string, number> }[] } | null }} */
  const { answer } = useAnswer((signal) => read("airports", signal), []);
  const items = answer?.airports.map(
    ({ code, figures }) => html`
      <li><a href="#/airports/${code}">${code}</a>${count(figures.turns ?? 0, "turn")}, ${whole(figures.apron ?? 0)} without a stand</li>`,
  );
  return html`
    <section class="card airports">
      <div>
        <h1>Airports</h1>
        ${items?.length ? html`<ul>${items}</ul>` : html`<p class="quiet">An airport has one plan, which is kept up to date all day.</p>`}
      </div>
      ${actsAs("admin") && html`<a class="button primary" href="#/setup">Set up an airport</a>`}
    </section>`;
}

function PlanADay() {
  const [reading, setReading] = useKept(kept, "day", newReading);
  const previewed = usePreview("previews", reading);
  const { isBusy, error, run, clear } = useAction();
  const { preview, isFresh } = previewed;

  /** @param {() => Promise<unknown>} makeBody */
  const plan = (makeBody) =>
    run(async () => {
      location.hash = `#/plans/${(await post("plans", await makeBody())).id}`;
    });

  async function example() {
    const { preset, time_limit: seconds } = reading.options;
    return {
      ...(await call("example")),
      ...(preset && { preset }),
      ...(seconds && { solver: { time_limit_seconds: Number(seconds) } }),
    };
  }

  /** @param {Reading} changed */
  function onChange(changed) {
    clear();
    setReading(changed);
  }

  return html`
    <section class="card form" aria-label="Plan a single day">
      <h2>Plan a single day</h2>
      <${Uploader} ...${{ reading, onChange, previewed }} refusal=${error} roles=${[...USUAL_ROLES, "previous", "like"]}
        invitation="Drop a schedule and a stand list here" hint="Excel, CSV, AIDX, SSIM or JSON, in one file or in several."
        usual=${["airport", "timezone", "preset", "buffer", "time_limit", "skip_invalid"]} folded=${[...OF_ALL_FILES, "now"]} />
      <footer class=${preview ? "sticky" : ""}>
        <${Button} class="primary" disabled=${isBusy || !isFresh || !preview?.is_readable} onClick=${() => plan(() => formOf(reading))}>Plan<//>
        <${Button} disabled=${isBusy} onClick=${() => plan(example)}>Try the example<//>
        ${preview && lacksASchedule(preview, reading) && html`<p class="quiet">Add a schedule.</p>`}
      </footer>
    </section>`;
}
