// The small parts that all forms share. Each gives `onValue` what it holds.

import { html } from "../html.js";

/** @typedef {{ value: string, onValue: (value: string) => void, [more: string]: any }} Props */

/** @param {(value: string) => void} take */
const withValue = (take) => (/** @type {Event} */ event) => take(/** @type {HTMLInputElement} */ (event.target).value);

/** @param {Props} props */
export const Input = ({ onValue, ...more }) => html`<input onInput=${withValue(onValue)} ...${more} />`;

/** @param {Props} props */
export const Lines = ({ onValue, ...more }) => html`<textarea rows="2" onInput=${withValue(onValue)} ...${more} />`;

/** Each of the `options` is a value and its name. @param {Props & { options: string[][] }} props */
export const Select = ({ onValue, options, ...more }) => html`
  <select onChange=${withValue(onValue)} ...${more}>
    ${options.map(([value, name = value]) => html`<option value=${value}>${name}</option>`)}
  </select>`;

/** A labelled input, or a list if it has `options`. @param {Props & { label: string, hint?: string, control?: any }} props */
export function Field({ label, hint, control, ...more }) {
  const Control = control ?? (more.options ? Select : Input);
  return html`
    <div class="field">
      <label><span>${label}</span><${Control} ...${more} /></label>
      ${hint && html`<small>${hint}</small>`}
    </div>`;
}

/** @param {{ label: Children, value: boolean, onValue: (value: boolean) => void, [more: string]: any }} props */
export const Tick = ({ label, value, onValue, ...more }) => html`
  <label class="check"><input type="checkbox" checked=${value} onChange=${() => onValue(!value)} ...${more} />${label}</label>`;

/** It never submits a form. @param {Record<string, any>} props */
export const Button = (props) => html`<button type="button" ...${props} />`;

/** @param {{ label: string, onClick: () => unknown, disabled?: boolean }} props */
export const Cross = ({ label, ...more }) => html`<${Button} class="link cross" aria-label=${label} ...${more}>×<//>`;

export const AMOUNT = { type: "number", min: 0, step: "any" };

/** @param {string} text */
export const numberOf = (text) => (text.trim() === "" ? null : Number(text));

/** The items of a list with commas. @param {string} text */
export const itemsOf = (text) => text.split(",").flatMap((item) => item.trim() || []);
