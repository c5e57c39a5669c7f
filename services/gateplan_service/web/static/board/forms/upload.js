// A schedule for an airport or a single day: looked at first, and only then sent.

import { post } from "../../api.js";
import { periodOf } from "../../clock.js";
import { Button, Tick } from "../../controls/fields.js";
import { useAction, useKept } from "../../controls/hooks.js";
import { Question } from "../../controls/question.js";
import { OF_A_SCHEDULE } from "../../files/options.js";
import { formOf, jsonFile, newReading, readingOf, savedOf, usePreview } from "../../files/reading.js";
import { Uploader } from "../../files/uploader.js";
import { html } from "../../html.js";
import { actsAs } from "../../session.js";
import { useState } from "../../vendor/hooks.js";
import { count } from "../../wording.js";
import { setupOf } from "../day.js";
import { send } from "../state/updates.js";
import { Effects, losses } from "../views/effects.js";

const LOOKS = {
  invitation: "Drop a schedule here",
  hint: "Excel, CSV, AIDX, SSIM or JSON. Nothing changes until you send it.",
  roles: ["file", "transfers"],
  shows: ["turns"],
};

/** @param {{ store: Store }} props */
export const Upload = ({ store }) => html`<${store.job ? UploadToDay : UploadToAirport} store=${store} />`;

