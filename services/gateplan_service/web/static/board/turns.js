// A plan as the board thinks of it: each turn, in stays at stands.

import { MINUTE, periodOf } from "../clock.js";

/** @type {Part[]} */
export const PARTS = ["arrival", "parking", "departure"];
/** A gap with at least this chance of a conflict is risky. */
const RISKY = 0.3;

/** @type {WeakMap<Plan, Map<string, PlannedTurn>>} */
const known = new WeakMap();

/** By id, in the order of arrival. @param {Plan} plan */
export function turnsOf(plan) {
  let turns = known.get(plan);
  if (!turns) {
    const { request, result } = plan;
    const overdue = new Set(result?.alerts.flatMap((alert) => (alert.code === "overdue" ? alert.turns : [])));
    const placed = new Map(result?.assignments.map((one) => [one.turn, one]));
    const all = (request?.turns ?? []).flatMap((given) => {
      const assignment = placed.get(given.id);
      return assignment ? plannedTurn(given, assignment, request?.rules ?? {}, overdue.has(given.id)) : [];
    });
    turns = new Map(all.sort((a, b) => a.start - b.start).map((turn) => [turn.id, turn]));
    known.set(plan, turns);
  }
  return turns;
}

/** @param {Turn} given @param {Assignment} assignment @param {Rules} rules @param {boolean} isOverdue */
function plannedTurn(given, assignment, rules, isOverdue) {
  const { gate, arrival, departure, reason, stays, guessed } = assignment;
  const whole = { gate, start: arrival, end: departure };
  /** @type {PlannedTurn} */
  const turn = {
    ...given,
    ...periodOf(whole),
    reason: reason?.message,
    isGuessed: Boolean(guessed),
    isOverdue,
    waitMinutes: assignment.wait_minutes ?? 0,
    facilities: assignment.facilities ?? {},
    shortages: Object.values(assignment.facility_reasons ?? {}).map(({ message }) => message),
    stays: [],
  };
  turn.stays = (stays ?? [whole]).map((stay, index) => ({
    turn,
    index,
    gate: stay.gate,
    ...periodOf(stay),
    parts: [],
  }));
  const [first, second, third] = turn.stays;
  if (second) {
    const { after_arrival_minutes: after = 45, before_departure_minutes: before = 60 } = rules.towing ?? {};
    const isTowedEarly =
      Math.abs(first.end - turn.start - after * MINUTE) <= Math.abs(turn.end - first.end - before * MINUTE);
    const cuts = third ? [0, 1, 2, 3] : [0, isTowedEarly ? 1 : 2, 3];
    for (const stay of turn.stays) stay.parts = PARTS.slice(cuts[stay.index], cuts[stay.index + 1]);
  }
  return turn;
}

/** @param {PlannedTurn} turn */
export const hasNoStand = (turn) => turn.stays.every((stay) => stay.gate === null);

/** @param {PlannedTurn} turn */
export const placesOf = (turn) =>
  hasNoStand(turn) ? "no stand" : turn.stays.map((stay) => stay.gate ?? "apron").join(" › ");

/** Its timetable, where that is known. @param {PlannedTurn} turn @returns {Period} */
export const scheduledOf = (turn) =>
  periodOf({ start: turn.scheduled_arrival ?? turn.arrival, end: turn.scheduled_departure ?? turn.departure });

/** @param {Stay} stay */
export function isPinned({ turn, parts }) {
  return Boolean(turn.pinned_gate) || (parts.length ? parts : PARTS).some((part) => turn.pinned_parts?.[part]);
}

/** A pin gives way to an aircraft that has come, or to an earlier pin. @param {Stay} stay */
export function isReleased({ turn, parts, gate }) {
  const pins = [turn.pinned_gate, ...(parts.length ? parts : PARTS).map((part) => turn.pinned_parts?.[part])];
  return pins.some((pin) => pin && pin !== gate);
}

/** @param {Turn} turn */
export const hasFacts = (turn) => Boolean(turn.actual_arrival || turn.actual_gate || turn.actual_tows?.length);

/** The stay that its last reported tow began. A tow that is only planned has not moved it. @param {PlannedTurn} turn */
function reportedStay({ stays, actual_tows: tows = [] }) {
  const towed = Math.max(...tows.map((tow) => Date.parse(tow.time)));
  return stays.findLast((stay) => stay.start <= towed) ?? stays[0];
}

