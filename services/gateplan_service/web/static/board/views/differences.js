// Two plans side by side: their figures, and the turns that move.

import { Button } from "../../controls/fields.js";
import { Table, useFirst } from "../../controls/lists.js";
import { html } from "../../html.js";
import { useMemo } from "../../vendor/hooks.js";
import { count, objective, rate, spoken, tenths, whole } from "../../wording.js";
import { differences, placesOf, turnsOf } from "../turns.js";

const FIRST_ROWS = 30;
const rounded = (/** @type {number} */ value) => whole(Math.round(value));

/** `sense` is 1 where more is better. */
export const FIGURES = [
  { key: "apron", name: "Without a stand", show: whole, sense: -1 },
  { key: "contact_rate", name: "At contact stands", show: rate, sense: 1 },
  { key: "minutes_waited", name: "Minutes waited", show: rounded, sense: -1 },
  { key: "expected_conflicts", name: "Expected conflicts", show: tenths, sense: -1 },
  { key: "mean_walk", name: "Mean walk, m", show: rounded, sense: -1 },
  { key: "tows", name: "Tows", show: whole, sense: -1 },
  { key: "lane_conflicts", name: "Lane conflicts", show: whole, sense: -1 },
  { key: "missed_connections", name: "Missed connections", show: whole, sense: -1 },
  { key: "objective", name: "Objective", show: objective, sense: 0 },
];

/** `only` picks the turns that can still change. With `keepsTurns`, the other turns of `to`, and so its figures, would not come about.
 * @param {{ from: Plan, to: Plan, names: string[], onPick?: (id: string) => void, only?: (was: PlannedTurn) => boolean, keepsTurns?: boolean }} props */
export function Differences({ from, to, names, onPick, only = () => true, keepsTurns = false }) {
  const all = useMemo(() => differences(from, to), [from, to]);
  const moves = all.moves.filter(({ was }) => only(was));
  const figures = FIGURES.flatMap(({ key, name, show, sense }) => {
    const [before = 0, after = 0] = [from, to].map((plan) => plan.result?.metrics[key]);
    // Each plan's objective counts its own moves, so the two say nothing side by side.
    if (!sense || (key !== "apron" && !before && !after)) return [];
    const trend = show(before) === show(after) ? "" : sense * (after - before) > 0 ? "better" : "worse";
    return [
      [name, show(before), html`<span class=${trend}>${trend && html`<small>${trend} </small>`}${show(after)}</span>`],
    ];
  });
  /** @param {PlannedTurn} turn */
  const link = ({ id }) => (onPick ? html`<${Button} class="link" onClick=${() => onPick(id)}>${id}<//>` : id);
  const wait = (/** @type {PlannedTurn | undefined} */ turn) =>
    turn?.waitMinutes ? `waits ${Math.round(turn.waitMinutes)} min` : "no wait";
  const further = [
    ...all.waits.filter(only).map((turn) => [link(turn), wait(turnsOf(from).get(turn.id)), wait(turn)]),
    ...all.refitted
      .filter(({ turn }) => only(turn))
      .map((one) => [link(one.turn), `${spoken(one.kind)} ${one.from ?? "none"}`, one.to ?? "none"]),
    ...all.added.map((turn) => [link(turn), "–", placesOf(turn)]),
    ...all.removed.filter(only).map((turn) => [turn.id, placesOf(turn), "gone"]),
  ];
  const moved = moves.map(({ was, turn }) => [link(turn), placesOf(was), placesOf(turn)]);
  const [rows, more] = useFirst(keepsTurns ? moved : [...moved, ...further], FIRST_ROWS);
  return html`
    <div class="differences">
      ${!keepsTurns && html`<${Table} class="numbers" aria-label="Figures" heads=${["Figure", ...names]} rows=${figures} />`}
      <h3>${count(moves.length, "move")}</h3>
      ${rows.length > 0 && html`<${Table} aria-label="Moves" heads=${["Turn", ...names]} rows=${rows} />`}
      ${more}
    </div>`;
}
