// The board's page: tools above, the chart, and beside it what needs attention.

import { useEffect, useMemo } from "../../vendor/hooks.js";
import { h } from "../../vendor/preact.js";
import { attention } from "../attention.js";
import { MINUTE } from "../clock.js";
import { gatesPassing, turnTest } from "../filters.js";
import { onShortcut } from "../keys.js";
import { rowsOf } from "../layout.js";
import { choicesFor } from "../state/holding.js";
import { shownPeriod } from "../state/selecting.js";
import { differences, riskyGaps, visitsOf } from "../visits.js";
import { Attention } from "./attention.js";
import { Chart } from "./chart.js";
import { Details } from "./details.js";
import { DraftBar, DraftPanel } from "./draft.js";
import { EarlierBar } from "./history.js";
import { Inspector } from "./inspector.js";
import { legend } from "./legend.js";
import { Printout } from "./printout.js";
import { Tools } from "./tools.js";

/** All that a sheet is drawn from. Its parts keep their identity until they change, so rows are seldom redrawn.
 * @typedef {ReturnType<typeof useScene>} Scene */

/** @param {Desk} desk */
function useScene(desk) {
  const { plan, clock, day, present, shownTrial } = desk;
  const { typical, filters, search } = desk.state;
  const base = shownTrial?.base;
  const period = useMemo(() => shownPeriod(desk), [day, clock]);
  const gaps = useMemo(() => riskyGaps(plan, typical), [plan]);
  const gates = useMemo(() => gatesPassing(plan.request?.gates ?? [], filters), [plan, filters]);
  const rows = useMemo(() => rowsOf(plan, { period, gates, gaps, base }), [gates, period]);
  const moved = useMemo(() => new Set(base && differences(base, plan).moves.map(({ visit }) => visit)), [plan]);
  const passes = useMemo(() => turnTest(filters, search), [filters, search]);
  const minute = present && MINUTE * Math.floor(present / MINUTE);
  return useMemo(() => ({ period, gaps, gates, rows, moved, passes, clock, present }), [rows, passes, minute]);
}

/** @param {{ desk: Desk }} props */
export function Board({ desk }) {
  const { plan, isPlanner, canEdit } = desk;
  const { isWall, earlier, said, published } = desk.state;
  const scene = useScene(desk);
  const groups = useMemo(() => attention(desk, scene.period, scene.gaps), [scene, published]);
  useEffect(() => {
    const over = new AbortController();
    if (!isWall) addEventListener("keydown", (event) => onShortcut(desk, event), { signal: over.signal });
    return () => over.abort();
  }, []);
  useEffect(() => {
    // The first question about a plan takes the service longest, so it is asked before anyone waits for it.
    const [first] = visitsOf(plan).keys();
    if (canEdit && first) choicesFor(desk, first);
  }, [plan]);

  const invitation = isPlanner && h("a", { href: `#/${desk.path}/upload` }, "Upload a schedule");
  const nothing = h("div", { class: "card blank" }, h("h2", null, "This airport has no turns"), invitation);
  const panels = isWall ? [] : [h(Inspector, { desk }), isPlanner && !earlier && h(DraftPanel, { desk })];
  return h(
    "div",
    { class: "workplace" },
    !isWall &&
      h(
        "div",
        { class: "strip" },
        h(Tools, { desk, scene }),
        earlier ? h(EarlierBar, { desk, earlier }) : isPlanner && h(DraftBar, { desk }),
      ),
    h(
      "aside",
      { class: "side", "aria-label": "About the plan" },
      panels,
      h(Attention, { desk, groups }),
      !isWall && h(Details, { desk }),
    ),
    plan.result ? h(Chart, { desk, scene }) : nothing,
    h("div", { class: "foot" }, h("p", { role: "status", class: "said" }, said), legend()),
    h(Printout, { desk, scene }),
  );
}
