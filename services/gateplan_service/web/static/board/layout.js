// Which rows the chart has, and what stands in each. Heights are in lanes: a lane holds one bar.

import { overlap } from "../clock.js";
import { kindsOf, namesOf, usesIn } from "./facilities.js";
import { KEYS } from "./state/lists.js";
import { differences, hasNoStand, staysByGate } from "./turns.js";

const HEADING = 0.6;
const natural = new Intl.Collator("en", { numeric: true }).compare;

/**
 * @param {Plan} plan
 * @param {{ period: Period, gates: Gate[], gaps: Gap[], base?: Plan }} view `base` is the plan that moves are from.
 */
export function rowsOf(plan, { period, gates, gaps, base }) {
  const stays = staysByGate(plan);
  const gapsAt = Map.groupBy(gaps, (gap) => gap.before.gate);
  const left = (base ? differences(base, plan).moves : []).flatMap(({ was, turn }) =>
    was.stays.filter((old) => !turn.stays.some((stay) => stay.gate === old.gate && overlap(stay, old))),
  );
  const vacated = Map.groupBy(left, (stay) => stay.gate);
  /** @type {Row[]} */
  const rows = [];
  let top = 0;

  /** @param {string} key @param {string} name @param {Stay[]} own @param {Partial<Row>} more */
  function add(key, name, own, more = {}) {
    const bars = inLanes(own, period).map(([stay, lane]) => ({ stay, lane }));
    const filled = [...bars, ...(more.uses ?? [])];
    const height = filled.reduce((most, { lane }) => Math.max(most, lane + 1), more.isHeading ? HEADING : 1);
    rows.push({ key, name, top, height, bars, gaps: [], vacated: [], uses: [], ...more });
    top += height;
  }

  const sorted = gates.toSorted((a, b) => Number(a.remote ?? 0) - Number(b.remote ?? 0) || natural(a.id, b.id));
  for (const [index, gate] of sorted.entries()) {
    if (gate.remote && !sorted[index - 1]?.remote) add("remote", "Remote stands", [], { isHeading: true });
    const marks = { gate, gaps: gapsAt.get(gate.id) ?? [], vacated: vacated.get(gate.id) ?? [] };
    add(`gate ${gate.id}`, gate.id, stays.get(gate.id) ?? [], marks);
  }
  const onApron = (stays.get(null) ?? []).filter((stay) => overlap(stay, period));
  if (onApron.length) add("apron", "Not on a stand", [], { isHeading: true });
  for (const [name, own] of Map.groupBy(onApron, (stay) => (hasNoStand(stay.turn) ? "No stand" : "Apron"))) {
    add(name, name, own);
  }
  for (const [kind, facilities] of kindsOf(plan)) {
    const uses = Map.groupBy(usesIn(plan, kind), (use) => use.facility);
    const placed = (/** @type {string | null} */ id) =>
      inLanes(uses.get(id) ?? [], period).map(([use, lane]) => ({ use, lane }));
    add(`kind ${kind}`, namesOf(kind), [], { isHeading: true });
    for (const facility of facilities.toSorted((a, b) => natural(a.id, b.id))) {
      add(KEYS.facilities(facility), facility.id, [], { facility, uses: placed(facility.id) });
    }
    if (placed(null).length) add(`lacking ${kind}`, "None", [], { uses: placed(null) });
  }
  return rows;
}

/** Those in the period, each with its lane. @template {Period} T @param {T[]} items @param {Period} period @returns {[T, number][]} */
function inLanes(items, period) {
  /** @type {number[]} */
  const ends = [];
  return items
    .filter((item) => overlap(item, period))
    .map((item) => {
      const free = ends.findIndex((end) => end <= item.start);
      const lane = free < 0 ? ends.length : free;
      ends[lane] = item.end;
      return [item, lane];
    });
}

/** @param {Row[]} rows */
export const heightOf = (rows) => rows.reduce((sum, row) => sum + row.height, 0);

/** From 0 at the period's start to 100 at its end. @param {number} instant @param {Period} period */
export const across = (instant, { start, end }) => (100 * (instant - start)) / (end - start);

/** The style that places `what`, cut to the period. @param {Period} what @param {Period} period */
export function spanning(what, period) {
  const [left, right] = [what.start, what.end].map((instant) => Math.min(100, Math.max(0, across(instant, period))));
  return { left: `${left}%`, width: `${right - left}%` };
}

/** @param {number} number */
export const lanes = (number) => `calc(${number} * var(--lane))`;
