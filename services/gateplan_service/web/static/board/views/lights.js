// What lies over the chart while a stay is dragged: each gate's verdict, and where the stay would land.

import { html } from "../../html.js";
import { lanes, spanning } from "../layout.js";
import { verdictOf } from "../words.js";

/** @param {import("./board.js").Scene} scene @param {Dragged} dragged */
export function lights({ rows, period }, dragged) {
  const slot = spanning(dragged, period);
  const lit = rows.map(({ gate, top, height }) => {
    const choice = gate && dragged.choices?.get(gate.id);
    if (!choice) return null;
    const style = { top: lanes(top), height: lanes(height), "--end": `calc(${slot.left} + ${slot.width})` };
    return html`
      <div key=${gate.id} class="light ${choice.verdict}" style=${style} data-light=${gate.id}><span>${verdictOf(choice).brief}</span></div>`;
  });
  return html`<div class="column" style=${slot} />${lit}`;
}

/** @param {import("./board.js").Scene} scene @param {NonNullable<State["sketch"]>} sketch */
export function outline({ rows, period }, sketch) {
  const row = rows.find(({ gate }) => gate?.id === sketch.gate);
  return (
    row && html`<div class="sketch" style=${{ ...spanning(sketch, period), top: lanes(row.top) }}>${sketch.label}</div>`
  );
}
