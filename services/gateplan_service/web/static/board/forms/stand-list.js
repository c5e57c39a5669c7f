// A new stand list, on its way into the tables of stands and facilities.

import { Button } from "../../controls/fields.js";
import { useKept } from "../../controls/hooks.js";
import { OF_A_STAND_LIST } from "../../files/options.js";
import { jsonFile, newReading, usePreview } from "../../files/reading.js";
import { Uploader } from "../../files/uploader.js";
import { html } from "../../html.js";
import { useState } from "../../vendor/hooks.js";
import { listsIn, withListChanges } from "../state/lists.js";

const MOST_TURNS = 3000;

/** @param {{ store: Store, lists: Lists, onLists: (lists: Lists) => void }} props */
export function StandList({ store, lists, onLists }) {
  const [reading, setReading] = useKept(store.forms, "stand list", newReading);
  const [startsOpen] = useState(reading.files.length > 0);
  const previewed = usePreview("previews", reading, (own) => withTurns(store, withStands(lists, own)));
  const setup = previewed.isFresh && previewed.preview?.setup;

  /** @param {(present: Lists, listed: Lists) => Lists} combine */
  function take(combine) {
    if (setup) onLists(combine(lists, listsIn(setup)));
    setReading(null);
  }

  return html`
    <details class="form" open=${startsOpen}>
      <summary>Upload a new list</summary>
      <div class="form">
        <${Uploader} ...${{ reading, previewed }} onChange=${setReading} roles=${["gates", "facilities"]} shows=${["stands"]} folded=${OF_A_STAND_LIST}
          invitation="Drop a list of stands, or of boarding gates and belts, here" hint="Excel, CSV, GeoJSON or JSON. It goes into the tables below, and changes nothing yet." />
        <div class="actions">
          <${Button} disabled=${!setup} onClick=${() => take(replaced)}>Replace the tables<//>
          <${Button} disabled=${!setup} onClick=${() => take(updated)}>Update only what it lists<//>
        </div>
      </div>
    </details>`;
}

/** Facilities that come alone serve the stands of the table. @param {Lists} lists @param {Reading} reading @returns {Reading} */
function withStands({ gates, conflicts }, reading) {
  if (reading.files.some(({ role }) => role === "gates")) return reading;
  return {
    ...reading,
    files: [...reading.files, jsonFile("gates", "the stands.json", { gates, rules: { conflicts } })],
  };
}

/** What a column such as Sector means depends on what the turns have, so they go along. @param {Store} store @param {Reading} reading @returns {Reading} */
function withTurns({ state: { published }, clock }, reading) {
  const { turns: known = [], rules } = published.request ?? {};
  const turns = known.slice(-MOST_TURNS).map(({ id, airline, aircraft, size, attributes }) => {
    const times = { arrival: "2000-01-01T12:00Z", departure: "2000-01-01T13:00Z" };
    return { id, ...times, airline, aircraft, size: size ?? "A", attributes };
  });
  const schedule = turns.length
    ? [jsonFile("file", "the schedule.json", { turns, rules: { aircraft_sizes: rules?.aircraft_sizes } })]
    : [];
  return { ...reading, files: [...reading.files, ...schedule], options: { ...reading.options, timezone: clock.zone } };
}

/** A list that has no facilities says nothing of them. @param {Lists} present @param {Lists} listed @returns {Lists} */
const replaced = (present, listed) => ({
  ...listed,
  facilities: listed.facilities.length ? listed.facilities : present.facilities,
});

/** A stand keeps what the list does not say, so that a file of positions adds only those. @param {Lists} present @param {Lists} listed @returns {Lists} */
function updated(present, listed) {
  const known = new Map(present.gates.map((gate) => [gate.id, gate]));
  const gates = listed.gates.map(({ distance, attributes, ...said }) => {
    const gate = known.get(said.id);
    return {
      ...gate,
      ...said,
      distance: distance || gate?.distance,
      attributes: (attributes ?? gate?.attributes) && { ...gate?.attributes, ...attributes },
    };
  });
  const put = (/** @type {unknown[]} */ entries) => ({ put: entries, removed: [] });
  return withListChanges(present, {
    gates: put(gates),
    conflicts: put(listed.conflicts),
    facilities: put(listed.facilities),
  });
}
