// Why something was refused: each problem once, with its places.

import { Problem } from "../api.js";
import { html } from "../html.js";
import { adviceIn, placeOf } from "../messages.js";
import { whole } from "../wording.js";
import { Button } from "./fields.js";
import { Bullets } from "./lists.js";

/** Where the fields that a message names are at hand, `onAdvice` goes to one, or fills it in. @typedef {(advice: Advice) => void} OnAdvice */

/** One of the service's messages, in a planner's words. @param {{ text: string, onAdvice?: OnAdvice }} props */
export const Message = ({ text, onAdvice }) =>
  adviceIn(text).map((part) => {
    if (typeof part === "string") return part;
    if (!onAdvice) return `“${part.label}”`;
    return html`<${Button} class="link advice" onClick=${() => onAdvice(part)}>${part.label}<//>`;
  });

/** One unknown aircraft type can stand in hundreds of rows, and would bury the other problems. @param {{ faults: Fault[], onAdvice?: OnAdvice }} props */
export function Faults({ faults, onAdvice }) {
  const items = [...Map.groupBy(faults, ({ message }) => message)].map(([message, own]) => {
    const [first, ...more] = own.map(placeOf);
    return html`
      ${first && html`<b>${first}: </b>`}<${Message} text=${message} onAdvice=${onAdvice} />
      ${
        more.length > 0 &&
        html`<details class="places"><summary>and in ${whole(more.length)} more</summary>${more.join("\n")}</details>`
      }`;
  });
  return html`<${Bullets} items=${items} />`;
}

/** @param {{ heading: string, error: Error, onAdvice?: OnAdvice, children?: Children }} props */
export function Mishap({ heading, error, onAdvice, children }) {
  const faults = error instanceof Problem ? error.errors : [];
  const cause = faults.length
    ? html`<${Faults} faults=${faults} onAdvice=${onAdvice} />`
    : html`<p><${Message} text=${error.message} /></p>`;
  return html`<div class="mishap" role="alert"><div><strong>${heading}</strong>${cause}</div>${children}</div>`;
}

/** A page that only says something. @param {{ heading: string, children?: Children }} props */
export const Notice = ({ heading, children }) => html`
  <section class="card notice">
    <h1>${heading}</h1>
    <p class="quiet">${children}</p>
    <footer><a href="#/">Back to the start</a></footer>
  </section>`;

/** @param {{ error: Error }} props */
export const Failed = ({ error }) => html`
  <${Notice} heading=${error instanceof Problem ? error.title : "This page could not be shown"}>
    <${Message} text=${error.message} />
  <//>`;
