// Picking a stay up, aiming it at a gate and dropping it: the same for mouse, finger and keys.

import { call } from "../../api.js";
import { iso, periodOf } from "../clock.js";
import { PARTS } from "../visits.js";
import { capital, partsOf, verdictOf } from "../words.js";
import { add } from "./draft.js";

/** The rules that a pin overrides, with a warning. */
const OVERRIDDEN = ["accepts", "closure", "policy"];

/** @type {WeakMap<Plan, Map<string, Promise<Choices>>>} */
const asked = new WeakMap();

/** For the plan that is shown. Each question is asked once. @param {Desk} desk @param {string} turn @param {Part[]} parts */
export function choicesFor(desk, turn, parts = []) {
  const known = asked.get(desk.plan) ?? new Map();
  asked.set(desk.plan, known);
  const query = `${new URLSearchParams({ turn, ...(parts.length && { parts: parts.join() }) })}`;
  if (!known.has(query)) {
    const answer = call(`${desk.shownTrial ? `plans/${desk.shownTrial.job}` : desk.path}/choices?${query}`);
    answer.catch(() => known.delete(query));
    known.set(query, answer);
  }
  return /** @type {Promise<Choices>} */ (known.get(query));
}

/** @param {Desk} desk @param {Pick<Stay, "visit" | "parts" | "gate" | "start" | "end">} stay @param {Held["kept"]} kept */
export async function pickUp(desk, { visit, parts, gate, start, end }, kept = visit.turn.pinned_parts) {
  const asked = choicesFor(desk, visit.id, parts);
  const said = `${capital(partsOf(parts, visit.id))} is picked up. Choose a gate, or press Esc.`;
  desk.set({ held: { visit, parts, start, end, kept, target: gate, asked }, said, failure: null });
  try {
    const choices = new Map((await asked).gates.map((choice) => [choice.gate, choice]));
    const { held } = desk.state;
    if (held?.asked !== asked) return;
    desk.set({ held: { ...held, choices } });
    if (held.target !== gate) sayVerdict(desk);
  } catch (error) {
    const failure = { heading: `${visit.id} cannot be moved now`, error: /** @type {Error} */ (error) };
    desk.set({ held: null, said: "", failure });
  }
}

/** Picks up the middle of a stay. Both ends are pinned, or the solver might just move it all. @param {Desk} desk @param {Visit} visit @param {Choices} choices */
export function split(desk, visit, { parts: [, parking] }) {
  const { gate } = visit.stays[0];
  const kept = gate === null ? {} : { arrival: gate, departure: gate };
  pickUp(desk, { visit, parts: ["parking"], gate, ...periodOf(parking) }, kept);
}

/** @param {Desk} desk @param {string | null} target */
export function aim(desk, target) {
  const { held } = desk.state;
  if (!held || held.target === target) return;
  desk.set({ held: { ...held, target } });
  sayVerdict(desk);
}

/** @param {Desk} desk */
function sayVerdict(desk) {
  const { held } = desk.state;
  const choice = held?.choices?.get(held.target ?? "");
  if (choice) desk.set({ said: `${choice.gate}: ${verdictOf(choice).full}` });
}

/** @param {Desk} desk */
export const putBack = (desk) => desk.set({ held: null, said: "Nothing was moved." });

/** @param {Desk} desk */
export async function drop(desk) {
  const { held } = desk.state;
  if (!held) return;
  desk.set({ held: null });
  const choice = (await held.asked.catch(() => null))?.gates.find(({ gate }) => gate === held.target);
  if (!choice || choice.verdict === "here") return putBack(desk);
  const { gate, message, rule = "", turns } = choice;
  const pinIt = () => {
    desk.set({ sketch: { gate, start: held.start, end: held.end, label: held.visit.id } });
    pin(desk, held, gate);
  };
  if (choice.verdict !== "forbidden") return pinIt();
  const remedy = OVERRIDDEN.includes(rule) && !turns?.length ? { label: "Pin it there anyway", act: pinIt } : undefined;
  desk.set({
    said: "",
    failure: { heading: `${held.visit.id} may not go to ${gate}`, error: new Error(message), remedy },
  });
}

/** @param {Desk} desk @param {Pick<Held, "visit" | "parts" | "kept">} what @param {string} gate */
export function pin(desk, { visit: { id }, parts, kept }, gate) {
  const pinned = { ...kept, ...Object.fromEntries(parts.map((part) => [part, gate])) };
  const isWhole = !parts.length || PARTS.every((part) => pinned[part] === gate);
  const fields = isWhole ? { pinned_gate: gate } : { pinned_parts: pinned };
  add(desk, { kind: "turn", id, fields, label: `Pin ${partsOf(parts, id)} to ${gate}` });
}

/** @param {Desk} desk @param {string} id @param {Period} period */
export function close(desk, id, period) {
  const closure = { start: iso(period.start), end: iso(period.end) };
  add(desk, { kind: "close", id, closure, label: `Close ${id}, ${desk.clock.period(period)}` });
}
