// A turn's estimates and aircraft. The same form adds a turn, and mends one that was left out.

import { HOUR, iso, MINUTE } from "../../clock.js";
import { AMOUNT, Button, Field, numberOf } from "../../controls/fields.js";
import { Question } from "../../controls/question.js";
import { Faults } from "../../controls/trouble.js";
import { html } from "../../html.js";
import { useState } from "../../vendor/hooks.js";
import { add } from "../state/draft.js";
import { turnsOf } from "../turns.js";
import { instantOf, MomentField, momentOf, useDateCheck } from "./moments.js";
import { usualTime } from "./times.js";

const STEP_MINUTES = 15;

/** @param {{ store: Store, turn?: PlannedTurn, problem?: Fault & { key: string }, onClose: () => void }} props */
export function TurnForm({ store, turn, problem, onClose }) {
  const { clock } = store;
  const [first] = useState(() => ({
    id: turn?.id ?? problem?.id ?? "",
    aircraft: turn?.aircraft ?? "",
    passengers: `${turn?.passengers || ""}`,
    arrival: momentOf(clock, "Arrival", turn?.arrival ?? usualTime(store) + HOUR),
    departure: momentOf(clock, "Departure", turn?.departure ?? usualTime(store) + 2 * HOUR),
  }));
  const [form, setForm] = useState(first);
  const [question, isReady] = useDateCheck(clock, [form.arrival, form.departure], store.now);
  /** @param {keyof typeof form} name */
  const setter = (name) => (/** @type {unknown} */ value) => setForm({ ...form, [name]: value });

  /** @param {("arrival" | "departure")[]} ways */
  function postpone(ways) {
    const later = (/** @type {string} */ text) =>
      text && iso(Date.parse(`${text}Z`) + STEP_MINUTES * MINUTE).slice(0, 16);
    setForm({
      ...form,
      ...Object.fromEntries(ways.map((way) => [way, { ...form[way], text: later(form[way].text) }])),
    });
  }

  function onSubmit() {
    const id = turn?.id ?? form.id.trim();
    const [start, end] = [form.arrival, form.departure].map((moment) => instantOf(clock, moment) ?? 0);
    // An estimated arrival may pass a departure that is left as it was, which then follows it.
    const mayPass = turn && end === first.departure.first;
    if (end <= start && !mayPass) throw new Error("Departure must be later than Arrival.");
    if (!turn && turnsOf(store.plan).has(id))
      throw new Error(`The plan has a turn ${id} already. Give this one another name.`);
    // Only what the planner changed is sent, so that a feed's news of the rest stays.
    const times = {
      ...((!turn || start !== first.arrival.first) && { arrival: iso(start) }),
      ...((!turn || end !== first.departure.first) && { departure: iso(end) }),
    };
    const details = {
      ...(form.aircraft !== first.aircraft && { aircraft: form.aircraft.trim() }),
      ...(form.passengers !== first.passengers && { passengers: numberOf(form.passengers) ?? 0 }),
    };
    const period = clock.period({ start, end }, clock.day(turn?.start ?? store.now));
    const said = [
      Object.keys(times).length > 0 && period,
      details.aircraft,
      "passengers" in details && `${details.passengers} passengers`,
    ];
    const what = said.filter(Boolean).join(", ");
    const label = turn ? `Set ${id} to ${what}` : `Add ${id}, ${what}`;
    const fields = { ...times, ...details };
    if (!what) throw new Error("Nothing is changed.");
    if (turn && !problem) add(store, { kind: "turn", id, fields, label });
    else
      add(store, {
        kind: "changes",
        changes: { turns: [{ id, ...fields }], dismissed: problem && [problem.key] },
        label,
      });
  }

  return html`
    <${Question} title=${turn ? `Edit ${turn.id}` : "Add a turn"} action="Add to the draft" ...${{ onSubmit, onClose, isReady }}>
      ${problem && html`<div class="cautions"><strong>This was left out</strong><${Faults} faults=${[problem]} /></div>`}
      ${!turn && html`<${Field} label="Flight" required value=${form.id} onValue=${setter("id")} />`}
      <div class="fields">
        <${MomentField} moment=${form.arrival} onChange=${setter("arrival")} />
        <${MomentField} moment=${form.departure} onChange=${setter("departure")} />
      </div>
      <div class="actions">
        <${Button} onClick=${() => postpone(["arrival", "departure"])}>Both ${STEP_MINUTES} min later<//>
        <${Button} onClick=${() => postpone(["departure"])}>Departure ${STEP_MINUTES} min later<//>
      </div>
      ${question}
      <div class="fields">
        <${Field} label="Aircraft type" placeholder="such as 320" required=${Boolean(first.aircraft)} value=${form.aircraft} onValue=${setter("aircraft")} />
        <${Field} label="Passengers" ...${AMOUNT} step="1" value=${form.passengers} onValue=${setter("passengers")} />
      </div>
    <//>`;
}
