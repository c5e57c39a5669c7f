// The draft's controls above the chart, its steps and differences beside it, and the last look before it is published.

import { Button, Cross, Input } from "../../controls/fields.js";
import { Bullets } from "../../controls/lists.js";
import { Question } from "../../controls/question.js";
import { Mishap } from "../../controls/trouble.js";
import { html } from "../../html.js";
import { session } from "../../session.js";
import { useMemo, useState } from "../../vendor/hooks.js";
import { count } from "../../wording.js";
import { newAlerts } from "../attention.js";
import { add, discard, redo, takeBack, undo } from "../state/draft.js";
import { applies } from "../state/edits.js";
import { revealTurn } from "../state/selecting.js";
import { isReady, publish } from "../state/trials.js";
import { Differences } from "./differences.js";
import { Effects, losses } from "./effects.js";

/** Several people may go by these names. */
const SHARED_NAMES = ["anonymous", "admin"];

/** Whether the draft raises an alert, or undoes what may be somebody else's work. @param {Trial} trial */
function needsALook(trial) {
  const isMine = (/** @type {Effect} */ { by }) => by === session.state.me?.name && !SHARED_NAMES.includes(by);
  return !losses(trial.effects).every(isMine) || newAlerts(trial.base, trial).length > 0;
}

/** @param {Store} store @param {{ note: string, asUpdate: boolean }} how */
function publishAfterALook(store, how) {
  const go = () => publish(store, how, () => publishAfterALook(store, { ...how, asUpdate: true }));
  const { trial } = store.state;
  if (trial && isReady(store.state) && !needsALook(trial)) go();
  else store.ask(LastLook, { onSubmit: go });
}

/** @param {{ store: Store, onSubmit: () => unknown, onClose: () => void }} props */
function LastLook({ store, onSubmit, onClose }) {
  const { trial, refusal } = store.state;
  return html`
    <${Question} title="Before you ${store.job ? "save" : "publish"}" action=${store.job ? "Save anyway" : "Publish anyway"} isGrave
      isReady=${isReady(store.state)} ...${{ onSubmit, onClose }}>
      ${refusal ? html`<${Mishap} heading="The draft no longer fits the plan" error=${refusal} />` : trial && html`<${Cautions} trial=${trial} />`}
    <//>`;
}

/** @param {{ trial: Trial }} props */
function Cautions({ trial }) {
  const alerts = useMemo(() => newAlerts(trial.base, trial), [trial]);
  const items = alerts.map(({ code, turns: [turn], text }) => {
    if (code === "no_stand") return `${turn?.id} has no stand.`;
    return turn && !text.includes(turn.id) ? `${turn.id}: ${text}` : text;
  });
  return html`
    <${Effects} heading="This removes or overrides" effects=${losses(trial.effects)} />
    ${items.length > 0 && html`<div class="cautions"><strong>${count(items.length, "new alert")}</strong><${Bullets} items=${items} most=${5} /></div>`}`;
}

/** @param {{ store: Store }} props */
export function DraftBar({ store }) {
  const { edits, undone, isTrying, isPublishing, showsPublished, trial, refusal } = store.state;
  const [note, setNote] = useState("");
  if (note && !edits.length) setNote("");
  const rest = edits.length
    ? `Draft: ${count(edits.length, "step")}${refusal ? ", no plan" : ""}`
    : "Drag a turn to start a draft";
  const compare = () => store.set({ showsPublished: !showsPublished, dragged: null });
  const noteLabel = store.job ? "Note for the list of plans" : "Note for the history";
  return html`
    <div class="draft-bar ${edits.length ? "open" : ""}" role="group" aria-label="Draft">
      <span class="progress" role="status">${isPublishing ? "Publishing…" : isTrying ? "Re-planning…" : rest}</span>
      <div class="joined">
        <${Button} title="Ctrl+Z" disabled=${!edits.length || isPublishing} onClick=${() => undo(store)}>Undo<//>
        <${Button} title="Ctrl+Shift+Z" disabled=${!undone.length || isPublishing} onClick=${() => redo(store)}>Redo<//>
      </div>
      <${Button} disabled=${!trial && !showsPublished} aria-pressed=${showsPublished} onClick=${compare}>Show ${store.job ? "saved" : "published"}<//>
      <${Button} disabled=${!edits.length || isPublishing} onClick=${() => discard(store)}>Discard<//>
      <${Input} aria-label=${noteLabel} placeholder="Note" maxlength="500" disabled=${!edits.length} value=${note} onValue=${setNote} />
      <${Button} class="primary" disabled=${isPublishing || !isReady(store.state)} onClick=${() => publishAfterALook(store, { note: note.trim(), asUpdate: false })}>
        ${store.job ? "Save as a new plan" : "Publish"}
      <//>
    </div>`;
}

/** @param {{ store: Store }} props */
export function DraftPanel({ store }) {
  const { edits, trial, refusal, isPublishing } = store.state;
  if (!edits.length) return null;
  const steps = edits.map(
    (edit) => html`
      <li>
        <span>${edit.label}${!applies(edit, store.state) && html`<em> – passed over: it is no longer in the plan</em>`}</span>
        <${Cross} label="Take back: ${edit.label}" disabled=${isPublishing} onClick=${() => takeBack(store, edit)} />
      </li>`,
  );
  // Moves have a price, so a plan takes little notice of a new stand or rule unless it is made afresh.
  const offersAfresh =
    edits.some(({ kind }) => kind === "setup" || kind === "lists") &&
    !edits.some((edit) => edit.kind === "changes" && edit.changes.afresh);
  const afresh = () =>
    add(store, { kind: "changes", changes: { afresh: true }, label: "Plan afresh, as if moves cost nothing" });
  const names = [store.job ? "Saved" : "Published", "Draft"];
  return html`
    <section class="card draft" aria-label="Your draft">
      <h2>Your draft<small>not ${store.job ? "saved" : "published"}</small></h2>
      ${refusal && html`<${Mishap} heading="It cannot be planned as it is. Your steps are kept" error=${refusal} />`}
      <ol>${steps}</ol>
      ${offersAfresh && html`<${Button} class="link" onClick=${afresh}>Plan afresh<//>`}
      ${
        trial &&
        !refusal &&
        html`
          <${Cautions} trial=${trial} />
          <${Differences} from=${trial.base} to=${trial} names=${names} onPick=${(/** @type {string} */ id) => revealTurn(store, id)} />`
      }
    </section>`;
}
