// Picking out turns and stands by any of their fields.

import { turnsOf } from "./turns.js";

/** @param {Turn} turn @returns {Record<string, string | undefined>} */
const ofTurn = ({ airline, aircraft, size, attributes }) => ({ airline, aircraft, size, ...attributes });

/** @param {Gate} gate @returns {Record<string, string | undefined>} */
const ofGate = ({ size, zone, remote, attributes }) => ({ size, zone, remote: remote ? "yes" : "no", ...attributes });

/** By field, the values that occur. @param {Plan} plan @param {Filter["of"]} kind */
export function valuesIn({ request }, kind) {
  const records = (kind === "turns" ? request?.turns.map(ofTurn) : request?.gates.map(ofGate)) ?? [];
  const pairs = records.flatMap((record) => Object.entries(record)).filter(([, value]) => value);
  const fields = [...Map.groupBy(pairs, ([field]) => field)];
  return new Map(fields.map(([field, own]) => [field, [...new Set(own.map(([, value]) => String(value)))].sort()]));
}

/** Each field must fit, with any of its values. @param {Record<string, string | undefined>} record @param {Filter[]} filters */
const fits = (record, filters) =>
  filters.every(({ field }) => filters.some((one) => one.field === field && one.value === record[field]));

/** @param {Gate[]} gates @param {Filter[]} filters */
export function gatesPassing(gates, filters) {
  const own = filters.filter((filter) => filter.of === "gates");
  return gates.filter((gate) => fits(ofGate(gate), own));
}

/** @param {Filter[]} filters @returns {(turn: PlannedTurn) => boolean} */
export function turnTest(filters) {
  const own = filters.filter((filter) => filter.of === "turns");
  return own.length ? (turn) => fits(ofTurn(turn), own) : () => true;
}

/** A whole name outranks a part of one, so that A1 does not find A10, nor XA1 XA12. @param {Plan} plan @param {string} search */
export function searched(plan, search) {
  const sought = squashed(search);
  if (!sought) return { stand: undefined, turns: [] };
  const stand = plan.request?.gates.find(({ id }) => squashed(id) === sought)?.id;
  const all = [...turnsOf(plan).values()];
  if (stand) return { stand, turns: all.filter((turn) => turn.stays.some(({ gate }) => gate === stand)) };
  /** @param {(word: string) => boolean} test */
  const having = (test) =>
    all.filter((turn) => {
      const words = [turn.id, ...Object.values(ofTurn(turn)), ...Object.values(turn.facilities)];
      return words.some((word) => word && test(squashed(word)));
    });
  const exact = having((word) => word === sought);
  return { stand, turns: exact.length ? exact : having((word) => word.includes(sought)) };
}

/** So that "xa 12" finds XA12, and "dabc" D-ABCD. @param {string} text */
const squashed = (text) => text.toLowerCase().replace(/[\s-]/g, "");
