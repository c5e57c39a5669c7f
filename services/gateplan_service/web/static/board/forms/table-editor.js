// A list whose entries are edited cell by cell.

import { Button, Cross, Input, Select } from "../../controls/fields.js";
import { html } from "../../html.js";
import { useLayoutEffect, useMemo, useRef } from "../../vendor/hooks.js";

/** @typedef {import("./columns.js").Column} Column */
/** `typed` has the cells as they were typed, by their column, since "1." or "XA, " is on its way to something.
 * @typedef {{ key: number, entry: any, typed: Record<string, string> }} EditedRow */

let rowsMade = 0;

/** @param {any} entry @returns {EditedRow} */
export const rowOf = (entry) => ({ key: rowsMade++, entry, typed: {} });

/** @param {{ title: string, about: string, noun: string, columns: Column[], rows: EditedRow[], blank: object, onChange: false | ((rows: EditedRow[]) => void) }} props */
export function TableEditor({ title, about, noun, columns, rows, blank, onChange }) {
  const latest = useRef({ rows, onChange });
  latest.current = { rows, onChange };
  const body = useRef(/** @type {HTMLElement | null} */ (null));
  const hasAdded = useRef(false);
  useLayoutEffect(() => {
    if (hasAdded.current) body.current?.lastElementChild?.querySelector("input")?.focus();
    hasAdded.current = false;
  });

  /** @param {number} key @param {EditedRow | null} changed */
  function onRow(key, changed) {
    const { rows: present, onChange: change } = latest.current;
    if (change) change(present.flatMap((row) => (row.key === key ? (changed ?? []) : row)));
  }

  function addRow() {
    hasAdded.current = true;
    if (onChange) onChange([...rows, rowOf(blank)]);
  }

  const table = html`
    <div class="rows editor" tabindex="0">
      <table aria-label=${title}>
        <thead><tr>${columns.map(({ label }) => html`<th scope="col">${label}</th>`)}${onChange && html`<td />`}</tr></thead>
        <tbody ref=${body}>
          ${rows.map((row, index) => html`<${Cells} key=${row.key} ...${{ row, columns }} name="${noun} ${index + 1}" onRow=${onChange && onRow} />`)}
        </tbody>
      </table>
    </div>`;
  return html`
    <h2>${title}<small>${about}</small></h2>
    ${rows.length ? table : html`<p class="quiet">There are none.</p>`}
    ${onChange && html`<div class="actions"><${Button} onClick=${addRow}>Add ${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}<//></div>`}`;
}

/** Hundreds of rows are not drawn again for each key that is pressed. @param {{ row: EditedRow, columns: Column[], name: string, onRow: false | ((key: number, row: EditedRow | null) => void) }} props */
function Cells({ row, columns, name: numbered, onRow }) {
  const { key, entry, typed } = row;
  return useMemo(() => {
    const cells = columns.map(({ label, read, write, options, input }) => {
      const value = typed[label] ?? read(entry);
      if (!onRow) return html`<td>${options?.find(([one]) => one === value)?.[1] ?? value}</td>`;
      const onValue = (/** @type {string} */ text) =>
        onRow(key, { key, entry: { ...entry, ...write(text, entry) }, typed: { ...typed, [label]: text } });
      const own = options ? { options } : input;
      return html`<td><${options ? Select : Input} aria-label="${label} of ${numbered}" ...${{ value, onValue }} ...${own} /></td>`;
    });
    return html`<tr>${cells}${onRow && html`<td><${Cross} label="Remove ${entry.id || numbered}" onClick=${() => onRow(key, null)} /></td>`}</tr>`;
  }, [row, numbered, Boolean(onRow), columns.map(({ label }) => label).join()]);
}
