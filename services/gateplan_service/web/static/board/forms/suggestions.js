// What would give a turn a stand. The service tries each way with the other turns free to move.

import { post } from "../../api.js";
import { useAnswer } from "../../controls/hooks.js";
import { Question } from "../../controls/question.js";
import { Mishap } from "../../controls/trouble.js";
import { html } from "../../html.js";
import { plain } from "../../messages.js";
import { useState } from "../../vendor/hooks.js";
import { count } from "../../wording.js";
import { add } from "../state/draft.js";
import { revealTurn } from "../state/selecting.js";
import { resultOf } from "../state/trials.js";

/** @typedef {{ message: string, suggestions: { message: string, moves: number, changes: Changes }[] }} Answer */

/** @param {{ store: Store, turn: PlannedTurn, onClose: () => void }} props */
export function Suggestions({ store, turn: { id }, onClose }) {
  const [chosen, choose] = useState(0);
  /** @type {{ answer?: Answer | null, error?: Error }} */
  const { answer, error } = useAnswer(async (signal) => {
    const plan = store.shownTrial?.job ?? store.job?.id;
    const job = await post("suggestions", { ...(plan ? { plan } : { airport: store.code }), turns: [id] }, signal);
    return (
      (await resultOf(`suggestions/${job.id}`, signal)).turns[0] ?? { message: "It has a stand now.", suggestions: [] }
    );
  }, []);
  const offered = answer?.suggestions ?? [];

  function onSubmit() {
    const { changes, message } = offered[chosen];
    add(store, { kind: "changes", changes, label: plain(message).replace(/\.$/, "") });
    revealTurn(store, id);
  }

  const radios = offered.map(
    ({ message, moves }, index) => html`
      <label class="check">
        <input type="radio" name="way" checked=${index === chosen} onChange=${() => choose(index)} />
        <span>${plain(message)} <small class="quiet">${moves ? count(moves, "other turn") : "No other turn"} would move.</small></span>
      </label>`,
  );
  return html`
    <${Question} title="What would give ${id} a stand" action="Try it in the draft" isReady=${offered.length > 0} ...${{ onSubmit, onClose }}>
      ${error && html`<${Mishap} heading="That could not be found out" error=${error} />`}
      <p role="status">${answer ? !offered.length && plain(answer.message) : !error && "Trying other times, a tow and each rule…"}</p>
      ${radios}
    <//>`;
}
