// From a draft's steps to the changes that the API takes. They are summed anew on each published plan, so that
// a list which a step adds to, such as a stand's closures, keeps what others have put in it since.

import { periodOf } from "../../clock.js";
import { same } from "../../same.js";
import { turnsOf } from "../turns.js";
import { KEYS, listsIn, setupWith, withListChanges } from "./lists.js";

const ARRIVAL_FACTS = ["actual_arrival", "actual_gate", "actual_tows"];
const BY_KIND = /** @type {const} */ (["pinned_facilities", "actual_facilities"]);

/** False once its turn or stand is gone: the API would take it for a new one. @param {Edit} edit @param {Pick<State, "edits" | "published">} state */
export function applies(edit, { edits, published }) {
  if (edit.kind === "turn" || edit.kind === "cancel") {
    const isAdded = edits.some(
      (one) => one.kind === "changes" && one.changes.turns?.some((turn) => isWhole(turn) && turn.id === edit.id),
    );
    return isAdded || turnsOf(published).has(edit.id);
  }
  if (edit.kind !== "close" && edit.kind !== "reopen") return true;
  const list = edit.facilityKind ? "facilities" : "gates";
  const isAdded = edits.some((one) => one.kind === "lists" && one.lists[list]?.put.some(({ id }) => id === edit.id));
  return isAdded || Boolean(closedIn(published, edit));
}

/** The stand or the facility that a step closes or opens. @param {Plan} plan @param {{ id: string, facilityKind?: string }} edit */
function closedIn({ request }, { id, facilityKind }) {
  if (facilityKind) return request?.facilities?.find((one) => one.id === id && one.kind === facilityKind);
  return request?.gates.find((gate) => gate.id === id);
}

/** @param {Partial<Turn>} turn */
const isWhole = (turn) => Boolean(turn.arrival && turn.departure);

class Sum {
  /** @type {Map<string, Partial<Turn>>} */
  turns = new Map();
  /** @type {Map<string, Gate>} */
  gates = new Map();
  /** @type {Map<string, Facility>} */
  facilities = new Map();
  /** @type {Set<string>} */
  cancelled = new Set();
  /** @type {Setup} */
  setup = {};
  /** @type {Changes} */
  rest = {};

  /** @param {Pick<State, "published" | "airport">} state */
  constructor({ published, airport }) {
    this.published = published;
    this.airport = airport;
  }

  /** @param {Edit} edit */
  take(edit) {
    if (edit.kind === "turn") this.#changeTurn(edit.id, edit.fields);
    else if (edit.kind === "cancel") this.cancelled.add(edit.id);
    else if (edit.kind === "setup") this.#changeSetup(edit.setup, edit.earlierPolicies);
    else if (edit.kind === "lists") this.#changeLists(edit.lists);
    else if (edit.kind === "changes") this.#takeChanges(edit.changes);
    else this.#changeClosures(edit);
  }

