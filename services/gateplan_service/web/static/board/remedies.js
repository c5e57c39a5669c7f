// What can be done about each thing that needs attention. A remedy becomes a step of the draft.

import { iso, MINUTE } from "../clock.js";
import { actsAs } from "../session.js";
import { Reports } from "./forms/reports.js";
import { Suggestions } from "./forms/suggestions.js";
import { TurnForm } from "./forms/turn.js";
import { add } from "./state/draft.js";
import { choicesFor, pin } from "./state/drag.js";
import { offBlock, onBlock, tow } from "./state/reporting.js";
import { revealTurn } from "./state/selecting.js";
import { hasBegun, isPinned, presentStay, turnsOf } from "./turns.js";

/** @typedef {import("./attention.js").Item} Item */
/** @typedef {{ label: string, act: () => unknown }} Remedy */

const POSTPONEMENT_MINUTES = 15;
const NO_PINS = { pinned_gate: null, pinned_parts: null };

/** By the alert's code. @type {Record<string, (store: Store, item: Item) => (Remedy | false)[]>} */
const REMEDIES = {
  no_stand: (store, { turns }) => turns.map((turn) => findStand(store, turn)),
  no_facility: (store, { turns }) => [
    ...turns.map((turn) => edit(store, turn)),
    tab(store, "Add one", "stands", "admin"),
  ],
  stand_shared: (store, { turns }) => turns.flatMap((turn) => [hasLeft(store, turn), elsewhere(store, turn)]),
  stand_not_reported: (store, { turns }) => turns.map((turn) => elsewhere(store, turn, "Say where it is…")),
  unknown_stand: (store, { turns, gates }) => [
    ...turns.map((turn) => elsewhere(store, turn)),
    addStand(store, gates[0]),
  ],
  overdue: (store, { turns }) => turns.flatMap((turn) => [postpone(store, turn, "departure"), hasLeft(store, turn)]),
  late: (store, { turns }) => turns.flatMap((turn) => [postpone(store, turn, "arrival"), hasCome(store, turn)]),
  tow_overdue: (store, { turns }) => turns.flatMap((turn) => towRemedies(store, turn)),
  pin_released: (store, { turns }) => turns.map((turn) => unpin(store, turn)),
  rule_overridden: (store, { turns }) => turns.flatMap((turn) => release(store, turn)),
  held_whole: (store, { turns }) => turns.flatMap((turn) => release(store, turn)),
  size_assumed: (store, { turns }) => turns.map((turn) => edit(store, turn)),
  departure_delayed: (store, { turns }) => turns.map((turn) => edit(store, turn)),
  early: (store, { turns }) => turns.map((turn) => edit(store, turn)),
  all_departed: (store) => [tab(store, "Upload a schedule", "upload")],
  input: (store, { text }) => [/\bpolic(y|ies)\b/i.test(text) && tab(store, "Open the rules", "rules")],
  missed_connection: (store, { turns }) => turns.map((turn) => edit(store, turn)),
  unusable_rule: (store) => [tab(store, "Open the rules", "rules")],
  risky_gap: (store, { gap }) => (gap ? [toFreeStand(store, gap.after)] : []),
  left_out: (store, { problem }) => (problem ? [mend(store, problem)] : []),
};

/** @param {Store} store @param {Item} item @returns {Remedy[]} */
export const remediesFor = (store, item) => (REMEDIES[item.code]?.(store, item) ?? []).filter((one) => one !== false);

/** @param {Store} store @param {string} label @param {(props: any) => Children} View @param {object} props @returns {Remedy} */
const asking = (store, label, View, props) => ({ label, act: () => store.ask(View, props) });

/** @param {Store} store @param {string} label @param {string} name @param {"planner" | "admin"} role */
const tab = (store, label, name, role = "planner") => actsAs(role) && { label, act: () => store.go(name) };

/** @param {Store} store @param {PlannedTurn} turn */
const edit = (store, turn) => asking(store, `Edit ${turn.id}…`, TurnForm, { turn });

