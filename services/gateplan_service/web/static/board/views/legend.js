// What the bars' looks and signs mean.

import { html } from "../../html.js";
import { SIGNS, STATES } from "../words.js";

const MARKS = [
  [SIGNS.pinned, "Pinned"],
  [SIGNS.moved, "Moved"],
  [SIGNS.priority, "Priority"],
  [SIGNS.risky, "Risky gap"],
];

export const Legend = () => html`
  <ul class="signs" aria-label="Legend">
    ${Object.entries(STATES).map(([state, { name, sign }]) => html`<li><span class="swatch ${state}" aria-hidden="true">${sign}</span>${name}</li>`)}
    <li><span class="swatch shut" />Closed</li>
    <li><span class="wait" />Waits</li>
    <li><span class="timetable" />Scheduled</li>
    ${MARKS.map(([sign, name]) => html`<li><span aria-hidden="true">${sign}</span>${name}</li>`)}
  </ul>`;
