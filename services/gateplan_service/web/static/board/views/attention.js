// The list of what needs attention. Each entry leads to its turns and its remedies, and can be acknowledged.

import { Button } from "../../controls/fields.js";
import { useFirst } from "../../controls/lists.js";
import { html } from "../../html.js";
import { useState } from "../../vendor/hooks.js";
import { remediesFor } from "../remedies.js";
import { reveal, revealTurn } from "../state/selecting.js";
import { isNarrow } from "../state/store.js";
import { acknowledge } from "../state/updates.js";

const FIRST_ITEMS = 3;
const MOST_LINKS = 4;
/** @typedef {import("../attention.js").Group} Group */
/** @typedef {import("../attention.js").Item} Item */

/** @param {{ store: Store, groups: Group[], acknowledged: Item[] }} props */
export function Attention({ store, groups, acknowledged }) {
  const seen = acknowledged.length ? [{ name: "Acknowledged", tone: "note", items: acknowledged }] : [];
  return html`
    <section class="card attention" aria-label="Needs attention">
      <h2>${groups.length ? "Needs attention" : "Nothing needs attention"}</h2>
      ${[...groups, ...seen].map((group) => html`<${Listing} key=${group.name} ...${{ store, group }} />`)}
    </section>`;
}

/** @param {{ store: Store, group: Group }} props */
function Listing({ store, group: { name, tone, items } }) {
  const isCritical = name === "Critical";
  const [startsOpen] = useState(() => isCritical || (tone !== "note" && !isNarrow()));
  const [shown, more] = useFirst(items, isCritical || store.state.isWall ? Infinity : FIRST_ITEMS);
  const canAcknowledgeAll = store.canEdit && !isCritical && items.length > 1 && !items[0].by;
  return html`
    <details class=${tone} open=${startsOpen}>
      <summary><b>${items.length}</b> ${name}</summary>
      <ul>${shown.map((item) => html`<${Entry} key=${item.key} ...${{ store, item }} />`)}</ul>
      <div class="actions">
        ${more}
        ${canAcknowledgeAll && html`<${Button} class="link" aria-label="Acknowledge all: ${name}" onClick=${() => acknowledge(store, items)}>Acknowledge all<//>`}
      </div>
    </details>`;
}

/** @param {{ store: Store, item: Item }} props */
function Entry({ store, item }) {
  const { turns, title, text, by, gap, code, severity } = item;
  const links = turns.slice(0, gap ? 1 : MOST_LINKS).map(({ id }) => {
    const onClick = () => (gap ? reveal(store, gap.after) : revealTurn(store, id));
    return html`<${Button} class="link" onClick=${onClick}>${id}<//>`;
  });
  const remedies = remediesFor(store, item).map(({ label, act }) => html`<${Button} onClick=${act}>${label}<//>`);
  const named = title ?? (turns.map(({ id }) => id).join(" and ") || text);
  return html`
    <li class=${severity}>
      <div class="subjects">
        ${title && html`<b>${title}</b>`}${links}
        ${code === "no_stand" && turns[0] && html`<span>has no stand, ${store.clock.period(turns[0], store.day)}</span>`}
      </div>
      <p class=${code === "no_stand" ? "brief" : undefined}>${text}${by && html` <i>Acknowledged by ${by}.</i>`}</p>
      ${
        store.canEdit &&
        html`
          <div class="actions">
            ${remedies}
            ${!by && !item.isDrafted && html`<${Button} aria-label="Acknowledge ${named}" onClick=${() => acknowledge(store, [item])}>Acknowledge<//>`}
          </div>`
      }
    </li>`;
}