/** @param {{ store: Store }} props */
function UploadToAirport({ store }) {
  const [reading, setReading] = useKept(store.forms, "upload", () => readingOf(store.state.airport.reading));
  const [saves, setSaves] = useState(false);
  const [inQuestion, setInQuestion] = useState(/** @type {Preview | null} */ (null));
  const { isBusy, error, run } = useAction();
  const complete = (/** @type {Reading} */ own) => ({ ...own, options: { ...own.options, saved_reading: "false" } });
  const previewed = usePreview(`${store.path}/previews`, reading, complete);
  const { preview, isFresh } = previewed;
  const replaces = Boolean(reading.options.replace);
  const setReplaces = (/** @type {boolean} */ is) =>
    setReading({ ...reading, options: { ...reading.options, replace: is ? "true" : "" } });

  async function sendIt() {
    const form = await formOf(complete(reading));
    if (saves) await post(`${store.path}/updates`, { setup: { reading: savedOf(reading) } });
    const version = await send(store, form);
    store.forms.delete("upload");
    showOutcome(store, reading, preview, version);
  }

  /** The plan may have changed since the files were looked at. */
  async function lookAgain() {
    const fresh = await post(`${store.path}/previews`, await formOf(complete(reading)));
    if (losses(fresh.effects ?? []).length) setInQuestion(fresh);
    else await sendIt();
  }

  return html`
    <section class="card leaf form">
      <h2>Upload a schedule</h2>
      <${Uploader} ...${LOOKS} ...${{ reading, previewed }} onChange=${setReading} refusal=${error} folded=${OF_A_SCHEDULE} placeholders=${{ timezone: store.clock.zone }} />
      ${preview?.gate_table && html`<${StandsBeside} ...${{ store, reading }} table=${preview.gate_table} />`}
      ${
        preview &&
        html`
          <${Tick} label="Remove the coming turns of its period that it does not have" value=${replaces} onValue=${setReplaces} />
          <${Overridden} ...${{ store, preview, replaces }} />
          <${Tick} label="Save these columns and options with the airport" value=${saves} onValue=${setSaves} />
          <footer class="sticky">
            <${Button} class="primary" disabled=${isBusy || !isFresh || !preview.is_readable} onClick=${() => run(lookAgain)}>
              ${isBusy ? "Planning…" : "Send to the published plan"}
            <//>
          </footer>`
      }
      ${
        inQuestion &&
        html`
          <${Question} title="Before you send it" action="Send anyway" isGrave onSubmit=${sendIt} onClose=${() => setInQuestion(null)}>
            <${Overridden} ...${{ store, replaces }} preview=${inQuestion} />
          <//>`
      }
    </section>`;
}

/** @param {Preview | null} [preview] */
const periodsIn = (preview) => (preview?.periods ?? []).map(([start, end]) => periodOf({ start, end }));

/** @param {{ store: Store, preview: Preview, replaces: boolean }} props */
function Overridden({ store: { clock }, preview, replaces }) {
  const periods = periodsIn(preview).map(({ start, end }) => `from ${clock.stamp(start)} to ${clock.stamp(end)}`);
  const effects = losses(preview.effects ?? []);
  const removed = effects.filter(({ kind }) => kind === "turn").length;
  return html`
    ${replaces && periods.length > 0 && html`<p>Its period has the arrivals ${periods.join(", and ")}. ${count(removed, "turn")} would go.</p>`}
    <${Effects} heading="This removes or overrides" effects=${effects} />`;
}

/** Goes to the day that the file is about, and says what came of it. @param {Store} store @param {Reading} reading @param {Preview | null | undefined} preview @param {number} version */
function showOutcome(store, { files }, preview, version) {
  const { published } = store.state;
  const periods = periodsIn(preview);
  const period = periods.find(({ end }) => end >= store.now) ?? periods[0];
  const isNow = !period || (period.start <= store.now && store.now <= period.end);
  const figures = [
    `${count(preview?.count ?? 0, "turn")} read`,
    `${preview?.problems.length ?? 0} left out`,
    `${published.result?.metrics.apron ?? 0} of the plan without a stand`,
  ];
  const said = `${files.map(({ file }) => file.name).join(", ")} is sent, as version ${version}: ${figures.join(", ")}.`;
  store.set({ said, day: isNow ? null : store.clock.day(period.start), wanted: { what: "now" } });
  store.go();
}

/** @param {{ store: Store, reading: Reading, table: PreviewedTable }} props */
function StandsBeside({ store, reading, table }) {
  function handOver() {
    const files = reading.files
      .filter(({ file }) => file.name === table.file)
      .map(({ file }) => ({ file, role: "gates" }));
    store.forms.set("stand list", newReading({ files }));
    store.go("stands");
  }
  return html`
    <p class="cautions" role="note">
      The stands in ${table.place} are not sent with the schedule.${" "}
      ${store.job || actsAs("admin") ? html`<${Button} class="link" onClick=${handOver}>Open them under Stands<//>` : "An admin can upload them under Stands."}
    </p>`;
}

/** A new schedule makes a new plan, which starts from this one and leaves it as it is. @param {{ store: Store }} props */
function UploadToDay({ store }) {
  const { request, result } = store.state.published;
  const [reading, setReading] = useKept(store.forms, "upload", newReading);
  const { isBusy, error, run } = useAction();
  /** @param {Reading} own */
  function complete(own) {
    const along = [
      jsonFile("gates", "the stands.json", request && setupOf(request)),
      jsonFile("previous", "this plan.json", result),
    ];
    return { ...own, files: [...own.files, ...along] };
  }
  const previewed = usePreview("previews", reading, complete);

  async function plan() {
    location.hash = `#/plans/${(await post("plans", await formOf(complete(reading)))).id}`;
  }

  return html`
    <section class="card leaf form">
      <h2>Upload a schedule<small>It takes the place of these turns in a new plan. Those that it has too keep their stands where they can.</small></h2>
      <${Uploader} ...${LOOKS} ...${{ reading, previewed }} onChange=${setReading} refusal=${error} placeholders=${{ timezone: store.clock.zone }}
        usual=${["skip_invalid"]} folded=${[...OF_A_SCHEDULE, "aircraft_size", "now"]} />
      <footer class="sticky"><${Button} class="primary" disabled=${isBusy || !previewed.isFresh || !previewed.preview?.is_readable} onClick=${() => run(plan)}>Plan<//></footer>
    </section>`;
}
