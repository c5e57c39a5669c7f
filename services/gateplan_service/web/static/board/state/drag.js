// Picking a stay up, aiming it at a gate and dropping it: the same for mouse, finger and keys.

import { call } from "../../api.js";
import { iso, periodOf } from "../../clock.js";
import { capital, spoken } from "../../wording.js";
import { hasBegun, hasFacts, isPresent, PARTS } from "../turns.js";
import { partsOf, verdictOf } from "../words.js";
import { add } from "./draft.js";

/** The rules that a pin overrides, with a warning. */
const OVERRIDDEN = ["accepts", "closure", "policy"];

/** @type {WeakMap<Plan, Map<string, Promise<Choices>>>} */
const asked = new WeakMap();

/** For the plan that is shown. Each question is asked once. @param {Store} store @param {string} turn @param {Part[]} parts */
export function choicesFor(store, turn, parts = []) {
  const known = asked.get(store.plan) ?? new Map();
  asked.set(store.plan, known);
  const query = `${new URLSearchParams({ turn, ...(parts.length && { parts: parts.join() }) })}`;
  if (!known.has(query)) {
    const answer = call(`${store.shownTrial ? `plans/${store.shownTrial.job}` : store.path}/choices?${query}`);
    answer.catch(() => known.delete(query));
    known.set(query, answer);
  }
  return /** @type {Promise<Choices>} */ (known.get(query));
}

/** @param {Store} store @param {Pick<Stay, "turn" | "parts" | "gate" | "start" | "end">} stay @param {Dragged["kept"]} kept */
export async function pickUp(store, { turn, parts, gate, start, end }, kept = turn.pinned_parts) {
  const stay = stayOf({ turn, parts });
  const isReport = stay && isPresent(stay, store.present);
  const asked = isReport ? standsToReport(store, stay) : choicesFor(store, turn.id, parts);
  const said = isReport
    ? `${turn.id} is on block. Choose the stand where it really is, or press Esc.`
    : `${capital(partsOf(parts, turn.id))} is picked up. Choose a stand, or press Esc.`;
  store.set({ dragged: { turn, parts, start, end, kept, target: gate, asked }, said, failure: null });
  try {
    const choices = new Map((await asked).gates.map((choice) => [choice.gate, choice]));
    const { dragged } = store.state;
    if (dragged?.asked !== asked) return;
    store.set({ dragged: { ...dragged, choices } });
    if (dragged.target !== gate) sayVerdict(store);
  } catch (error) {
    const failure = { heading: `${turn.id} cannot be moved now`, error: /** @type {Error} */ (error) };
    store.set({ dragged: null, said: "", failure });
  }
}

/** None for parts that are no stay of their own yet. @param {Pick<Dragged, "turn" | "parts">} dragged */
const stayOf = ({ turn, parts }) => turn.stays.find((stay) => stay.parts.join() === parts.join());

/** No rule can refuse a fact. A stand that was only guessed may be confirmed. @param {Store} store @param {Stay} stay @returns {Dragged["asked"]} */
async function standsToReport({ plan }, { turn, gate }) {
  const gates = plan.request?.gates ?? [];
  return { gates: gates.map(({ id }) => ({ gate: id, verdict: id === gate && !turn.isGuessed ? "here" : "report" })) };
}

/** Picks up the middle of a stay. Both ends are pinned, or the solver might just move it all. @param {Store} store @param {PlannedTurn} turn @param {Choices} choices */
export function split(store, turn, { parts: [, parking] }) {
  const { gate } = turn.stays[0];
  const kept = gate === null ? {} : { arrival: gate, departure: gate };
  pickUp(store, { turn, parts: ["parking"], gate, ...periodOf(parking) }, kept);
}

/** @param {Store} store @param {string | null} target */
export function aim(store, target) {
  const { dragged } = store.state;
  if (!dragged || dragged.target === target) return;
  store.set({ dragged: { ...dragged, target } });
  sayVerdict(store);
}

/** @param {Store} store */
function sayVerdict(store) {
  const { dragged } = store.state;
  const choice = dragged?.choices?.get(dragged.target ?? "");
  if (choice) store.set({ said: `${choice.gate}: ${verdictOf(choice).full}` });
}

