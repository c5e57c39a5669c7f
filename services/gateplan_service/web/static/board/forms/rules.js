// The preset, weights and policies. A change is a step of the draft, so its effect is seen before it counts.

import { post } from "../../api.js";
import { AMOUNT, Button, Field, itemsOf, numberOf, Tick } from "../../controls/fields.js";
import { useAction, useAnswer, useKept } from "../../controls/hooks.js";
import { Mishap } from "../../controls/trouble.js";
import { PRESETS } from "../../files/options.js";
import { html } from "../../html.js";
import { same } from "../../same.js";
import { useMemo, useRef } from "../../vendor/hooks.js";
import { capital, count, RULE_LABELS, spoken, whole } from "../../wording.js";
import { valuesIn } from "../filters.js";
import { changesOf, overlaid } from "../state/edits.js";
import { propose } from "../state/updates.js";
import { entryOf, PolicyForm, policyOf } from "./policy.js";
import { FacilityWindows } from "./windows.js";

/** @type {Record<string, string>} */
const WEIGHTS = {
  idle: "Uneven idle time",
  oversize: "A larger stand than needed",
  occupancy: "Time off contact stands",
  mismatch: "Size steps to the stand",
  remote: "Remote stands",
  preference: "Preferred stands missed",
  changes: "Moves",
  policies: "Policies' points",
  risk: "Risk of conflicts",
  waiting: "A minute's wait",
};

/** The rules that are one number, and what holds without it. */
const AMOUNTS = { buffer_minutes: "5", max_wait_minutes: "The preset's", freeze_minutes: "0", max_moves: "Any number" };
const AMOUNT_KEYS = /** @type {(keyof typeof AMOUNTS)[]} */ (Object.keys(AMOUNTS));

/** @param {Setup} setup */
const formOf = ({ preset, weights = {}, rules = {} }) => ({
  preset: preset ?? "operations",
  weights: Object.fromEntries(Object.entries(weights).map(([term, weight]) => [term, `${weight ?? ""}`])),
  amounts: Object.fromEntries(AMOUNT_KEYS.map((key) => [key, `${rules[key] ?? ""}`])),
  windows: rules.facilities ?? {},
  isTowing: Boolean(rules.towing),
  leastStay: `${rules.towing?.min_stay_minutes ?? ""}`,
  sizes: Object.entries(rules.aircraft_sizes ?? {})
    .map((pair) => pair.join("="))
    .join(", "),
  entries: (rules.policies ?? []).map(entryOf),
});

/** @param {string} text */
function sizesIn(text) {
  const pairs = itemsOf(text).map((item) => item.split("=").map((part) => part.trim()));
  if (pairs.some((pair) => pair.length !== 2)) throw new Error("Write the sizes of aircraft types as in 33E=E, 7M8=C.");
  return pairs.length ? Object.fromEntries(pairs) : null;
}

/** @param {Record<string, string>} texts */
const numbersIn = (texts) => Object.fromEntries(Object.entries(texts).map(([key, text]) => [key, numberOf(text)]));

/** Only what differs, so that what others change meanwhile stays. @param {Setup} first @param {ReturnType<typeof formOf>} form @returns {Setup} */
function changesIn(first, form) {
  /** @param {Record<string, any>} now @param {Record<string, any>} before */
  const differing = (now, before = {}) => {
    const pairs = Object.entries(now).filter(([key, value]) => !same(value, before[key]));
    return pairs.length ? Object.fromEntries(pairs) : undefined;
  };
  const rules = {
    ...numbersIn(form.amounts),
    facilities: form.windows,
    towing: form.isTowing ? { ...first.rules?.towing, min_stay_minutes: numberOf(form.leastStay) } : null,
    aircraft_sizes: sizesIn(form.sizes),
    policies: form.entries.map(policyOf),
  };
  const parts = {
    weights: differing(numbersIn(form.weights), first.weights),
    rules: differing(rules, { policies: [], facilities: {}, ...first.rules }),
  };
  return differing({ preset: form.preset, ...parts }, { preset: first.preset ?? "operations" }) ?? {};
}

/** @param {Setup} first @param {Setup} changes */
function labelOf(first, changes) {
  const { rules: { policies, ...rules } = {}, ...rest } = changes;
  const [before, after] = [first.rules?.policies ?? [], policies ?? first.rules?.policies ?? []];
  const differing = [...before, ...after].filter(
    (policy) => ![before, after].every((list) => list.some((one) => same(one, policy))),
  );
  const named = differing.map(({ name }) => (name ? `the policy “${name}”` : "a policy"));
  const others = [...Object.keys(rest), ...Object.keys(rules).map((key) => `“${RULE_LABELS[key]}”`)];
  return `Change ${[...new Set([...named, ...others])].join(", ") || "the policies"}`;
}

