// The board's page: tools above, the chart, and beside it what needs attention.

import { MINUTE } from "../../clock.js";
import { useEvent } from "../../controls/hooks.js";
import { classes, html } from "../../html.js";
import { useEffect, useMemo, useRef } from "../../vendor/hooks.js";
import { attention } from "../attention.js";
import { gatesPassing, searched, turnTest } from "../filters.js";
import { onShortcut } from "../keys.js";
import { rowsOf } from "../layout.js";
import { choicesFor } from "../state/drag.js";
import { shownPeriod } from "../state/selecting.js";
import { differences, riskyGaps, turnsOf } from "../turns.js";
import { Attention } from "./attention.js";
import { Chart } from "./chart.js";
import { Details } from "./details.js";
import { DraftBar, DraftPanel } from "./draft.js";
import { EarlierBar } from "./history.js";
import { Inspector } from "./inspector.js";
import { Legend } from "./legend.js";
import { ApronMap } from "./map.js";
import { Printout } from "./printout.js";
import { usePaging } from "./scrolling.js";
import { Tools } from "./tools.js";

/** All that a sheet is drawn from. Its parts keep their identity until they change, so rows are seldom redrawn.
 * @typedef {ReturnType<typeof useScene>} Scene */

/** @param {Store} store */
function useScene(store) {
  const { plan, clock, day, present, shownTrial } = store;
  const { typical, filters, search } = store.state;
  const base = shownTrial?.base;
  const period = useMemo(() => shownPeriod(store), [day, clock]);
  const gaps = useMemo(() => riskyGaps(plan, typical), [plan]);
  const gates = useMemo(() => gatesPassing(plan.request?.gates ?? [], filters), [plan, filters]);
  const rows = useMemo(() => rowsOf(plan, { period, gates, gaps, base }), [gates, period]);
  const moved = useMemo(() => movedIn(plan, base, Boolean(store.job?.parent)), [plan]);
  const passes = useMemo(() => turnTest(filters), [filters]);
  const matches = useMemo(() => searched(plan, search), [plan, search]);
  const minute = present && MINUTE * Math.floor(present / MINUTE);
  return useMemo(
    () => ({
      period,
      gaps,
      gates,
      rows,
      moved,
      passes,
      clock,
      present,
      stand: matches.stand,
      found: new Set(matches.turns),
    }),
    [rows, passes, matches, minute],
  );
}

/** By the draft, or else by the re-plan that made a single day's plan. @param {Plan} plan @param {Plan | undefined} base @param {boolean} isReplan */
function movedIn(plan, base, isReplan) {
  if (base) return new Set(differences(base, plan).moves.map(({ turn }) => turn));
  return new Set(isReplan ? plan.result?.moves.map(({ turn }) => turnsOf(plan).get(turn)) : []);
}

/** @param {{ store: Store }} props */
export function Board({ store }) {
  const { plan, isPlanner, canEdit } = store;
  const { isWall, earlier, said, published, showsMap, acknowledgedHere } = store.state;
  const scene = useScene(store);
  const needs = useMemo(() => attention(store, scene.period, scene.gaps), [scene, published, acknowledgedHere]);
  const lower = useRef(/** @type {HTMLElement | null} */ (null));
  usePaging(lower, isWall);
  useEvent("keydown", (event) => isWall || onShortcut(store, event));
  useEffect(() => {
    // The first question about a plan takes the service longest, so it is asked before anyone waits for it.
    const [first] = turnsOf(plan).keys();
    if (canEdit && first) choicesFor(store, first);
  }, [plan]);

  const bar = earlier
    ? html`<${EarlierBar} ...${{ store, earlier }} />`
    : isPlanner && html`<${DraftBar} store=${store} />`;
  const nothing = html`
    <div class="card blank">
      <h2>This airport has no turns</h2>
      ${isPlanner && html`<a href=${store.address("upload")}>Upload a schedule</a>`}
    </div>`;
  return html`
    <div class=${classes({ workplace: true, mapped: showsMap })}>
      ${!isWall && html`<div class="strip"><${Tools} ...${{ store, scene }} />${bar}</div>`}
      <aside class="side" aria-label="About the plan">
        <div class="upper">
          ${!isWall && html`<${Inspector} store=${store} />`}
          ${isPlanner && !earlier && html`<${DraftPanel} store=${store} />`}
        </div>
        <div class="lower" ref=${lower} tabindex=${isWall ? 0 : undefined}>
          <${Attention} store=${store} ...${needs} />
          ${!isWall && html`<${Details} store=${store} />`}
        </div>
      </aside>
      ${plan.result ? html`<${Chart} ...${{ store, scene }} />` : nothing}
      ${showsMap && html`<${ApronMap} ...${{ store, scene }} />`}
      <div class="foot"><p role="status" class="said">${said}</p><${Legend} /></div>
      <${Printout} ...${{ store, scene }} />
    </div>`;
}