/** @param {Store} store */
export const putBack = (store) => store.set({ dragged: null, said: "Nothing was moved." });

/** @param {Store} store */
export async function drop(store) {
  const { dragged } = store.state;
  if (!dragged) return;
  store.set({ dragged: null });
  const choice = (await dragged.asked.catch(() => null))?.gates.find(({ gate }) => gate === dragged.target);
  if (!choice || choice.verdict === "here") return putBack(store);
  const { gate, message, rule = "", turns } = choice;
  const pinIt = () => {
    store.set({ sketch: { gate, start: dragged.start, end: dragged.end, label: dragged.turn.id } });
    pin(store, dragged, gate);
  };
  const stay = stayOf(dragged);
  if (stay && choice.verdict === "report") return report(store, stay, gate);
  if (choice.verdict !== "forbidden") return pinIt();
  /** @type {Failure["remedy"]} */
  let remedy;
  if (stay && hasBegun(stay, store.present)) remedy = { label: "It was there", act: () => report(store, stay, gate) };
  else if (OVERRIDDEN.includes(rule) && !turns?.length) remedy = { label: "Pin it there anyway", act: pinIt };
  store.set({
    said: "",
    failure: { heading: `${dragged.turn.id} may not go to ${gate}`, error: new Error(message), remedy },
  });
}

/** @param {Store} store @param {Pick<Dragged, "turn" | "parts" | "kept">} what @param {string} gate */
export function pin(store, { turn: { id }, parts, kept }, gate) {
  const pinned = { ...kept, ...Object.fromEntries(parts.map((part) => [part, gate])) };
  const isWhole = !parts.length || PARTS.every((part) => pinned[part] === gate);
  const fields = isWhole ? { pinned_gate: gate } : { pinned_parts: pinned };
  add(store, { kind: "turn", id, fields, label: `Pin ${partsOf(parts, id)} to ${gate}` });
}

/** Says where the aircraft really is, or was, in this stay. @param {Store} store @param {Stay} stay @param {string} gate */
function report(store, stay, gate) {
  const { id } = stay.turn;
  const fields = { ...unpinning(stay), ...reported(stay, gate, store.present) };
  add(store, { kind: "turn", id, fields, label: `Report ${id} at ${gate}` });
}

/** @param {Stay} stay @param {string} gate @param {number | null} now @returns {Partial<Turn>} */
function reported(stay, gate, now) {
  const { turn } = stay;
  // The service takes another stand for a tow, or for a correction if the aircraft has only just come.
  if (turn.state === "on_block" && isPresent(stay, now)) return { state: "on_block", previous_gate: gate };
  if (hasFacts(turn)) {
    const tows = (turn.actual_tows ?? []).map((tow) => (Date.parse(tow.time) === stay.start ? { ...tow, gate } : tow));
    return { actual_gate: stay.index ? turn.actual_gate : gate, actual_tows: tows };
  }
  // It goes by the clock, and goes on doing so: nobody may ever report that it has left.
  const real = turn.stays.map((one) => ({
    gate: one === stay ? gate : one.gate,
    start: iso(one.start),
    end: iso(one.end),
  }));
  return { previous_gate: real[0].gate, ...(real.length > 1 && { previous_stays: real }) };
}

/** The fields that leave only the pins of the turn's other stays. @param {Stay} stay @returns {Partial<Turn>} */
export function unpinning({ turn, parts }) {
  const rest = Object.entries(turn.pinned_parts ?? {}).filter(
    ([part]) => parts.length && !parts.some((own) => own === part),
  );
  return rest.length ? { pinned_parts: Object.fromEntries(rest) } : { pinned_gate: null, pinned_parts: null };
}

/** A stand, or a facility of that kind. @param {Store} store @param {string} id @param {Period} period @param {string} [facilityKind] */
export function close(store, id, period, facilityKind) {
  const closure = { start: iso(period.start), end: iso(period.end) };
  const label = `Close ${facilityKind ? `${spoken(facilityKind)} ` : ""}${id}, ${store.clock.period(period, store.day)}`;
  add(store, { kind: "close", id, facilityKind, closure, label });
}
