// One policy in the form of the rules.

import { h } from "../../vendor/preact.js";
import { button, field, input, select, withValue } from "../views/controls.js";
import { capital, spoken } from "../words.js";
import { blank, conditionsOf, NUMBERS, selectorOf, TIMES } from "./conditions.js";

/** @typedef {import("./conditions.js").Condition} Condition */
/** A selector is rows, or else JSON. `original` is there until the policy is edited.
 * @typedef {{ name: string, effect: string, amount: string, turns: Condition[] | string, gates: Condition[] | string, original?: Policy }} Entry */

/** @type {Record<string, { name: string, amount?: "points" | "minutes" | "most" }>} */
const EFFECTS = {
  forbid: { name: "Never at these gates" },
  require: { name: "Only at these gates" },
  prefer: { name: "Prefer these gates", amount: "points" },
  avoid: { name: "Avoid these gates", amount: "points" },
  buffer: { name: "Keep the gate empty after them", amount: "minutes" },
  limit: { name: "Limit how many at once", amount: "most" },
  priority: { name: "Give them priority for a stand", amount: "points" },
};
const TESTS = { is: "is one of", not: "is none of", range: "is between" };
const FIELDS = {
  turns: ["airline", "aircraft", "size", "id", "part", ...NUMBERS, ...TIMES],
  gates: ["id", "size", "zone", "remote"],
};

/** @param {Policy} policy @returns {Entry} */
export function entryOf(policy) {
  const { name = "", effect, points, minutes, most } = policy;
  const [turns, gates] = [policy.turns, policy.gates].map((one) => conditionsOf(one ?? {}) ?? JSON.stringify(one));
  return { name, effect, amount: `${points ?? minutes ?? most ?? ""}`, turns, gates, original: policy };
}

/** Throws what cannot be said. @param {Entry} entry @param {number} index @returns {Policy} */
export function policyOf({ name, effect, amount, turns, gates, original }, index) {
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
  /** @param {Partial<Entry>} part */
  const change = (part) => onChange({ ...entry, ...part, original: undefined });
  const { amount } = EFFECTS[entry.effect];
  const effects = Object.entries(EFFECTS).map(([effect, { name }]) => [effect, name]);
  /** @param {Filter["of"]} kind */
  const selector = (kind) => selectorForm(kind, entry[kind], known[kind], (value) => change({ [kind]: value }));
  return h(
    "fieldset",
    { class: "policy", "aria-label": title },
    h(
      "div",
      { class: "inline" },
      field(
        "Name",
        input(entry.name, (name) => change({ name }), { placeholder: title, class: "broad" }),
      ),
      field(
        "Effect",
        select(entry.effect, (effect) => change({ effect }), effects),
      ),
      amount &&
        field(
          capital(amount),
          input(entry.amount, (text) => change({ amount: text }), { type: "number", min: 0, step: "any" }),
        ),
      h("p", { class: "selects" }, selects),
      onRemove && button("Remove", onRemove, { "aria-label": `Remove ${title}` }),
    ),
    h("div", { class: "selectors" }, selector("turns"), entry.effect !== "priority" && selector("gates")),
  );
}

/** @param {Filter["of"]} kind @param {Condition[] | string} value @param {Map<string, string[]>} known @param {(value: Condition[] | string) => void} take */
function selectorForm(kind, value, known, take) {
  if (typeof value === "string")
    return field(`${capital(kind)}, as JSON`, h("textarea", { value, rows: 3, onInput: withValue(take) }));
  const fields = [...new Set([...FIELDS[kind], ...known.keys()])].map((name) => [name, spoken(name)]);
  const rows = value.map((condition, index) => {
    const remove = button("×", () => take(value.toSpliced(index, 1)), {
      "aria-label": `Remove the condition on ${spoken(condition.field)}`,
    });
    return h(
      "div",
      { class: "inline" },
      conditionForm(condition, known, (changed) => take(value.with(index, changed))),
      remove,
    );
  });
  const more = select("", (name) => take([...value, blank(name)]), [["", "Add a condition…"], ...fields], {
    "aria-label": `Add a condition on ${kind}`,
    class: "adder",
  });
  return h(
    "div",
    { role: "group", "aria-label": capital(kind) },
    h("b", null, value.length ? `${capital(kind)} whose` : `All ${kind}`),
    rows,
    more,
  );
}

/** @param {Condition} condition @param {Map<string, string[]>} known @param {(condition: Condition) => void} take */
function conditionForm(condition, known, take) {
  const { field: key, test, texts } = condition;
  const name = spoken(key);
  /** @param {number} index */
  const setText = (index) => (/** @type {string} */ text) =>
    take({ ...condition, texts: Object.assign([...texts], { [index]: text }) });
  const label = h("span", { class: "subject" }, name);
  if (key === "remote")
    return [
      label,
      select(
        texts[0],
        setText(0),
        [
          ["true", "is yes"],
          ["false", "is no"],
        ],
        { "aria-label": name },
      ),
    ];
  const type = NUMBERS.includes(key) ? "number" : TIMES.includes(key) ? "time" : "text";
  const tests = Object.entries(TESTS).filter(([one]) => key === "size" || (one === "range") === (type !== "text"));
  const how = select(test, (one) => take({ ...condition, test: /** @type {Condition["test"]} */ (one) }), tests, {
    "aria-label": `Test of ${name}`,
  });
  if (test === "range") {
    return [
      label,
      how,
      ["from", "to"].map((end, index) =>
        input(texts[index] ?? "", setText(index), {
          type,
          step: type === "number" ? "any" : undefined,
          placeholder: end,
          class: "short",
          "aria-label": `${name} ${end}`,
        }),
      ),
    ];
  }
  const placeholder = `such as ${known.get(key)?.slice(0, 3).join(", ") ?? (key === "part" ? "arrival, parking" : "A1, B*")}`;
  return [label, how, input(texts[0], setText(0), { placeholder, class: "broad", "aria-label": `${name} values` })];
}
