// The stands, the stands that overlap, and the boarding gates and belts. A change is a step of the draft.

import { Button } from "../../controls/fields.js";
import { useAction, useKept } from "../../controls/hooks.js";
import { Mishap } from "../../controls/trouble.js";
import { html } from "../../html.js";
import { actsAs } from "../../session.js";
import { count } from "../../wording.js";
import { changeOfList, KEYS, LISTS, listsIn, withListChanges } from "../state/lists.js";
import { propose } from "../state/updates.js";
import { facilityColumns, overlapColumns, standColumns } from "./columns.js";
import { StandList } from "./stand-list.js";
import { rowOf, TableEditor } from "./table-editor.js";

/** @typedef {import("./table-editor.js").EditedRow} EditedRow */
/** @typedef {{ first: Lists, rows: Record<keyof Lists, EditedRow[]> }} Form */

const MOST_NAMED = 4;
const NOUNS = { gates: ["stand"], conflicts: ["overlap"], facilities: ["facility", "facilities"] };

/** As the planner sees them: with what updates and the draft have changed, but with the set-up's own closures. @param {Store} store */
function presentLists({ state: { airport, published, edits } }) {
  const lists = listsIn(airport);
  const setUp = new Map(lists.gates.map((gate) => [gate.id, gate]));
  const planned = published.request?.gates.filter((gate) => setUp.has(gate.id) || !gate.out_of_use);
  const gates = planned?.map((gate) => ({ ...gate, closures: setUp.get(gate.id)?.closures })) ?? lists.gates;
  return edits.reduce((sum, edit) => (edit.kind === "lists" ? withListChanges(sum, edit.lists) : sum), {
    ...lists,
    gates,
  });
}

/** @param {Lists} lists */
const rowsOf = ({ gates, conflicts, facilities }) => ({
  gates: gates.map(rowOf),
  conflicts: conflicts.map(rowOf),
  facilities: facilities.map(rowOf),
});

/** @param {Form} form @returns {Lists} */
const listsOf = ({ rows }) =>
  /** @type {Lists} */ (Object.fromEntries(LISTS.map((name) => [name, rows[name].map(({ entry }) => entry)])));

/** What is wrong, before the service is asked. @param {Lists} lists @param {string[]} removed The overlaps of these stands go with them. */
function faultIn({ gates, conflicts, facilities }, removed) {
  if ([...gates, ...facilities].some(({ id }) => !id)) return "Every row needs a name.";
  const names = [...gates.map(({ id }) => `stand ${id}`), ...facilities.map(KEYS.facilities)];
  const twice = [...Map.groupBy(names, (name) => name)].find(([, own]) => own.length > 1);
  if (twice) return `There is more than one ${twice[0]}.`;
  const known = new Set([...gates.map(({ id }) => id), ...removed]);
  const unknown = conflicts.flatMap((conflict) => conflict.gates).find((id) => !known.has(id));
  if (unknown !== undefined)
    return unknown ? `An overlap names ${unknown}, which is no stand.` : "An overlap needs two stands.";
  return gates.length ? undefined : "There must be a stand.";
}

/** Such as "add stand A9; remove 12 overlaps". @param {Lists} first @param {Record<keyof Lists, ListChange>} changes */
function described(first, changes) {
  const parts = LISTS.flatMap((name) => {
    const known = new Set(first[name].map(KEYS[name]));
    const put = changes[name].put.map(KEYS[name]);
    const kinds = {
      add: put.filter((key) => !known.has(key)),
      change: put.filter((key) => known.has(key)),
      remove: changes[name].removed,
    };
    const [noun, plural = `${noun}s`] = NOUNS[name];
    return Object.entries(kinds).flatMap(([verb, keys]) => {
      const isNamed = name !== "conflicts" && keys.length <= MOST_NAMED;
      const prefix = name === "gates" ? `${keys.length > 1 ? plural : noun} ` : "";
      const what = isNamed ? prefix + keys.join(", ") : count(keys.length, noun, plural);
      return keys.length ? `${verb} ${what}` : [];
    });
  });
  return parts.join("; ").replace(/^./, (letter) => letter.toUpperCase());
}

/** @param {{ store: Store }} props */
export function Stands({ store }) {
  const canEdit = store.isPlanner && (Boolean(store.job) || actsAs("admin"));
  /** @returns {Form} */
  function untouched() {
    const first = presentLists(store);
    return { first, rows: rowsOf(first) };
  }
  const [form, setForm] = useKept(store.forms, "stands", untouched);
  const { isBusy, error, run } = useAction();
  const lists = listsOf(form);
  const changes = /** @type {Record<keyof Lists, ListChange>} */ (
    Object.fromEntries(LISTS.map((name) => [name, changeOfList(name, form.first[name], lists[name])]))
  );
  const [label, fault] = [described(form.first, changes), faultIn(lists, changes.gates.removed)];

  async function tryIt() {
    await propose(store, { kind: "lists", lists: changes, label });
    setForm(null);
    store.go();
  }

  /** @param {keyof Lists} name */
  const edited = (name) => ({
    rows: form.rows[name],
    onChange:
      canEdit && ((/** @type {EditedRow[]} */ rows) => setForm({ ...form, rows: { ...form.rows, [name]: rows } })),
  });
  return html`
    <section class="card leaf form stand-tables">
      ${canEdit ? html`<${StandList} ...${{ store, lists }} onLists=${(/** @type {Lists} */ taken) => setForm({ ...form, rows: rowsOf(taken) })} />` : html`<p class="quiet">Only an admin can change these.</p>`}
      <${TableEditor} title="Stands" about="A latitude and a longitude put a stand on the map." noun="stand" blank=${{}} columns=${standColumns(lists.gates)} ...${edited("gates")} />
      <datalist id="stand-names">${lists.gates.map(({ id }) => html`<option value=${id} />`)}</datalist>
      <${TableEditor} title="Stands that overlap" about="The two cannot be used at once." noun="overlap" blank=${{ gates: ["", ""] }} columns=${overlapColumns()} ...${edited("conflicts")} />
      <${TableEditor} title="Boarding gates and belts" about="Lists have commas, and * stands for any characters." noun="facility" blank=${{ kind: "boarding_gate" }}
        columns=${facilityColumns(lists.facilities)} ...${edited("facilities")} />
      ${
        canEdit &&
        html`
          <footer class="sticky">
            ${error && html`<${Mishap} heading="Nothing was changed" error=${error} />`}
            <${Button} class="primary" disabled=${isBusy || !label || Boolean(fault)} onClick=${() => run(tryIt)}>${store.state.published.result ? "Try in the draft" : "Save"}<//>
            <${Button} disabled=${!label} onClick=${() => setForm(null)}>Discard the changes<//>
            <p role="status" class=${fault ? "worse" : ""}>${fault ?? label}</p>
          </footer>`
      }
    </section>`;
}
