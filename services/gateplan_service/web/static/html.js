// Markup as templates. A value is only ever a child or a property, so nothing from a schedule can become markup.

import htm from "./vendor/htm.js";
import { h } from "./vendor/preact.js";

export const html = htm.bind(h);

/** The names whose values are true, as a `class`. @param {Record<string, unknown>} looks */
export const classes = (looks) =>
  Object.keys(looks)
    .filter((name) => looks[name])
    .join(" ");
