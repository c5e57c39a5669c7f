// All that has happened to a turn, to report it with its real times or to correct it.

import { iso, MINUTE } from "../../clock.js";
import { Button, Cross, Field } from "../../controls/fields.js";
import { Question } from "../../controls/question.js";
import { html } from "../../html.js";
import { same } from "../../same.js";
import { useState } from "../../vendor/hooks.js";
import { needsTheDraft, report } from "../state/reporting.js";
import { isPresent } from "../turns.js";
import { instantOf, MomentField, momentOf, useDateCheck } from "./moments.js";
import { usualTime } from "./times.js";
import { standOptions } from "./where.js";

/** @typedef {import("./moments.js").Moment} Moment */
/** An empty stand is the apron. @typedef {{ came: Moment, stand: string, tows: { when: Moment, stand: string }[], left: Moment }} Form */

/** @param {Store} store @param {PlannedTurn} turn @returns {Form} */
function formOf({ clock }, turn) {
  const hasCome = turn.state === "on_block" || turn.state === "departed";
  return {
    came: momentOf(clock, "On block at", turn.actual_arrival ?? (hasCome ? turn.start : null)),
    stand: turn.actual_gate ?? (turn.isGuessed ? "" : (turn.stays[0].gate ?? "")),
    tows: (turn.actual_tows ?? []).map((tow) => ({
      when: momentOf(clock, "Towed at", tow.time),
      stand: tow.gate ?? "",
    })),
    left: momentOf(clock, "Off block at", turn.actual_departure ?? (turn.state === "departed" ? turn.end : null)),
  };
}

/** The fields that differ, and what they say. Throws what cannot have happened. @param {Store} store @param {Form} first @param {Form} form @returns {[Partial<Turn>, string]} */
function correction({ clock, present, followsClock }, first, form) {
  const [came, left] = [instantOf(clock, form.came), instantOf(clock, form.left)];
  const towed = form.tows.map(({ when }) => instantOf(clock, when) ?? 0);
  const times = [came, ...towed, left].filter((time) => time !== null);
  if (came === null && times.length) throw new Error("Say when it came on block, or empty the later times too.");
  if (came === null) return first.came.first === null ? [{}, ""] : [{ state: "expected" }, "has not come"];
  if (!form.stand) throw new Error("Choose the stand where it came on block.");
  if (times.some((time, index) => time < times[index - 1]))
    throw new Error("On block, the tows and off block must be in the order of time.");
  if (followsClock && present !== null && Math.max(...times) > present + MINUTE) {
    throw new Error(`${clock.stamp(Math.max(...times))} has not happened yet. For an estimate, use Edit.`);
  }
  const isElsewhere = first.came.first === null || form.stand !== first.stand || !same(form.tows, first.tows);
  const tows = form.tows.map(({ stand }, index) => ({ time: iso(towed[index]), gate: stand || null }));
  const fields = {
    ...(came !== first.came.first && { actual_arrival: iso(came) }),
    ...(isElsewhere && { actual_gate: form.stand, actual_tows: tows }),
    ...(left !== first.left.first &&
      (left === null ? { state: "on_block", actual_departure: null } : { actual_departure: iso(left) })),
  };
  const events = [
    `came on block at ${form.stand}, ${clock.stamp(came)}`,
    ...tows.map(({ gate }, index) => `was towed to ${gate ?? "the apron"}, ${clock.time(towed[index])}`),
    ...(left === null ? [] : [`left, ${clock.time(left)}`]),
  ];
  return [fields, events.join("; ")];
}

/** @param {{ store: Store, turn: PlannedTurn, asDraft?: boolean, onClose: () => void }} props */
export function Reports({ store, turn, asDraft = needsTheDraft(store, [turn]), onClose }) {
  const { clock } = store;
  const [first] = useState(() => formOf(store, turn));
  // By the clock it is on block, though nobody has said so.
  const due = !first.came.text && turn.stays.some((stay) => isPresent(stay, store.present)) && clock.local(turn.start);
  const [form, setForm] = useState(due ? { ...first, came: { ...first.came, text: due } } : first);
  const change = (/** @type {Partial<Form>} */ part) => setForm({ ...form, ...part });
  const [question, isReady] = useDateCheck(
    clock,
    [form.came, ...form.tows.map(({ when }) => when), form.left],
    store.present ?? turn.start,
  );
  const stands = standOptions(store, turn);
  const now = store.present ?? usualTime(store);

  function onSubmit() {
    const [fields, words] = correction(store, first, form);
    if (!Object.keys(fields).length)
      throw new Error(form.came.text ? "Nothing is changed." : "Say when it came on block.");
    return report(store, [{ id: turn.id, fields, label: `${turn.id} ${words}` }], asDraft);
  }

  /** @param {"came" | "left"} name @param {number} planned */
  function event(name, planned) {
    const set = (/** @type {string} */ text) => change({ [name]: { ...form[name], text } });
    const { text, label } = form[name];
    return html`
      <${MomentField} moment=${form[name]} required=${false} onChange=${(/** @type {Moment} */ moment) => set(moment.text)} />
      ${
        text
          ? html`<${Button} class="link" aria-label="Take back: ${label}" onClick=${() => set("")}>Take back<//>`
          : html`<${Button} class="link" aria-label="Fill in: ${label}" onClick=${() => set(clock.local(Math.min(planned, store.present ?? planned)))}>Fill in<//>`
      }`;
  }

  const tows = form.tows.map((tow, index) => {
    const set = (/** @type {Partial<typeof tow>} */ part) =>
      change({ tows: form.tows.with(index, { ...tow, ...part }) });
    return html`
      <div class="inline">
        <${MomentField} moment=${tow.when} onChange=${(/** @type {Moment} */ when) => set({ when })} />
        <${Field} label="To" value=${tow.stand} onValue=${(/** @type {string} */ stand) => set({ stand })} options=${[["", "The apron"], ...stands]} />
        <${Cross} label="Take back the tow" onClick=${() => change({ tows: form.tows.toSpliced(index, 1) })} />
      </div>`;
  });
  const addTow = () => change({ tows: [...form.tows, { when: momentOf(clock, "Towed at", now), stand: "" }] });
  return html`
    <${Question} title="What has happened to ${turn.id}" action=${asDraft ? "Add to the draft" : "Report"} ...${{ onSubmit, onClose, isReady }}>
      <div class="inline">${event("came", turn.start)}</div>
      <${Field} label="At stand" value=${form.stand} onValue=${(/** @type {string} */ stand) => change({ stand })} options=${[["", "Choose…"], ...stands]} />
      ${tows}
      <div class="actions"><${Button} onClick=${addTow}>Add a tow<//></div>
      <div class="inline">${event("left", turn.end)}</div>
      ${question}
    <//>`;
}
