// The dialogs that only ask for times: a closure's, and the plan's own.

import { HOUR, iso, MINUTE } from "../../clock.js";
import { Question } from "../../controls/question.js";
import { html } from "../../html.js";
import { useState } from "../../vendor/hooks.js";
import { spoken } from "../../wording.js";
import { add } from "../state/draft.js";
import { close } from "../state/drag.js";
import { shownPeriod } from "../state/selecting.js";
import { instantOf, MomentField, momentOf, useDateCheck } from "./moments.js";

/** Now, or on another day its noon. @param {Store} store */
export function usualTime(store) {
  const [{ start, end }, now] = [shownPeriod(store), MINUTE * Math.ceil(store.now / MINUTE)];
  return start <= now && now < end ? now : start + 12 * HOUR;
}

/** A stand, or a facility of that `kind`. @param {{ store: Store, id: string, kind?: string, onClose: () => void }} props */
export function Closing({ store, id, kind, onClose }) {
  const { clock } = store;
  const [from, setFrom] = useState(() => momentOf(clock, "From", usualTime(store)));
  const [until, setUntil] = useState(() => momentOf(clock, "Until", usualTime(store) + 2 * HOUR));

  function onSubmit() {
    const [start, end] = [from, until].map((moment) => instantOf(clock, moment) ?? 0);
    if (end <= start) throw new Error("Until must be later than From.");
    close(store, id, { start, end }, kind);
  }

  return html`
    <${Question} title="Close ${spoken(kind ?? "stand")} ${id}" action="Add to the draft" ...${{ onSubmit, onClose }}>
      <div class="fields"><${MomentField} moment=${from} onChange=${setFrom} /><${MomentField} moment=${until} onChange=${setUntil} /></div>
    <//>`;
}

/** For a plan that does not follow the clock. @param {{ store: Store, onClose: () => void }} props */
export function SetTime({ store, onClose }) {
  const { clock } = store;
  const [moment, setMoment] = useState(() => momentOf(clock, "Time now", store.present ?? usualTime(store)));
  const [question, isReady] = useDateCheck(clock, [moment], store.now);

  function onSubmit() {
    const now = instantOf(clock, moment) ?? 0;
    const earliest = store.presentIn(store.state.published);
    if (earliest !== null && now < earliest)
      throw new Error(`The time cannot go back behind ${clock.stamp(earliest)}.`);
    add(store, { kind: "changes", changes: { now: iso(now) }, label: `Set the time to ${clock.stamp(now)}` });
  }

  return html`
    <${Question} title="Set the time" action="Add to the draft" ...${{ onSubmit, onClose, isReady }}>
      <p class="quiet">Aircraft that are on block by then stay where they are.</p>
      <${MomentField} moment=${moment} onChange=${setMoment} />
      ${question}
    <//>`;
}
