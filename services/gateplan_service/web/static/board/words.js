// What the board calls things.

import { plain } from "../messages.js";
import { capital, count, spoken } from "../wording.js";
import { hasNoStand, isPinned, isReleased, stateOf } from "./turns.js";

/** Each has a sign and an outline of its own, so that none depends on colour. @type {Record<string, { name: string, sign: string }>} */
export const STATES = {
  expected: { name: "Expected", sign: "" },
  late: { name: "Late", sign: "◔" },
  "on-block": { name: "On block", sign: "●" },
  overdue: { name: "Overdue", sign: "▲" },
  departed: { name: "Departed", sign: "✓" },
};
export const SIGNS = { pinned: "⚑", moved: "➜", priority: "★", risky: "◆" };

/** "XA1 › XA2", or the id where the flights are not known. @param {Turn} turn */
export function flightsOf({ id, attributes: { arrival_flight: inbound, departure_flight: outbound } = {} }) {
  if (!outbound || inbound === outbound) return inbound ?? id;
  return `${inbound ?? (outbound === id ? "" : id)} › ${outbound}`.trim();
}

/** @param {Turn} turn */
export const aircraftOf = ({ aircraft, size, attributes }) =>
  [aircraft ?? (size && `size ${size}`), attributes?.registration].filter(Boolean).join(" · ");

/** @param {Part[]} parts @param {string} turn */
export const partsOf = (parts, turn) => (parts.length ? `the ${parts.join(" and ")} of ${turn}` : turn);

/** @param {Stay} stay @param {Clock} clock @param {number | null} now */
export function describeStay(stay, clock, now) {
  const { turn } = stay;
  const where = stay.gate === null ? "on the apron" : `at ${stay.gate}`;
  const place = hasNoStand(turn) ? "no stand" : `${stay.parts.join(" and ")} ${where}`.trim();
  const wait = !stay.index && turn.waitMinutes && `after a wait of ${Math.round(turn.waitMinutes)} min`;
  const state = STATES[stateOf(stay, now)].name.toLowerCase();
  const pin = isPinned(stay) && (isReleased(stay) ? "pin released" : "pinned");
  return [flightsOf(turn), aircraftOf(turn), place, clock.period(stay), wait, state, pin].filter(Boolean).join(", ");
}

/** @param {number} value @param {number} digits */
export function signed(value, digits = 2) {
  const size = Math.abs(value).toFixed(digits);
  return `${Number(size) === 0 ? "±" : value < 0 ? "−" : "+"}${size}`;
}

/** @type {Record<string, string>} */
const BARRED = { size: "Too small", dimensions: "Too small", closure: "Closed", accepts: "Does not accept it" };

/** A choice in brief and in full. What any move costs, the term `changes`, is left out. @param {Choice} choice */
export function verdictOf({ verdict, terms = {}, rule = "", policy, turns = [], message: given = "" }) {
  const message = plain(given);
  const others = turns.length > 3 ? count(turns.length, "turn") : turns.join(", ");
  if (verdict === "here") return { brief: "● Here", full: "It is here now." };
  if (verdict === "report") return { brief: "Report it here", full: "Dropping it reports that it stands here." };
  if (verdict === "forbidden") {
    return {
      brief: `✕ ${policy ?? BARRED[rule] ?? (others ? `Held by ${others}` : message)}`,
      full: `Forbidden. ${message}`,
    };
  }
  const own = Object.entries(terms).filter(([term]) => term !== "changes");
  const points = own.reduce((sum, [, value]) => sum + value, 0);
  const main = own.filter(([, value]) => Math.abs(value) >= 0.005).sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]));
  const listed = main.map(([term, value]) => `${spoken(term)} ${signed(value)}`).join(", ");
  const cost = `costs ${signed(points)} points${listed && `: ${listed}`}.`;
  if (verdict === "free") return { brief: `✓ Free ${signed(points)}`, full: `Free. It ${cost}` };
  return {
    brief: `⇄ Taken ${signed(points)}, moves ${others}`,
    full: `Taken. ${others} would make way. Apart from that, it ${cost} ${message}`,
  };
}

/** Attributes as a card lists them. @param {Record<string, string | string[]>} record @returns {[string, string][]} */
export const listed = (record = {}, prefix = "") =>
  Object.entries(record).map(([name, value]) => [capital(prefix + spoken(name)), [value].flat().join(", ")]);