  /** One kind of pin replaces the other, and a state takes back the later events. @param {string} id @param {Partial<Turn>} fields */
  #changeTurn(id, fields) {
    const outdated = [
      ...(fields.pinned_gate || fields.pinned_parts ? ["pinned_gate", "pinned_parts"] : []),
      ...("state" in fields && fields.state !== "departed" ? ["actual_departure"] : []),
      ...("state" in fields && !["on_block", "departed"].includes(fields.state ?? "") ? ARRIVAL_FACTS : []),
    ];
    const earlier = Object.fromEntries(
      Object.entries(this.turns.get(id) ?? {}).filter(([name]) => !outdated.includes(name)),
    );
    const byKind = BY_KIND.filter((name) => fields[name]).map((name) => [
      name,
      { ...this.turns.get(id)?.[name], ...fields[name] },
    ]);
    this.turns.set(id, { ...earlier, ...fields, ...Object.fromEntries(byKind) });
  }

  /** @param {Edit & { kind: "close" | "reopen" }} edit */
  #changeClosures(edit) {
    const { id, facilityKind: kind, closure } = edit;
    const key = kind ? KEYS.facilities({ id, kind }) : id;
    const standing =
      (kind ? this.facilities : this.gates).get(key)?.closures ?? closedIn(this.published, edit)?.closures;
    const others = (standing ?? []).filter((one) => !same(periodOf(one), periodOf(closure)));
    const closures = edit.kind === "close" ? [...others, closure] : others;
    if (kind) this.facilities.set(key, { id, kind, closures });
    else this.gates.set(id, { ...this.gates.get(id), id, closures });
  }

  /** @param {Setup} setup @param {Policy[]} earlierPolicies */
  #changeSetup(setup, earlierPolicies) {
    const current = this.setup.rules?.policies ?? this.airport.rules?.policies ?? [];
    const mine = setup.rules?.policies;
    this.setup = overlaid(this.setup, setup);
    if (mine)
      this.setup = overlaid(this.setup, { rules: { policies: mergedPolicies(earlierPolicies, mine, current) } });
  }

  /** @param {(Edit & { kind: "lists" })["lists"]} changes */
  #changeLists(changes) {
    const before = listsIn(overlaid(this.airport, this.setup));
    this.setup = overlaid(this.setup, setupWith(before, withListChanges(before, changes)));
    for (const id of changes.gates?.removed ?? []) {
      this.gates.delete(id);
      // An update may have added it beside the set-up.
      const isExtra =
        !before.gates.some((gate) => gate.id === id) && this.published.request?.gates.some((gate) => gate.id === id);
      if (isExtra) this.rest.removed_gates = [...(this.rest.removed_gates ?? []), id];
    }
  }

  /** @param {Changes} changes */
  #takeChanges({ turns = [], gates = [], setup = {}, dismissed = [], ...rest }) {
    for (const { id, ...fields } of turns) {
      if (isWhole(fields) || turnsOf(this.published).has(id)) this.#changeTurn(id, fields);
    }
    for (const gate of gates) this.gates.set(gate.id, { ...this.gates.get(gate.id), ...gate });
    this.setup = overlaid(this.setup, setup);
    this.rest = { ...this.rest, ...rest, dismissed: [...(this.rest.dismissed ?? []), ...dismissed] };
  }

  /** @returns {Changes} */
  get changes() {
    const turns = [...this.turns].filter(([id]) => !this.cancelled.has(id)).map(([id, fields]) => ({ id, ...fields }));
    const cancelled = [...this.cancelled].filter((id) => turnsOf(this.published).has(id));
    const parts = {
      turns,
      gates: [...this.gates.values()],
      facilities: [...this.facilities.values()],
      cancelled,
      setup: this.setup,
      ...this.rest,
    };
    return Object.fromEntries(
      Object.entries(parts).filter(([, part]) => !(part instanceof Object) || Object.keys(part).length),
    );
  }
}

/** Null if there are none. @param {Pick<State, "edits" | "published" | "airport">} state */
export function changesOf(state) {
  const sum = new Sum(state);
  for (const edit of state.edits) if (applies(edit, state)) sum.take(edit);
  const { changes } = sum;
  return Object.keys(changes).length ? changes : null;
}

/**
 * The planner turned `earlier` into `mine`, while others turned it into `current`. Where both changed one policy,
 * the planner's stands, and the draft says whose that overrides.
 * @param {Policy[]} earlier @param {Policy[]} mine @param {Policy[]} current
 */
function mergedPolicies(earlier, mine, current) {
  /** What a policy that is not among the earlier ones was made from, if from any. @param {Policy} policy @param {Policy[]} list */
  function originOf(policy, list) {
    const inItsPlace = earlier[list.indexOf(policy)];
    const named = policy.name && earlier.find(({ name }) => name === policy.name);
    return named || (inItsPlace && !has(list, inItsPlace) ? inItsPlace : policy.name);
  }
  const edited = mine.filter((policy) => !has(earlier, policy)).map((policy) => originOf(policy, mine));
  const theirs = current.filter((policy) => !has(earlier, policy) && !has(mine, policy));
  return [
    ...mine.filter((policy) => has(current, policy) || !has(earlier, policy)),
    ...theirs.filter((policy) => !originOf(policy, current) || !edited.includes(originOf(policy, current))),
  ];
}

/** As the API lays changes over a set-up. @template {Setup} T @param {T} setup @param {Setup} changes @returns {T} */
export function overlaid(setup, changes) {
  const { rules, weights } = changes;
  return {
    ...setup,
    ...changes,
    ...(rules && { rules: { ...setup.rules, ...rules } }),
    ...(weights && { weights: { ...setup.weights, ...weights } }),
  };
}

/** @param {Policy[]} policies @param {Policy} policy */
const has = (policies, policy) => policies.some((one) => same(one, policy));
