// The stands and the first turns of some files as they were understood, and what is wrong with them.

import { aircraftOf, flightsOf } from "../board/words.js";
import { Bullets, LongTable } from "../controls/lists.js";
import { Faults, Message } from "../controls/trouble.js";
import { html } from "../html.js";
import { capital, count, spoken } from "../wording.js";
import { OtherChoices, Pickers } from "./pickers.js";
import { lacksASchedule } from "./reading.js";

/**
 * @param {{ preview: Preview, reading: Reading, onChange: (reading: Reading) => void, onAdvice: (advice: Advice) => void,
 *   shows?: ("stands" | "turns")[] }} props
 */
export function Understood({ preview, reading, onChange, onAdvice, shows = ["stands", "turns"] }) {
  const { is_readable: isReadable, table, gate_table: standTable, setup, notes, warnings } = preview;
  const isStandList = shows.includes("stands") && lacksASchedule(preview, reading);
  const all = [...(isStandList && preview.gate_problems ? [] : preview.problems), ...(preview.gate_problems ?? [])];
  const problems = [...new Map(all.map((one) => [`${one.place} ${one.message}`, one])).values()];
  const isPartial = isReadable || (isStandList && setup);
  const trouble = isPartial
    ? `${count(problems.length, "entry", "entries")} would be left out`
    : "It cannot be read like this";
  /** @param {string[]} texts */
  const listed = (texts) =>
    html`<${Bullets} items=${texts.map((text) => html`<${Message} text=${text} onAdvice=${onAdvice} />`)} />`;
  return html`
    <div class="preview">
      ${
        problems.length > 0 &&
        html`<div class="mishap" role="status"><div><strong>${trouble}</strong><${Faults} faults=${problems} onAdvice=${onAdvice} /></div></div>`
      }
      ${
        warnings.length > 0 &&
        html`<div class="cautions" role="note"><strong>${count(warnings.length, "warning")}</strong>${listed(warnings)}</div>`
      }
      <${OtherChoices} tables=${[table, standTable]} ...${{ reading, onChange }} />
      ${
        shows.includes("stands") &&
        (standTable || setup) &&
        html`
          <section aria-label="Stands as understood">
            <h3>${setup ? count(setup.gates.length, "stand") : "Stands"}${standTable && html`<small>${standTable.place}</small>`}</h3>
            ${standTable && html`<${Pickers} kind="stands" table=${standTable} ...${{ reading, onChange }} />`}
            ${setup && html`<${Stands} setup=${setup} />`}
            ${setup?.facilities && html`<${Facilities} facilities=${setup.facilities} />`}
          </section>`
      }
      ${
        shows.includes("turns") &&
        (table || isReadable) &&
        html`
          <section aria-label="Turns as understood">
            <h3>${isReadable ? count(preview.count, "turn") : "Turns"}${table && html`<small>${table.place}</small>`}</h3>
            ${table && html`<${Pickers} kind="turns" table=${table} ...${{ reading, onChange }} />`}
            ${preview.turns.length > 0 && html`<${Turns} turns=${preview.turns} />`}
            ${preview.count > preview.turns.length && html`<p class="quiet">These are the first ${preview.turns.length}.</p>`}
          </section>`
      }
      ${notes.length > 0 && html`<details><summary>How it was read</summary>${listed(notes)}</details>`}
    </div>`;
}

/** A table of those columns that have something. @template T @param {string} label @param {T[]} items @param {Record<string, (item: T) => unknown>} columns */
function filledTable(label, items, columns) {
  const filled = Object.entries(columns).filter(([, cell]) => items.some(cell));
  const rows = items.map((item) => filled.map(([, cell]) => String(cell(item) || "")));
  return html`<${LongTable} label=${label} heads=${filled.map(([head]) => head)} rows=${rows} />`;
}

/** @param {Record<string, string | string[]>} record */
const pairs = (record = {}) =>
  Object.entries(record)
    .map(([name, value]) => `${spoken(name)}: ${[value].flat().join(", ")}`)
    .join("; ");

/** @param {{ setup: Airport }} props */
function Stands({ setup: { gates, rules } }) {
  const ends = (rules?.conflicts ?? []).flatMap(({ gates: [one, other] }) => [
    [one, other],
    [other, one],
  ]);
  const overlaps = Map.groupBy(ends, ([one]) => one);
  return filledTable("Stands", gates, {
    Stand: (gate) => gate.id,
    Kind: (gate) => (gate.out_of_use ? "Out of use" : gate.remote ? "Remote" : "Contact"),
    "Up to size": (gate) => gate.size,
    "Wingspan, m": (gate) => gate.max_wingspan,
    "Walk, m": (gate) => gate.distance,
    Zone: (gate) => gate.zone,
    Overlaps: (gate) =>
      overlaps
        .get(gate.id)
        ?.map(([, other]) => other)
        .join(", "),
    Accepts: (gate) => pairs(gate.accepts),
    Closures: (gate) => gate.closures?.length,
    Position: (gate) => gate.latitude !== undefined && `${gate.latitude}, ${gate.longitude}`,
    Other: (gate) => pairs(gate.attributes),
  });
}

/** @param {{ facilities: Facility[] }} props */
function Facilities({ facilities }) {
  return filledTable("Boarding gates and belts", facilities, {
    Facility: ({ id, kind }) => capital(`${spoken(kind)} ${id}`),
    "Turns at once": ({ capacity = 1 }) => capacity,
    Stands: ({ gates }) => pairs(gates) || "All",
    Turns: ({ turns }) => pairs(turns),
    Closures: ({ closures }) => closures?.length,
  });
}

/** @param {{ turns: Turn[] }} props */
function Turns({ turns }) {
  const time = (/** @type {unknown} */ text) =>
    String(text ?? "–").replace(/^(\d{4}-\d\d-\d\d)T(\d\d:\d\d)(:00)?/, "$1 $2 ");
  return filledTable("First turns", turns, {
    Turn: (turn) => turn.id,
    Flights: (turn) => flightsOf(turn) !== turn.id && flightsOf(turn),
    Arrival: (turn) => time(turn.arrival),
    Departure: (turn) => time(turn.departure),
    Aircraft: aircraftOf,
    Airline: (turn) => turn.airline,
    Passengers: (turn) => turn.passengers,
    Stand: (turn) => turn.pinned_gate ?? turn.previous_gate,
  });
}
