// What the bars' looks and signs mean.

import { h } from "../../vendor/preact.js";
import { SIGNS, STATES } from "../words.js";

const MARKS = [
  [SIGNS.pinned, "Pinned"],
  [SIGNS.moved, "Moved"],
  [SIGNS.priority, "Priority"],
  [SIGNS.risky, "Risky gap"],
];

export function legend() {
  const states = Object.entries(STATES).map(([state, { name, sign }]) =>
    h("li", null, h("span", { class: `swatch ${state}`, "aria-hidden": true }, sign), name),
  );
  const marks = MARKS.map(([sign, name]) => h("li", null, h("span", { "aria-hidden": true }, sign), name));
  return h(
    "ul",
    { class: "signs", "aria-label": "Legend" },
    states,
    h("li", null, h("span", { class: "swatch shut" }), "Closed"),
    marks,
  );
}
