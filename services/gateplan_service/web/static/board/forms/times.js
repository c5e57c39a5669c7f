// The dialogs that only ask for times: a closure's, and the plan's own.

import { HOUR, iso, MINUTE } from "../../clock.js";
import { Bullets } from "../../controls/lists.js";
import { Question } from "../../controls/question.js";
import { html } from "../../html.js";
import { useState } from "../../vendor/hooks.js";
import { count, spoken } from "../../wording.js";
import { add } from "../state/draft.js";
import { close } from "../state/drag.js";
import { shownPeriod } from "../state/selecting.js";
import { turnsOf } from "../turns.js";
import { instantOf, MomentField, momentOf, useDateCheck } from "./moments.js";

const USUAL_KEEP_HOURS = 12;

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
    const before = store.presentIn(store.state.published) ?? now;
    const goesBack = now < before;
    if (goesBack && store.job) throw new Error(`The time cannot go back behind ${clock.stamp(before)}.`);
    // An airport takes a time that leaps or goes back only if it is confirmed.
    const confirmed = !store.job && { confirm_now: goesBack || Boolean(question) };
    const label = `Set the time ${goesBack ? "back " : ""}to ${clock.stamp(now)}`;
    add(store, { kind: "changes", changes: { now: iso(now), ...confirmed }, label });
  }

  return html`
    <${Question} title="Set the time" action="Add to the draft" ...${{ onSubmit, onClose, isReady }}>
      <p class="quiet">Aircraft that are on block by then stay where they are.</p>
      <${MomentField} moment=${moment} onChange=${setMoment} />
      ${question}
      ${!store.job && html`<${DroppingOut} store=${store} now=${clock.instants(moment.text)[0]} />`}
    <//>`;
}

/** An airport keeps a turn only for some hours after its departure, and a draft does not show that. @param {{ store: Store, now?: number }} props */
function DroppingOut({ store: { state }, now = -Infinity }) {
  const horizon = now - HOUR * (state.airport.live?.keep_hours ?? USUAL_KEEP_HOURS);
  const over = [...turnsOf(state.published).values()].filter((turn) => turn.end < horizon && turn.state !== "on_block");
  if (!over.length) return null;
  return html`
    <div class="cautions" role="note">
      <strong>${count(over.length, "turn")} would be long past, and drop out of the plan</strong>
      <${Bullets} items=${over.map(({ id }) => id)} most=${5} />
    </div>`;
}
