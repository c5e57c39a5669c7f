// Who changed what, and the way back to an earlier version.

import { cursorAfter, read } from "../../api.js";
import { Button, Input } from "../../controls/fields.js";
import { useAnswer } from "../../controls/hooks.js";
import { Bullets, Paging, Table } from "../../controls/lists.js";
import { Mishap } from "../../controls/trouble.js";
import { html } from "../../html.js";
import { plain } from "../../messages.js";
import { useState } from "../../vendor/hooks.js";
import { count, spoken, whole } from "../../wording.js";
import { Restore } from "../forms/restore.js";

const PAGE = "30";

/** @param {{ store: Store }} props */
export function History({ store }) {
  const { published } = store.state;
  const [cursors, setCursors] = useState(/** @type {string[]} */ ([]));
  const [text, setText] = useState("");
  const [cursor, search] = [cursors.at(-1), text.trim()];
  const query = new URLSearchParams({ limit: PAGE, ...(cursor && { cursor }), ...(search && { search }) });
  /** @type {{ answer?: { history: HistoryEntry[], next: string | null } | null, error?: Error }} */
  const { answer, error } = useAnswer(
    (signal) => read(`${store.path}/history?${query}`, signal),
    [published.version, cursor, search],
    search ? 250 : 0,
  );

  /** @param {string} typed */
  function onSearch(typed) {
    setText(typed);
    setCursors([]);
  }

  /** @param {HistoryEntry} entry */
  function actions({ version, kept }) {
    if (version === published.version) return html`<b>Published</b>`;
    if (!kept) return html`<span class="quiet">No longer kept</span>`;
    return html`
      <div class="actions">
        <a href=${store.address(`versions/${version}`)} aria-label="View version ${version}">View</a>
        ${store.isPlanner && html`<${Button} aria-label="Restore version ${version}" onClick=${() => store.ask(Restore, { version })}>Restore…<//>`}
      </div>`;
  }

  const rows = (answer?.history ?? []).map((entry) => [
    html`<b>${entry.version}</b>`,
    store.clock.stamp(Date.parse(entry.published_at)),
    entry.updates.map(
      ({ author, summary, note }) => html`<p><b>${author}</b> ${plain(summary)}${note && html`<q>${note}</q>`}</p>`,
    ),
    html`<${Outcome} entry=${entry} search=${search} />`,
    actions(entry),
  ]);
  return html`
    <section class="card leaf history">
      <header>
        <h2>History</h2>
        <${Input} type="search" aria-label="Search the history" placeholder="Turn, stand, rule or name" maxlength="200" value=${text} onValue=${onSearch} />
      </header>
      ${error && html`<${Mishap} heading="The history could not be read" error=${error} />`}
      <${Table} heads=${["Version", "When", "Who changed what", "Effect", "Plan"]} rows=${rows} />
      ${answer && !rows.length && html`<p class="quiet">No version names that. Search for a whole name.</p>`}
      <${Paging} cursors=${cursors} next=${answer && cursorAfter(answer)} onTurn=${setCursors} />
    </section>`;
}

/** @param {{ entry: HistoryEntry, search: string }} props */
function Outcome({ entry: { figures, moves, added, removed, facility_moves: refitted = [] }, search }) {
  const others = [
    figures.added && `${whole(figures.added)} added`,
    figures.removed && `${whole(figures.removed)} removed`,
    figures.apron && `${whole(figures.apron)} without a stand`,
  ];
  const summary = [count(figures.moves, "move"), ...others.filter(Boolean)].join(", ");
  const lines = [
    ...removed.map((turn) => `${turn}: removed`),
    ...moves.map(
      ({ turn, from, to }) =>
        `${turn}: ${from === to ? "tows changed" : `${from ?? "no stand"} → ${to ?? "no stand"}`}`,
    ),
    ...refitted.map(({ turn, kind, from, to }) => `${turn}: ${spoken(kind)} ${from ?? "none"} → ${to ?? "none"}`),
    ...added.map((turn) => `${turn}: added`),
  ];
  if (!lines.length) return summary;
  const sought = search ? lines.filter((line) => line.toLowerCase().startsWith(`${search.toLowerCase()}:`)) : [];
  return html`<details><summary>${summary}</summary><${Bullets} items=${lines} /></details>${sought.map((line) => html`<p><b>${line}</b></p>`)}`;
}

/** Above the chart of an earlier version. @param {{ store: Store, earlier: Published }} props */
export const EarlierBar = ({ store, earlier: { version, published_at: at } }) => html`
  <div class="draft-bar open">
    <span class="progress">This is version ${version}, of ${store.clock.stamp(Date.parse(at))}</span>
    <a href=${store.address()}>Back to the published plan</a>
    ${store.isPlanner && html`<${Button} onClick=${() => store.ask(Restore, { version })}>Restore…<//>`}
  </div>`;
