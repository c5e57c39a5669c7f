// The question when an aircraft is reported and its stand is not known, or has another aircraft on it.

import { Field } from "../../controls/fields.js";
import { Question } from "../../controls/question.js";
import { html } from "../../html.js";
import { useState } from "../../vendor/hooks.js";
import { offBlock, report } from "../state/reporting.js";
import { isPresent, occupantsOf, staysByGate } from "../turns.js";

const natural = new Intl.Collator("en", { numeric: true }).compare;

/** Every stand, with who else is on it. No rule can refuse a fact. @param {Store} store @param {PlannedTurn} turn */
export function standOptions({ state: { published }, present }, turn) {
  const stays = staysByGate(published);
  const ids = (published.request?.gates ?? []).map(({ id }) => id).sort(natural);
  return ids.map((id) => {
    const others = (stays.get(id) ?? []).filter((stay) => stay.turn.id !== turn.id && isPresent(stay, present));
    return [id, others.length ? `${id}, where ${others.map((stay) => stay.turn.id).join(" and ")} is` : id];
  });
}

/** @param {{ store: Store, turn: PlannedTurn, stand?: string | null, time: number, reportAt: typeof import("../state/reporting.js").onBlock, onClose: () => void }} props */
export function WhereIsIt({ store, turn, stand: planned, time, reportAt, onClose }) {
  const [stand, setStand] = useState(planned ?? "");
  const [answer, setAnswer] = useState("");
  const occupants = stand ? occupantsOf(store.state.published, stand, turn, store.present) : [];
  const others = occupants.map((stay) => stay.turn.id).join(" and ");

  function onSubmit() {
    const departures = answer === "left" ? occupants.map((stay) => offBlock(store, stay.turn, time)) : [];
    return report(store, [...departures, reportAt(store, turn, stand, time)]);
  }

  /** @param {string} chosen */
  function onStand(chosen) {
    setStand(chosen);
    setAnswer("");
  }

  /** @param {string} value @param {string} label */
  const radio = (value, label) =>
    html`<label class="check"><input type="radio" name="answer" checked=${answer === value} onChange=${() => setAnswer(value)} />${label}</label>`;
  return html`
    <${Question} title="Where is ${turn.id}?" action="Report" isReady=${Boolean(stand && (answer || !others))} ...${{ onSubmit, onClose }}>
      <${Field} label="Stand" value=${stand} onValue=${onStand} options=${[["", "Choose…"], ...standOptions(store, turn)]} />
      ${
        others &&
        html`
          <div class="cautions" role="radiogroup" aria-label="The other aircraft">
            <p>${occupants.map((stay) => `${stay.turn.id} is on ${stay.gate}. `)}Choose another stand, or say what has happened.</p>
            ${radio("left", `${others} has left`)}${radio("both", "Both are there")}
          </div>`
      }
    <//>`;
}
