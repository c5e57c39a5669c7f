// Going back to an earlier version, with all that would change.

import { post, read } from "../../api.js";
import { Field, Tick } from "../../controls/fields.js";
import { useAnswer } from "../../controls/hooks.js";
import { Bullets } from "../../controls/lists.js";
import { Question } from "../../controls/question.js";
import { Mishap } from "../../controls/trouble.js";
import { html } from "../../html.js";
import { useState } from "../../vendor/hooks.js";
import { awaitVersion } from "../state/following.js";
import { differences, hasBegun } from "../turns.js";
import { Differences } from "../views/differences.js";
import { Effects, losses } from "../views/effects.js";

/** @param {{ store: Store, version: number, onClose: () => void }} props */
export function Restore({ store, version, onClose }) {
  const { published } = store.state;
  const [keepsFlights, setKeepsFlights] = useState(true);
  const [note, setNote] = useState("");
  const asked = { version, keep_flights: keepsFlights };
  const earlier = useAnswer((signal) => read(`${store.path}/history/${version}`, signal), [version]);
  const foreseen = useAnswer(
    async (signal) => ({ keepsFlights, ...(await post(`${store.path}/restore/previews`, asked, signal)) }),
    [keepsFlights, published.version],
  );
  const [plan, outcome, error] = [earlier.answer, foreseen.answer, earlier.error ?? foreseen.error];

  async function onSubmit() {
    const receipt = await post(`${store.path}/restore`, { ...asked, ...(note.trim() && { note: note.trim() }) });
    await awaitVersion(store, receipt.version);
    store.set({
      said: [`Version ${version} is restored, as version ${receipt.version}.`, ...receipt.warnings].join(" "),
    });
    store.go();
  }

  const present = store.presentIn(published);
  const isToCome = (/** @type {PlannedTurn} */ { stays }) => !hasBegun(stays[0], present);
  const missing =
    plan && keepsFlights ? differences(published, plan).added.filter((turn) => turn.end > (present ?? 0)) : [];
  const isReady = Boolean(plan) && outcome?.keepsFlights === keepsFlights;
  return html`
    <${Question} title="Restore version ${version}" action="Restore and publish" isGrave ...${{ onSubmit, onClose, isReady }}>
      <${Tick} label="Keep what is known of the flights today" value=${keepsFlights} onValue=${setKeepsFlights} />
      <p class="quiet">Aircraft that have come stay where they are. It becomes a new version, so it can be undone.</p>
      ${error && html`<${Mishap} heading="That version could not be read" error=${error} />`}
      ${
        outcome &&
        html`
          ${outcome.warnings.map((/** @type {string} */ warning) => html`<p class="cautions">${warning}</p>`)}
          <${Effects} heading="This removes or overrides" effects=${losses(outcome.effects)} />
          <${Effects} heading="This comes back" effects=${outcome.effects.filter((/** @type {Effect} */ { change }) => change === "added")} />`
      }
      ${
        missing.length > 0 &&
        html`
          <div class="cautions" role="group" aria-label="Missing turns">
            <strong>These turns of that version stay missing</strong>
            <${Bullets} items=${missing.map((turn) => `${turn.id}, ${store.clock.period(turn, store.day)}`)} />
          </div>`
      }
      ${plan && html`<${Differences} from=${published} to=${plan} only=${isToCome} keepsTurns=${keepsFlights} names=${["Published", `Version ${version}`]} />`}
      <${Field} label="Note for the history" maxlength="500" value=${note} onValue=${setNote} />
    <//>`;
}