/** @param {Store} store @param {PlannedTurn} turn */
const elsewhere = (store, turn, label = `${turn.id} is elsewhere…`) =>
  asking(store, label, Reports, { turn, asDraft: true });

/** No plan can help an aircraft that has come. @param {Store} store @param {PlannedTurn} turn */
const findStand = (store, turn) =>
  hasBegun(turn.stays[0], store.present)
    ? elsewhere(store, turn, "Say where it is…")
    : asking(store, "What would help?", Suggestions, { turn });

/** @param {Store} store @param {PlannedTurn} turn */
const hasLeft = (store, turn) => ({
  label: `${turn.id} has left`,
  act: () => draftReport(store, offBlock(store, turn)),
});

/** @param {Store} store @param {PlannedTurn} turn */
function hasCome(store, turn) {
  const { gate } = turn.stays[0];
  return (
    gate !== null && { label: `It is on block at ${gate}`, act: () => draftReport(store, onBlock(store, turn, gate)) }
  );
}

/** @param {Store} store @param {import("./state/reporting.js").Report} report */
const draftReport = (store, report) => add(store, { kind: "turn", ...report });

/** @param {Store} store @param {PlannedTurn} turn @param {"arrival" | "departure"} way */
function postpone(store, { id }, way) {
  const time = MINUTE * (Math.ceil(store.now / MINUTE) + POSTPONEMENT_MINUTES);
  const when = `${way === "arrival" ? "in" : "out"} at ${store.clock.time(time)}`;
  const act = () => add(store, { kind: "turn", id, fields: { [way]: iso(time) }, label: `Expect ${id} ${when}` });
  return { label: `Expect it ${when}`, act };
}

/** @param {Store} store @param {PlannedTurn} turn */
function towRemedies(store, turn) {
  const { gate, index } = presentStay(turn, store.present);
  const next = turn.stays[index + 1];
  return [
    Boolean(next) && {
      label: `It was towed to ${next.gate ?? "the apron"}`,
      act: () => draftReport(store, tow(store, turn, next.gate)),
    },
    gate !== null && { label: `Keep it at ${gate}`, act: () => pin(store, { turn, parts: [], kept: null }, gate) },
  ];
}

/** @param {Store} store @param {PlannedTurn} turn */
function unpin(store, { id }) {
  const label = `Unpin ${id}`;
  return { label, act: () => add(store, { kind: "turn", id, fields: NO_PINS, label }) };
}

/** Only a pin or a report holds a turn against the rules. @param {Store} store @param {PlannedTurn} turn */
function release(store, turn) {
  return [
    turn.stays.some(isPinned) && unpin(store, turn),
    hasBegun(turn.stays[0], store.present) && elsewhere(store, turn),
  ];
}

/** @param {Store} store @param {string} id */
function addStand(store, id) {
  const label = `Add the stand ${id}`;
  return (
    actsAs("admin") && {
      label,
      act: () => add(store, { kind: "lists", lists: { gates: { put: [{ id }], removed: [] } }, label }),
    }
  );
}

/** To the free stand that costs least. @param {Store} store @param {Stay} stay */
function toFreeStand(store, { turn, parts }) {
  async function move() {
    const free = (await choicesFor(store, turn.id, parts)).gates.filter(({ verdict }) => verdict === "free");
    const [best] = free.toSorted((a, b) => (a.points ?? 0) - (b.points ?? 0));
    revealTurn(store, turn.id);
    if (!best) throw new Error("No other stand is free for it. Drag it to one whose turns can make way.");
    pin(store, { turn, parts, kept: turn.pinned_parts }, best.gate);
  }
  return { label: `Move ${turn.id} to a free stand`, act: () => store.attempt(`${turn.id} was not moved`, move) };
}

/** @param {Store} store @param {Fault & { key: string }} problem */
function mend(store, problem) {
  if (/^(removed_)?gates/.test(problem.path ?? "")) return tab(store, "Open the stands", "stands");
  if (/^transfers/.test(problem.path ?? "")) return tab(store, "Upload them again", "upload");
  return asking(store, "Mend…", TurnForm, { turn: turnsOf(store.plan).get(problem.id ?? ""), problem });
}
