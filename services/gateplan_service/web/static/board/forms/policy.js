// One policy in the form of the rules.

import { AMOUNT, Button, Cross, Field, Input, Lines, Select } from "../../controls/fields.js";
import { html } from "../../html.js";
import { capital, spoken } from "../../wording.js";
import { blank, conditionsOf, NUMBERS, selectorOf, TIMES } from "./conditions.js";
import { WindowFields } from "./windows.js";

/** @typedef {import("./conditions.js").Condition} Condition */
/** A selector is rows, or else JSON. `original` is there until the policy is edited.
 * @typedef {{ name: string, effect: string, amount: string, turns: Condition[] | string, gates: Condition[] | string, during: EventWindow[], original?: Policy }} Entry */

/** @type {Record<string, { name: string, amount?: "points" | "minutes" | "most" }>} */
const EFFECTS = {
  forbid: { name: "Never at these stands" },
  require: { name: "Only at these stands" },
  prefer: { name: "Prefer these stands", amount: "points" },
  avoid: { name: "Avoid these stands", amount: "points" },
  buffer: { name: "Keep the stand empty after them", amount: "minutes" },
  limit: { name: "Limit how many at once", amount: "most" },
  priority: { name: "Give them priority for a stand", amount: "points" },
};
const TESTS = { is: "is one of", not: "is none of", range: "is between" };
const NOUNS = { turns: "turns", gates: "stands" };
const FIELDS = {
  turns: ["airline", "aircraft", "size", "id", "part", ...NUMBERS, ...TIMES],
  gates: ["id", "size", "zone", "remote"],
};

/** @param {Policy} policy @returns {Entry} */
export function entryOf(policy) {
  const { name = "", effect, points, minutes, most } = policy;
  const [turns, gates] = [policy.turns, policy.gates].map((one) => conditionsOf(one ?? {}) ?? JSON.stringify(one));
  return {
    name,
    effect,
    amount: `${points ?? minutes ?? most ?? ""}`,
    turns,
    gates,
    during: policy.during ?? [],
    original: policy,
  };
}

/** Throws what cannot be said. @param {Entry} entry @param {number} index @returns {Policy} */
export function policyOf({ name, effect, amount, turns, gates, during, original }, index) {
  if (original) return original;
  const key = EFFECTS[effect].amount;
  try {
    const [ofTurns, ofGates] = [turns, effect === "priority" ? [] : gates].map((one) =>
      typeof one === "string" ? JSON.parse(one) : selectorOf(one),
    );
    return {
      name: name.trim() || undefined,
      effect,
      turns: ofTurns,
      gates: ofGates,
      ...(effect === "limit" && during.length > 0 && { during }),
      ...(key && amount !== "" && { [key]: Number(amount) }),
    };
  } catch (error) {
    throw new Error(`${name || `Policy ${index + 1}`}: ${/** @type {Error} */ (error).message}`);
  }
}

/**
 * @param {{ entry: Entry, title: string, selects: Children, known: Record<Filter["of"], Map<string, string[]>>,
 *   onChange: (entry: Entry) => void, onRemove: false | (() => void) }} props
 */
