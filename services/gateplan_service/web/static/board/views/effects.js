// What an upload, a restore or a draft would remove or override, and whose work that is.

import { Bullets } from "../../controls/lists.js";
import { html } from "../../html.js";
import { capital, RULE_LABELS, spoken } from "../../wording.js";

/** @type {Record<string, (effect: Effect) => string>} */
const SUBJECTS = {
  turn: ({ name, detail }) => `The turn ${name} of ${detail}`,
  pin: ({ name, detail }) => `The pin of ${name} to ${detail}`,
  field: ({ name, detail }) => `The ${spoken(detail)} of ${name}`,
  closure: ({ name, detail }) => `The closure of ${name}, ${detail},`,
  stand: ({ name }) => `Stand ${name}`,
  facility: ({ name, detail }) => `${capital(spoken(detail))} ${name}`,
  overlap: ({ name }) => `The overlap of ${name}`,
  policy: ({ name }) => `The policy “${name}”`,
  weight: ({ name }) => `The weight of ${spoken(name)}`,
  setting: ({ name }) => `The setting “${RULE_LABELS[name] ?? spoken(name)}”`,
};

/** @param {Effect[]} effects */
export const losses = (effects) => effects.filter(({ change }) => change !== "added");

/** People's work comes first. @param {{ heading: string, effects: Effect[] }} props */
export function Effects({ heading, effects }) {
  const items = effects
    .toSorted((a, b) => Number(Boolean(b.by)) - Number(Boolean(a.by)))
    .map(
      (one) =>
        html`${SUBJECTS[one.kind]?.(one) ?? one.name} is ${one.change}.${one.by && html` <b>Set by ${one.by}.</b>`}`,
    );
  return (
    items.length > 0 &&
    html`<div class="cautions" role="group" aria-label=${heading}><strong>${heading}</strong><${Bullets} items=${items} /></div>`
  );
}
