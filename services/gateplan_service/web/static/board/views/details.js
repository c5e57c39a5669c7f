// The solver's figures, folded away.

import { Bullets, Facts } from "../../controls/lists.js";
import { html } from "../../html.js";
import { plain } from "../../messages.js";
import { capital, gap, objective, seconds, spoken } from "../../wording.js";
import { FIGURES } from "./differences.js";

/** @param {{ store: Store }} props */
export function Details({ store: { plan, job } }) {
  if (!plan.result) return null;
  const { metrics, solver, convergence } = plan.result;
  const figures = [
    ...FIGURES.map(({ name, key, show }) => [name, key in metrics && show(metrics[key])]),
    ["Lower bound", objective(metrics.objective_bound)],
    ["Proven gap", gap(metrics.gap)],
    ["Run time", `${seconds(metrics.run_seconds)}, ended by ${spoken(solver.stopped_by)}`],
  ];
  return html`
    <details class="card particulars">
      <summary>Details</summary>
      <${Facts} pairs=${figures} />
      <h3>Terms, unweighted</h3>
      <${Facts} pairs=${Object.entries(metrics.terms).map(([term, value]) => [capital(spoken(term)), objective(value)])} />
      ${convergence.length > 0 && html`<h3>Convergence</h3><${Curves} steps=${convergence} />`}
      ${job && job.notes.length > 0 && html`<h3>How the files were read</h3><${Bullets} items=${job.notes.map(plain)} />`}
    </details>`;
}

/** @param {{ steps: Result["convergence"] }} props */
function Curves({ steps }) {
  const values = steps.flatMap((step) => [step.objective, step.objective_bound ?? step.objective]);
  const [low, high, end] = [Math.min(...values), Math.max(...values), steps.at(-1)?.seconds || 1];
  /** @param {"objective" | "objective_bound"} key */
  const line = (key) => {
    const points = steps.flatMap(({ seconds: at, [key]: value }) =>
      value === null ? [] : [[2 + (196 * at) / end, 58 - (56 * (value - low)) / (high - low || 1)]],
    );
    const path = points.map(([x, y], index) => (index ? `H${x}V${y}` : `M${x} ${y}`));
    return points.length > 0 && html`<path class=${key} d="${path.join("")}H200" />`;
  };
  return html`
    <figure>
      <svg viewBox="0 0 200 60" aria-hidden="true">${line("objective")}${line("objective_bound")}</svg>
      <figcaption>The plan (solid) and its bound (dashed), between ${objective(low)} and ${objective(high)}, over ${seconds(end)}</figcaption>
    </figure>`;
}
