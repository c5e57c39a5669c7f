// Fields for times at the airport, and the question whether a date that is far off is meant.

import { HOUR } from "../../clock.js";
import { Field, Tick } from "../../controls/fields.js";
import { html } from "../../html.js";
import { useState } from "../../vendor/hooks.js";

/** A time that moves further than this is more likely a slip in its date. */
const FAR = 12 * HOUR;

/** What a field holds, and the instant that it held at first, whose seconds it does not show. @typedef {{ label: string, text: string, first: number | null }} Moment */

/** @param {Clock} clock @param {string} label @param {number | string | null} [given] @returns {Moment} */
export function momentOf(clock, label, given) {
  const first = typeof given === "string" ? Date.parse(given) : (given ?? null);
  return { label, first, text: first === null ? "" : clock.local(first) };
}

/** Null for an empty field. Throws what is wrong with it. @param {Clock} clock @param {Moment} moment */
export function instantOf(clock, { label, text, first }) {
  if (!text) return null;
  if (first !== null && text === clock.local(first)) return first;
  const found = clock.instants(text);
  if (found.length === 1) return found[0];
  throw new Error(`${label}: the clock change ${found.length ? "repeats" : "skips"} this time in ${clock.zone}.`);
}

/** @param {{ moment: Moment, onChange: (moment: Moment) => void, required?: boolean }} props */
export const MomentField = ({ moment, onChange, required = true }) => html`
  <${Field} label=${moment.label} type="datetime-local" required=${required} value=${moment.text}
    onValue=${(/** @type {string} */ text) => onChange({ ...moment, text })} />`;

/**
 * Gives the question about the first of these that lies far from where it was, or else from `usual`, and whether it is settled.
 * @param {Clock} clock @param {Moment[]} moments @param {number} usual @returns {[Children, boolean]}
 */
export function useDateCheck(clock, moments, usual) {
  const [confirmed, confirm] = useState("");
  const offsets = moments.map(({ text, first }) => (clock.instants(text)[0] ?? first ?? usual) - (first ?? usual));
  const index = offsets.findIndex((offset) => Math.abs(offset) > FAR);
  if (index < 0) return [null, true];
  const { label, text, first } = moments[index];
  const hours = Math.round(Math.abs(offsets[index]) / HOUR);
  const span = hours < 48 ? `${hours} hours` : `${Math.round(hours / 24)} days`;
  const isSettled = confirmed === text;
  const question = html`
    <div class="cautions" role="alert">
      <p>${label} would be ${span} ${offsets[index] < 0 ? "before" : "after"} ${clock.stamp(first ?? usual)}. Is the date right?</p>
      <${Tick} label="Yes, the date is right" value=${isSettled} onValue=${(/** @type {boolean} */ is) => confirm(is ? text : "")} />
    </div>`;
  return [question, isSettled];
}