/** @param {{ store: Store }} props */
export function RulesForm({ store }) {
  const { isPlanner, plan } = store;
  const [kept, keep] = useKept(store.forms, "rules", () => {
    const drafted = changesOf(store.state)?.setup ?? {};
    const first = overlaid(store.state.airport, drafted);
    return { drafted, first, form: formOf(first) };
  });
  const { drafted, first, form } = kept;
  /** @param {keyof typeof form} name */
  const bound = (name) => ({
    value: form[name],
    onValue: (/** @type {unknown} */ value) => keep({ ...kept, form: { ...form, [name]: value } }),
  });
  const known = useMemo(() => ({ turns: valuesIn(plan, "turns"), gates: valuesIn(plan, "gates") }), [plan]);
  const saving = useAction();
  const { answer, error, isFresh } = useAnswer(
    async (signal) => {
      const setup = changesIn(first, form);
      const body = overlaid(overlaid(drafted, setup), { rules: { policies: form.entries.map(policyOf) } });
      return { setup, entries: form.entries, counts: await post(`${store.path}/selections`, body, signal) };
    },
    [form],
    200,
  );
  // The fields stay while the form is at fault.
  const terms = useRef(/** @type {Weights} */ ({}));
  terms.current = answer?.counts.weights ?? terms.current;

  async function tryIt() {
    const setup = changesIn(first, form);
    await propose(store, {
      kind: "setup",
      setup,
      earlierPolicies: first.rules?.policies ?? [],
      label: labelOf(first, setup),
    });
    keep(null);
    store.go();
  }

  const setEntries = bound("entries").onValue;
  const policies = form.entries.map((entry, index) => {
    const counts = answer?.entries.length === form.entries.length && answer.counts;
    const selects =
      counts &&
      html`<${Selects} own=${counts.policies[index]} all=${counts} hasStands=${entry.effect !== "priority"} />`;
    return html`
      <${PolicyForm} ...${{ entry, selects, known }} title=${entry.name || `Policy ${index + 1}`}
        onChange=${(/** @type {typeof entry} */ changed) => setEntries(form.entries.with(index, changed))}
        onRemove=${isPlanner && (() => setEntries(form.entries.toSpliced(index, 1)))} />`;
  });
  const weightFields = Object.entries(terms.current).map(([term, weight]) => {
    const onValue = (/** @type {string} */ text) => bound("weights").onValue({ ...form.weights, [term]: text });
    const label = WEIGHTS[term] ?? capital(spoken(term));
    const perMinute = terms.current.waiting;
    const hint =
      weight && perMinute && term !== "waiting" ? `${Number((weight / perMinute).toFixed(1))} min of waiting` : "";
    const placeholder = `${weight ?? (term === "apron" ? "comes first" : 0)}`;
    return html`<${Field} ...${{ label, onValue, hint, placeholder }} ...${AMOUNT} value=${form.weights[term] ?? ""} />`;
  });
  const amountFields = AMOUNT_KEYS.map((key) => {
    const onValue = (/** @type {string} */ text) => bound("amounts").onValue({ ...form.amounts, [key]: text });
    return html`<${Field} label=${RULE_LABELS[key]} placeholder=${AMOUNTS[key]} ...${AMOUNT} value=${form.amounts[key]} onValue=${onValue} />`;
  });
  const kinds = [...new Set((plan.request ?? first).facilities?.map(({ kind }) => kind))];
  const canSend = isFresh && answer && Object.keys(answer.setup).length > 0;
  const trouble = error ?? saving.error;
  return html`
    <section class="card leaf form rules">
      <fieldset class="form" disabled=${!isPlanner}>
        <h2>Policies<small>Lists have commas, and * stands for any characters.</small></h2>
        ${policies}
        ${isPlanner && html`<${Button} class="adder" onClick=${() => setEntries([...form.entries, entryOf({ effect: "prefer" })])}>Add a policy<//>`}
        <h2>Aim</h2>
        <div class="grid">
          <${Field} label="Preset" options=${PRESETS} ...${bound("preset")} />
          ${amountFields}
          <${Field} label=${RULE_LABELS.aircraft_sizes} placeholder="such as 33E=E" ...${bound("sizes")} />
          <${Tick} label=${RULE_LABELS.towing} ...${bound("isTowing")} />
          ${form.isTowing && html`<${Field} label=${RULE_LABELS.min_stay_minutes} placeholder="180" ...${AMOUNT} ...${bound("leastStay")} />`}
        </div>
        ${
          kinds.length > 0 &&
          html`
            <h2>${RULE_LABELS.facilities}<small>Minutes before the event are negative.</small></h2>
            <${FacilityWindows} kinds=${kinds} ...${bound("windows")} />`
        }
        <h2>Weights<small>What each costs. An empty field takes the preset's.</small></h2>
        <div class="grid weights">${weightFields}</div>
      </fieldset>
      <footer class="sticky">
        ${trouble && html`<${Mishap} heading="These rules cannot be used yet" error=${trouble} />`}
        ${
          isPlanner &&
          html`
            <${Button} class="primary" disabled=${!canSend || saving.isBusy} onClick=${() => saving.run(tryIt)}>${store.state.published.result ? "Try in the draft" : "Save"}<//>
            <${Button} disabled=${same(form, formOf(first))} onClick=${() => keep(null)}>Discard the changes<//>`
        }
      </footer>
    </section>`;
}

/** @param {{ own: { turns: number, gates: number, turn_ids: string[], gate_ids: string[] }, all: { turns: number, gates: number }, hasStands: boolean }} props */
function Selects({ own, all, hasStands }) {
  /** @param {string[]} ids @param {number} number */
  const named = (ids, number) =>
    `${ids.join(", ") || "none"}${number > ids.length ? `, of ${whole(number)} in all` : ""}`;
  const ofStands = hasStands ? ` and ${whole(own.gates)} of ${count(all.gates, "stand")}` : "";
  return html`
    <details class="selects">
      <summary class=${own.turns && own.gates ? "" : "worse"}>Selects ${whole(own.turns)} of ${count(all.turns, "turn")}${ofStands}</summary>
      <p><b>Turns:</b> ${named(own.turn_ids, own.turns)}</p>
      ${hasStands && html`<p><b>Stands:</b> ${named(own.gate_ids, own.gates)}</p>`}
    </details>`;
}
