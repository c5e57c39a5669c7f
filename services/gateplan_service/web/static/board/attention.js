// What a planner should look at, gravest first: the plan's alerts, what was left out of it, and its risky gaps.

import { MINUTE, overlap } from "../clock.js";
import { placeOf, plain } from "../messages.js";
import { count, spoken } from "../wording.js";
import { hasNoStand, isAhead, turnsOf } from "./turns.js";

/** `seen` is what acknowledges it, and `by` who has done so. A `problem` is an entry that was left out.
 * One that `isDrafted` is not in the published plan, so there is nothing to acknowledge yet.
 * @typedef {Pick<Alert, "code" | "severity" | "gates"> & { key: string, text: string, turns: PlannedTurn[], seen: Acknowledgement,
 *   by?: string, isDrafted?: boolean, title?: string, problem?: Fault & { key: string }, gap?: Gap }} Item */
/** @typedef {{ name: string, tone: string, items: Item[] }} Group */

/** These alerts list many turns, and each needs its own remedy. */
const OF_EACH_TURN = ["no_stand", "no_facility", "stand_not_reported"];
const LONGEST_MESSAGE = 200;
/** An item is in the first group that takes it. @type {{ name: string, tone: string, takes: (item: Item) => boolean }[]} */
const GROUPS = [
  { name: "Critical", tone: "alarm", takes: ({ severity }) => severity === "critical" },
  { name: "Without a stand", tone: "alarm", takes: ({ code }) => code === "no_stand" },
  { name: "Overdue", tone: "alarm", takes: ({ code }) => code === "overdue" || code === "tow_overdue" },
  { name: "Left out", tone: "alarm", takes: ({ code }) => code === "left_out" },
  { name: "Warnings", tone: "caution", takes: ({ severity, code }) => severity === "warning" && code !== "risky_gap" },
  { name: "Risky gaps", tone: "caution", takes: ({ code }) => code === "risky_gap" },
  { name: "Late", tone: "caution", takes: ({ code }) => code === "late" },
  { name: "Notes", tone: "note", takes: () => true },
];

/** @param {Store} store @param {Period} period @param {Gap[]} gaps @returns {{ groups: Group[], acknowledged: Item[] }} */
export function attention({ plan, present, clock, state, shownTrial }, period, gaps) {
  const { problems, acknowledged = state.acknowledgedHere } = state.earlier ?? state.published;
  const dismissed = state.edits.flatMap((edit) => (edit.kind === "changes" && edit.changes.dismissed) || []);
  const drafted = new Set(shownTrial ? newAlerts(shownTrial.base, shownTrial).map(({ key }) => key) : []);
  const seenBy = new Map(acknowledged.map((one) => [keyOf(one), one.by]));
  const items = [
    ...alertsIn(plan),
    ...problems.filter(({ key }) => !dismissed.includes(key)).map((problem) => leftOut(problem, plan)),
    ...missedConnections(plan),
    ...gaps.filter((gap) => overlap(gap.after, period) && isAhead(gap, present)).map((gap) => risky(gap, clock)),
  ].map((item) => ({ ...item, by: seenBy.get(item.key), isDrafted: drafted.has(item.key) }));
  const open = items.filter(({ by }) => !by).sort((a, b) => urgencyOf(a) - urgencyOf(b));
  const grouped = Map.groupBy(open, (item) => GROUPS.find(({ takes }) => takes(item)));
  const groups = GROUPS.map((group) => ({ ...group, items: grouped.get(group) ?? [] }));
  return { groups: groups.filter((group) => group.items.length), acknowledged: items.filter(({ by }) => by) };
}

/** @param {Item} item */
const urgencyOf = ({ gap, turns }) => gap?.end ?? turns[0]?.start ?? 0;

/** The alerts that the second plan has and the first has not, but for notes. @param {Plan} from @param {Plan} to */
export function newAlerts(from, to) {
  const known = new Set(alertsIn(from).map(({ key }) => key));
  return alertsIn(to).filter(({ key, severity }) => severity !== "note" && !known.has(key));
}

