// A picker for the column of each field of a table.

import { Cross, Field } from "../controls/fields.js";
import { html } from "../html.js";
import { plain } from "../messages.js";
import { capital, spoken } from "../wording.js";

const USUAL = {
  turns: ["flight", "arrival", "departure", "aircraft", "registration", "passengers"],
  stands: ["id", "size", "remote", "distance", "conflicts", "latitude", "longitude"],
};
const [DETECT, OFF] = ["detect", "off"];

/** @typedef {{ reading: Reading, onChange: (reading: Reading) => void }} Edited */

/** @param {Edited & { table: PreviewedTable, kind: keyof typeof USUAL }} props */
export function Pickers({ table, kind, reading, onChange }) {
  const { mapping } = reading;
  const columns = table.columns.map(({ header, cells }) => [
    `=${header}`,
    cells.length ? `${header} (${cells[0]})` : header,
  ]);

  /** @param {PreviewedTable["fields"][number]} field */
  function picker({ name, key, columns: used }) {
    const { [key]: chosen, ...others } = mapping;
    /** @param {string} value */
    function onValue(value) {
      const header = value === OFF ? "" : value.slice(1);
      onChange({ ...reading, mapping: value === DETECT ? others : { ...others, [key]: [header] } });
    }
    const detected = used.length ? `${used.join(" + ")} (detected)` : "None found";
    const options = [[DETECT, chosen ? "Detect" : detected], ...columns, [OFF, "Do not read"]];
    const named = options.find(([one]) => one === `=${chosen?.[0]}`)?.[0] ?? `=${used[0] ?? chosen?.[0]}`;
    const value = chosen ? (chosen[0] ? named : OFF) : DETECT;
    if (!options.some(([one]) => one === value)) options.push([value, `${chosen[0]} (not in this file)`]);
    return html`<${Field} key=${key} data-option=${key} label=${labelOf(name, key, kind)} ...${{ value, onValue, options }} />`;
  }

  const groups = Map.groupBy(
    table.fields,
    ({ name, key, columns: used }) => used.length > 0 || key in mapping || USUAL[kind].includes(name),
  );
  return html`
    <div class="pickers" role="group" aria-label="Columns of ${table.place}">
      <div class="grid">${groups.get(true)?.map(picker)}</div>
      <details><summary>More fields</summary><div class="grid">${groups.get(false)?.map(picker)}</div></details>
    </div>`;
}

/** @param {string} name @param {string} key @param {keyof typeof USUAL} kind */
function labelOf(name, key, kind) {
  if (kind === "turns") return name === "id" ? "Turn" : capital(spoken(name));
  const isList = key.startsWith("accepts.") || name === "airline" || name === "aircraft";
  return name === "id" ? "Stand" : capital(`${isList ? "accepts " : ""}${spoken(name)}`);
}

/** What was said of columns and has no picker, so that it can be taken back. @param {Edited & { tables: (PreviewedTable | null)[] }} props */
export function OtherChoices({ tables, reading, onChange }) {
  const picked = tables.flatMap((table) => table?.fields.map(({ key }) => key) ?? []);
  /** @param {string} words @param {Partial<Reading>} without */
  const chip = (words, without) =>
    html`<li class="chip">${words}<${Cross} label="Take back: ${words}" onClick=${() => onChange({ ...reading, ...without })} /></li>`;
  const ignored = reading.ignored.map((header) =>
    chip(`“${header}” does not matter`, { ignored: reading.ignored.filter((one) => one !== header) }),
  );
  const mapped = Object.entries(reading.mapping).flatMap(([key, headers]) => {
    const { [key]: _, ...mapping } = reading.mapping;
    return picked.includes(key)
      ? []
      : [chip(`${capital(plain(key))}: ${headers.join(", ") || "not read"}`, { mapping })];
  });
  const chips = [...ignored, ...mapped];
  return chips.length > 0 && html`<ul class="files" aria-label="Other choices of columns">${chips}</ul>`;
}
