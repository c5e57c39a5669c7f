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
  const previewed = usePreview("previews", reading, (own) => withTurns(store, withStands(store, lists, own)));
  const setup = previewed.isFresh && previewed.preview?.setup;

  /** @param {(present: Lists, listed: Lists) => Lists} combine */
  function take(combine) {
    if (setup)
      onLists(combine(lists, hasStands(reading) ? listsIn(setup) : { ...lists, facilities: setup.facilities ?? [] }));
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

/** @param {Reading} reading */
const hasStands = ({ files }) => files.some(({ role }) => role === "gates");

/** Facilities that come alone serve the stands of the table. @param {Store} store @param {Lists} lists @param {Reading} reading @returns {Reading} */
function withStands({ state: { airport } }, { gates, conflicts }, reading) {
  if (hasStands(reading)) return reading;
  const rules = { conflicts, facilities: airport.rules?.facilities };
  return { ...reading, files: [...reading.files, jsonFile("gates", "the stands.json", { gates, rules })] };
}

/** What a column such as Sector means depends on what the turns have, so they go along. @param {Store} store @param {Reading} reading @returns {Reading} */
function withTurns({ state: { published }, clock }, reading) {
  const { turns: known = [], rules } = published.request ?? {};
  const turns = known.slice(-MOST_TURNS).map(({ id, airline, aircraft, size, attributes }) => {
    const times = { arrival: "2000-01-01T12:00Z", departure: "2000-01-01T13:00Z" };
    return { id, ...times, airline, aircraft, size: size ?? "A", attributes };
  });
  const schedule = turns.length ? [jsonFile("file", "the schedule.json", { turns })] : [];
  // As an option, since rules in the schedule would hide those of a list in JSON, and so its overlaps.
  const sizes = Object.entries(rules?.aircraft_sizes ?? {}).map((pair) => pair.join("="));
  const options = { ...reading.options, timezone: clock.zone, aircraft_size: sizes.join("\n") };
  return { ...reading, files: [...reading.files, ...schedule], options };
}

/** A list says nothing of the kinds of facility that it lacks. @param {Lists} present @param {Lists} listed @returns {Lists} */
function replaced(present, listed) {
  const others = present.facilities.filter(({ kind }) => !listed.facilities.some((one) => one.kind === kind));
  return { ...listed, facilities: [...others, ...listed.facilities] };
}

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
