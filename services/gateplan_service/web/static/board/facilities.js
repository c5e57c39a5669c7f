// Boarding gates, belts and the like: each turn needs one of each kind, for a window around its arrival or departure.

import { MINUTE } from "../clock.js";
import { capital, spoken } from "../wording.js";
import { turnsOf } from "./turns.js";

/** @type {Record<string, EventWindow>} */
const USUAL_WINDOWS = {
  boarding_gate: { event: "departure", from: -40, to: 0 },
  belt: { event: "arrival", from: 10, to: 40 },
};

/** @param {string} kind */
export const nameOf = (kind) => capital(spoken(kind));
/** @param {string} kind */
export const namesOf = (kind) => `${nameOf(kind)}s`;

/** The facilities by their kind. @param {Plan} plan */
export const kindsOf = ({ request }) => Map.groupBy(request?.facilities ?? [], ({ kind }) => kind);

/** @param {Rules["facilities"]} given @param {string} kind */
export const windowOf = (given, kind) => ({ ...USUAL_WINDOWS[kind], ...given?.[kind] });

/** @param {Plan} plan @param {PlannedTurn} turn @param {string} kind @returns {Use} */
export function needOf({ request }, turn, kind) {
  const { event, from, to } = windowOf(request?.rules.facilities, kind);
  const moment = event === "arrival" ? turn.start : turn.end;
  return { turn, kind, facility: turn.facilities[kind], start: moment + from * MINUTE, end: moment + to * MINUTE };
}

/** In the order of time. @param {Plan} plan @param {string} kind */
export function usesIn(plan, kind) {
  const turns = [...turnsOf(plan).values()].filter((turn) => kind in turn.facilities);
  return turns.map((turn) => needOf(plan, turn, kind)).sort((a, b) => a.start - b.start);
}
