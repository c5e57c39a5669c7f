// From a name, a stand list and a schedule to an airport's board.

import { post } from "../api.js";
import { Button } from "../controls/fields.js";
import { useAction, useKept, useTitle } from "../controls/hooks.js";
import { Mishap, Notice } from "../controls/trouble.js";
import { OF_A_SCHEDULE, OF_ALL_FILES, USUAL_ROLES } from "../files/options.js";
import { formOf, lacksASchedule, newReading, savedOf, usePreview } from "../files/reading.js";
import { Uploader } from "../files/uploader.js";
import { html } from "../html.js";
import { actsAs } from "../session.js";
import { AirportName, arriveAt, createAirport, FollowsClock, isOver } from "./new-airport.js";

const kept = new Map();

function firstReading() {
  return newReading({ options: { timezone: Intl.DateTimeFormat().resolvedOptions().timeZone, skip_invalid: "true" } });
}

export function SetUp() {
  useTitle("Set up an airport");
  const [name, setName] = useKept(kept, "name", () => "");
  const [reading, setReading] = useKept(kept, "reading", firstReading);
  const [chosenClock, setClock] = useKept(kept, "clock", () => /** @type {boolean | null} */ (null));
  const named = (/** @type {Reading} */ own) => ({ ...own, options: { ...own.options, airport: name } });
  const previewed = usePreview("previews", reading, named, [name]);
  const { isBusy, error, run } = useAction();
  if (!actsAs("admin")) return html`<${Notice} heading="Set up an airport">That needs an admin's key.<//>`;

  const { preview, isFresh } = previewed;
  const isPast = isOver(preview?.periods?.at(-1)?.[1]);
  const followsClock = chosenClock ?? !isPast;
  const lacking = whatLacks(name, reading, preview);

  async function setUp() {
    if (!preview?.setup) return;
    const path = await createAirport(name, { ...preview.setup, reading: savedOf(reading) }, followsClock);
    const receipt = preview.is_readable && (await post(`${path}/updates`, await formOf(scheduleOf(reading, preview))));
    await arriveAt(path, receipt ? receipt.version : 0);
    kept.clear();
  }

  return html`
    <section class="card leaf form">
      <h1>Set up an airport</h1>
      <div class="grid"><${AirportName} value=${name} onValue=${setName} /></div>
      <${Uploader} reading=${reading} onChange=${setReading} previewed=${previewed} roles=${USUAL_ROLES}
        invitation="Drop a stand list and a schedule here"
        hint="Stands in Excel, CSV or GeoJSON; flights in Excel, CSV, AIDX or SSIM. One workbook may hold both."
        usual=${["timezone", "buffer", "towing"]} folded=${OF_ALL_FILES}>
        <${FollowsClock} value=${followsClock} onValue=${setClock} isPast=${isPast} />
      <//>
      <footer class="sticky">
        ${error && html`<${Mishap} heading="The airport is not set up yet" error=${error} />`}
        <${Button} class="primary" disabled=${isBusy || !isFresh || Boolean(lacking)} onClick=${() => run(setUp)}>
          ${isBusy ? "Planning…" : "Set up, and open the board"}
        <//>
        <p class="quiet" role="status">${lacking ?? (!preview?.is_readable && "There is no schedule yet. You can also upload it later.")}</p>
      </footer>
    </section>`;
}

/** @param {string} name @param {Reading} reading @param {Preview | null} [preview] */
function whatLacks(name, reading, preview) {
  if (!name.trim()) return "Name the airport.";
  if (!preview) return "Add a stand list.";
  const isSound = preview.setup && (preview.is_readable || lacksASchedule(preview, reading));
  return isSound ? undefined : "The files cannot be read yet.";
}

/** The files and options that bring the turns. The rest has gone into the set-up. @param {Reading} reading @param {Preview} preview @returns {Reading} */
function scheduleOf(reading, { table, gate_table: stands }) {
  const standList = stands?.file !== table?.file && stands?.file;
  const files = reading.files.filter(
    ({ file, role }) => ["file", "transfers"].includes(role) && file.name !== standList,
  );
  const options = Object.entries(reading.options).filter(([name]) => OF_A_SCHEDULE.includes(name));
  return { ...reading, files, mapping: savedOf(reading).map, options: Object.fromEntries(options) };
}
