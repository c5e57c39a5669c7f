// Picking a stay up, aiming it at a gate and dropping it: the same for mouse, finger and keys.

import { call } from "../../api.js";
import { iso, periodOf } from "../clock.js";
import { hasBegun, PARTS } from "../visits.js";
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
  const stay = held.visit.stays.find(({ parts }) => parts.join() === held.parts.join());
  /** @type {Failure["remedy"]} */
  let remedy;
  if (stay && hasBegun(stay, desk.present))
    remedy = { label: "It is already there", act: () => correct(desk, stay, gate) };
  else if (OVERRIDDEN.includes(rule) && !turns?.length) remedy = { label: "Pin it there anyway", act: pinIt };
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

/** Says where a stay really began. That is a fact, which no rule can refuse. @param {Desk} desk @param {Stay} stay @param {string} gate */
function correct(desk, stay, gate) {
  const { id, stays } = stay.visit;
  const real = stays.map((one) => ({ gate: one === stay ? gate : one.gate, start: iso(one.start), end: iso(one.end) }));
  const fields = { ...unpinning(stay), previous_gate: real[0].gate, ...(real.length > 1 && { previous_stays: real }) };
  add(desk, { kind: "turn", id, fields, label: `Record ${partsOf(stay.parts, id)} at ${gate}` });
}

/** The fields that leave only the pins of the turn's other stays. @param {Stay} stay @returns {Partial<Turn>} */
export function unpinning({ visit: { turn }, parts }) {
  const rest = Object.entries(turn.pinned_parts ?? {}).filter(
    ([part]) => parts.length && !parts.some((own) => own === part),
  );
  return rest.length ? { pinned_parts: Object.fromEntries(rest) } : { pinned_gate: null, pinned_parts: null };
}

/** @param {Desk} desk @param {string} id @param {Period} period */
export function close(desk, id, period) {
  const closure = { start: iso(period.start), end: iso(period.end) };
  add(desk, { kind: "close", id, closure, label: `Close ${id}, ${desk.clock.period(period)}` });
}