/** @param {Acknowledgement} seen */
const keyOf = ({ code, severity, turns, message }) => JSON.stringify([code, severity, turns, message]);

/** @param {Alert} alert @param {Plan} plan @returns {Item} */
function itemOf({ code, severity, message, turns: ids, gates }, plan) {
  // A message may hold times that move on, so it tells alerts apart only where no turn does.
  const seen = {
    code,
    severity,
    turns: ids.slice(0, 100),
    message: ids.length ? "" : [...message].slice(0, LONGEST_MESSAGE).join(""),
  };
  const turns = ids.flatMap((id) => turnsOf(plan).get(id) ?? []);
  return { code, severity, gates, turns, seen, key: keyOf(seen), text: plain(message) };
}

/** @param {Plan & { alerts?: Alert[] }} plan @returns {Item[]} */
function alertsIn(plan) {
  const items = (plan.alerts ?? plan.result?.alerts ?? []).flatMap((alert) => {
    if (!OF_EACH_TURN.includes(alert.code)) return itemOf(alert, plan);
    return alert.turns.flatMap((id) => {
      const turn = turnsOf(plan).get(id);
      // The lack of a stand is the cause, and has an entry of its own.
      if (alert.code === "no_facility" && turn && hasNoStand(turn)) return [];
      return itemOf({ ...alert, turns: [id], message: messageFor(alert, turn) }, plan);
    });
  });
  // Two rules that one pin overrides are one thing to look at.
  return [...Map.groupBy(items, ({ key }) => key).values()].map((same) => ({
    ...same[0],
    text: [...new Set(same.map(({ text }) => text))].join(" "),
  }));
}

/** @param {Alert} alert @param {PlannedTurn} [turn] */
function messageFor({ code, message }, turn) {
  if (code === "no_stand") return turn?.reason ?? message;
  if (code === "no_facility" && turn) {
    const lacking = Object.keys(turn.facilities).filter((kind) => turn.facilities[kind] === null);
    return `No ${lacking.map(spoken).join(" or ")}. ${turn.shortages.join(" ")}`;
  }
  return code === "stand_not_reported" ? "It is on block, but nobody has said where." : message;
}

/** @param {Fault & { key: string }} problem @param {Plan} plan @returns {Item} */
function leftOut(problem, plan) {
  const item = itemOf({ code: "left_out", severity: "warning", message: problem.key, turns: [], gates: [] }, plan);
  return { ...item, problem, title: placeOf(problem), text: plain(problem.message) };
}

/** @param {Plan} plan @returns {Item[]} */
function missedConnections(plan) {
  /** @type {{ from_turn: string, to_turn: string, passengers: number, minutes_needed: number, minutes_available: number }[]} */
  const tightest = plan.result?.metrics.tightest_connections ?? [];
  return tightest
    .filter((one) => one.minutes_needed > one.minutes_available)
    .map(({ from_turn: from, to_turn: to, passengers, minutes_needed: needed, minutes_available: available }) => {
      const message = `${count(passengers, "passenger")} would miss the connection: they need ${Math.round(needed)} min, and have ${Math.round(available)}.`;
      return itemOf({ code: "missed_connection", severity: "warning", message, turns: [from, to], gates: [] }, plan);
    });
}

/** @param {Gap} gap @param {Clock} clock @returns {Item} */
function risky(gap, clock) {
  const turns = [gap.after.turn, gap.before.turn];
  /** @type {Acknowledgement} */
  const seen = { code: "risky_gap", severity: "warning", turns: turns.map(({ id }) => id), message: "" };
  const text = `At ${gap.after.gate}, ${clock.time(gap.end)}: ${describeGap(gap)}.`;
  return { code: seen.code, severity: seen.severity, gates: [], turns, seen, key: keyOf(seen), text, gap };
}

/** @param {Gap} gap */
export function describeGap({ before, start, end, chance }) {
  if (end < start) return `${before.turn.id} is still on the stand`;
  return `${Math.round((end - start) / MINUTE)} min after ${before.turn.id}, ${Math.round(100 * chance)}% chance of a conflict`;
}
