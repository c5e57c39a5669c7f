// Tables and lists of what is only read.

import { html } from "../html.js";
import { useState } from "../vendor/hooks.js";
import { whole } from "../wording.js";
import { Button } from "./fields.js";

/** @param {{ heads: Children[], rows: Children[][], [more: string]: any }} props */
export const Table = ({ heads, rows, ...more }) => html`
  <table ...${more}>
    <thead><tr>${heads.map((head) => html`<th scope="col">${head}</th>`)}</tr></thead>
    <tbody>${rows.map((cells) => html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</tbody>
  </table>`;

/** A table that scrolls, also by the keys. @param {{ label: string, heads: Children[], rows: Children[][] }} props */
export const LongTable = ({ label, ...more }) => html`
  <div class="rows" tabindex="0"><${Table} aria-label=${label} ...${more} /></div>`;

/** Those without a value are left out. @param {{ pairs: [string, Children][] }} props */
export const Facts = ({ pairs }) => html`
  <dl class="pairs">${pairs.map(([name, value]) => (value ? html`<dt>${name}</dt><dd>${value}</dd>` : null))}</dl>`;

/** The first items, and the button that shows the rest. @template T @param {T[]} items @param {number} most @returns {[T[], Children]} */
export function useFirst(items, most) {
  const [isWhole, setWhole] = useState(false);
  const label = isWhole ? "Show fewer" : `Show all ${whole(items.length)}`;
  const more =
    items.length > most && html`<${Button} class="link more" onClick=${() => setWhole(!isWhole)}>${label}<//>`;
  return [isWhole ? items : items.slice(0, most), more];
}

/** @param {{ items: Children[], most?: number }} props */
export function Bullets({ items, most = 10 }) {
  const [first, more] = useFirst(items, most);
  return html`<ul class="bullets">${first.map((item) => html`<li>${item}</li>`)}</ul>${more}`;
}

/** The buttons of a list that the service gives a page at a time. @param {{ cursors: string[], next?: string | null, onTurn: (cursors: string[]) => void }} props */
export const Paging = ({ cursors, next, onTurn }) => html`
  <footer>
    ${cursors.length > 0 && html`<${Button} onClick=${() => onTurn(cursors.slice(0, -1))}>Newer<//>`}
    ${next && html`<${Button} disabled=${next === cursors.at(-1)} onClick=${() => onTurn([...cursors, next])}>Older<//>`}
  </footer>`;