export function PolicyForm({ entry, title, selects, known, onChange, onRemove }) {
  /** @param {keyof Entry} name */
  const setter = (name) => (/** @type {unknown} */ value) => onChange({ ...entry, [name]: value, original: undefined });
  const { amount } = EFFECTS[entry.effect];
  const effects = Object.entries(EFFECTS).map(([effect, { name }]) => [effect, name]);
  /** @param {Filter["of"]} kind */
  const selector = (kind) =>
    html`<${SelectorForm} kind=${kind} value=${entry[kind]} known=${known[kind]} onValue=${setter(kind)} />`;
  return html`
    <fieldset class="policy" aria-label=${title}>
      <div class="inline">
        <${Field} label="Name" class="broad" placeholder=${title} value=${entry.name} onValue=${setter("name")} />
        <${Field} label="Effect" options=${effects} value=${entry.effect} onValue=${setter("effect")} />
        ${amount && html`<${Field} label=${capital(amount)} ...${AMOUNT} value=${entry.amount} onValue=${setter("amount")} />`}
        ${onRemove && html`<${Button} class="last" aria-label="Remove ${title}" onClick=${onRemove}>Remove<//>`}
      </div>
      <div class="selectors">
        ${selector("turns")}
        ${entry.effect !== "priority" && selector("gates")}
        ${entry.effect === "limit" && html`<${Windows} windows=${entry.during} onValue=${setter("during")} />`}
      </div>
      ${selects}
    </fieldset>`;
}

/** When a turn counts towards a limit. @param {{ windows: EventWindow[], onValue: (windows: EventWindow[]) => void }} props */
function Windows({ windows, onValue }) {
  const rows = windows.map(
    (window, index) => html`
      <div class="inline">
        <${WindowFields} window=${window} onValue=${(/** @type {EventWindow} */ changed) => onValue(windows.with(index, changed))} />
        <${Cross} label="Remove the window" onClick=${() => onValue(windows.toSpliced(index, 1))} />
      </div>`,
  );
  return html`
    <div role="group" aria-label="Windows">
      <b>A turn counts ${windows.length ? "only" : "for its whole stay"}</b>
      ${rows}
      <${Button} class="adder" onClick=${() => onValue([...windows, { event: "departure", from: -30, to: 0 }])}>Add a window<//>
    </div>`;
}

/** @param {{ kind: Filter["of"], value: Condition[] | string, known: Map<string, string[]>, onValue: (value: Condition[] | string) => void }} props */
function SelectorForm({ kind, value, known, onValue }) {
  const noun = NOUNS[kind];
  if (typeof value === "string")
    return html`<${Field} label="${capital(noun)}, as JSON" control=${Lines} rows="3" ...${{ value, onValue }} />`;
  const fields = [...new Set([...FIELDS[kind], ...known.keys()])].map((name) => [name, spoken(name)]);
  const rows = value.map(
    (condition, index) => html`
      <div class="inline">
        <span class="subject">${spoken(condition.field)}</span>
        <${ConditionForm} ...${{ condition, known }} onChange=${(/** @type {Condition} */ changed) => onValue(value.with(index, changed))} />
        <${Cross} label="Remove the condition on ${spoken(condition.field)}" onClick=${() => onValue(value.toSpliced(index, 1))} />
      </div>`,
  );
  return html`
    <div role="group" aria-label=${capital(noun)}>
      <b>${value.length ? `${capital(noun)} whose` : `All ${noun}`}</b>
      ${rows}
      <${Select} class="adder" aria-label="Add a condition on ${noun}" value="" options=${[["", "Add a condition…"], ...fields]}
        onValue=${(/** @type {string} */ name) => onValue([...value, blank(name)])} />
    </div>`;
}

/** @param {{ condition: Condition, known: Map<string, string[]>, onChange: (condition: Condition) => void }} props */
function ConditionForm({ condition, known, onChange }) {
  const { field: key, test, texts } = condition;
  const name = spoken(key);
  /** @param {number} index */
  const text = (index) => ({
    value: texts[index] ?? "",
    onValue: (/** @type {string} */ typed) =>
      onChange({ ...condition, texts: Object.assign([...texts], { [index]: typed }) }),
  });
  if (key === "remote")
    return html`<${Select} aria-label=${name} options=${[["true", "is yes"], ["false", "is no"]]} ...${text(0)} />`;
  const type = NUMBERS.includes(key) ? "number" : TIMES.includes(key) ? "time" : "text";
  const tests = Object.entries(TESTS).filter(([one]) => key === "size" || (one === "range") === (type !== "text"));
  const ends = ["from", "to"].map(
    (end, index) =>
      html`<${Input} class="short" aria-label="${name} ${end}" placeholder=${end} type=${type} step=${type === "number" ? "any" : undefined} ...${text(index)} />`,
  );
  const examples = known.get(key)?.slice(0, 3).join(", ") ?? (key === "part" ? "arrival, parking" : "A1, B*");
  return html`
    <${Select} aria-label="Test of ${name}" options=${tests} value=${test} onValue=${(/** @type {Condition["test"]} */ one) => onChange({ ...condition, test: one })} />
    ${test === "range" ? ends : html`<${Input} class="broad" aria-label="${name} values" placeholder="such as ${examples}" ...${text(0)} />`}`;
}