/** A turn without a `state` goes by the clock, as in the solver. @param {Stay} stay @param {number | null} now */
export function stateOf({ turn, index, start, end }, now) {
  if (turn.state === "departed") return "departed";
  if (hasFacts(turn)) {
    const present = reportedStay(turn).index;
    if (index !== present) return index < present ? "departed" : "expected";
    return turn.isOverdue || (now !== null && turn.end <= now) ? "overdue" : "on-block";
  }
  if (now === null) return turn.state === "on_block" ? "on-block" : "expected";
  if (turn.state === "expected") return Date.parse(turn.arrival) < now ? "late" : "expected";
  if (turn.state === "on_block" && end === turn.end && Date.parse(turn.departure) <= now) return "overdue";
  if (end <= now) return "departed";
  return start <= now || (turn.state === "on_block" && start === turn.start) ? "on-block" : "expected";
}

/** @param {Stay} stay @param {number | null} now */
export const hasBegun = (stay, now) => !["expected", "late"].includes(stateOf(stay, now));

/** Whether the aircraft stands there now. @param {Stay} stay @param {number | null} now */
export const isPresent = (stay, now) => ["on-block", "overdue"].includes(stateOf(stay, now));

/** The stay in which the aircraft stands now, or else its first. @param {PlannedTurn} turn @param {number | null} now */
export const presentStay = (turn, now) => turn.stays.find((stay) => isPresent(stay, now)) ?? turn.stays[0];

/** The other aircraft that are on this stand now, or on one that overlaps it. @param {Plan} plan @param {string} stand @param {PlannedTurn} turn @param {number | null} now */
export function occupantsOf(plan, stand, turn, now) {
  const conflicts = plan.request?.rules.conflicts ?? [];
  /** @param {Stay} other */
  const isInTheWay = (other) =>
    conflicts.some(({ gates, from_sizes: sizes = ["A", "A"] }) => {
      const own = gates.indexOf(stand);
      return (
        own >= 0 &&
        gates[1 - own] === other.gate &&
        (turn.size ?? "A") >= sizes[own] &&
        (other.turn.size ?? "A") >= sizes[1 - own]
      );
    });
  const others = [...turnsOf(plan).values()].filter(({ id }) => id !== turn.id).flatMap(({ stays }) => stays);
  return others.filter((other) => (other.gate === stand || isInTheWay(other)) && isPresent(other, now));
}

/** By gate, in the order of time. @param {Plan} plan */
export function staysByGate(plan) {
  const stays = [...turnsOf(plan).values()].flatMap((turn) => turn.stays).sort((a, b) => a.start - b.start);
  return Map.groupBy(stays, (stay) => stay.gate);
}

/** Overlaps too, which have the chance 1. @param {Plan} plan @param {Curve} typical */
export function riskyGaps(plan, typical) {
  const delays = plan.request?.rules.delays;
  /** @type {Gap[]} */
  const gaps = [];
  for (const [gate, [first, ...rest]] of staysByGate(plan)) {
    let before = first;
    for (const after of gate === null ? [] : rest) {
      const minutes = (after.start - before.end) / MINUTE;
      const chance = minutes < 0 ? 1 : chanceAt(typeof delays === "object" ? delays : typical, minutes);
      if (chance >= RISKY) gaps.push({ before, after, start: before.end, end: after.start, chance });
      if (after.end > before.end) before = after;
    }
  }
  return gaps;
}

/** Nothing can go wrong in it once the first aircraft has left, or the second has come. @param {Gap} gap @param {number | null} now */
export const isAhead = ({ before, after }, now) => stateOf(before, now) !== "departed" && !hasBegun(after, now);

/** @param {Curve} curve @param {number} gap */
function chanceAt({ gap_minutes: minutes, chance }, gap) {
  const next = minutes.findIndex((point) => point >= gap);
  if (next <= 0) return next === 0 ? chance[0] : 0;
  const share = (gap - minutes[next - 1]) / (minutes[next] - minutes[next - 1]);
  return chance[next - 1] + share * (chance[next] - chance[next - 1]);
}

/** The turns that have other places in the second plan, and those that only one has. @param {Plan} from @param {Plan} to */
export function differences(from, to) {
  const [before, after] = [turnsOf(from), turnsOf(to)];
  const moves = [...after.values()].flatMap((turn) => {
    const was = before.get(turn.id);
    return was && placesOf(was) !== placesOf(turn) ? [{ was, turn }] : [];
  });
  const waits = [...after.values()].filter((turn) => turn.waitMinutes !== (before.get(turn.id)?.waitMinutes ?? 0));
  const refitted = [...after.values()].flatMap((turn) =>
    Object.entries(turn.facilities).flatMap(([kind, to]) => {
      const from = before.get(turn.id)?.facilities[kind];
      return from !== undefined && from !== to ? [{ turn, kind, from, to }] : [];
    }),
  );
  return {
    moves,
    waits,
    refitted,
    added: [...after.values()].filter(({ id }) => !before.has(id)),
    removed: [...before.values()].filter(({ id }) => !after.has(id)),
  };
}
