// What only an admin decides of an airport: whether it follows the clock, and its end.

import { call, read } from "../../api.js";
import { Button, Field } from "../../controls/fields.js";
import { Facts } from "../../controls/lists.js";
import { Question } from "../../controls/question.js";
import { html } from "../../html.js";
import { useState } from "../../vendor/hooks.js";
import { count } from "../../wording.js";
import { awaitVersion } from "../state/following.js";
import { forget } from "../state/opening.js";
import { turnsOf } from "../turns.js";

/** @param {{ store: Store }} props */
export function Settings({ store }) {
  const pairs = [
    ["Name", store.name],
    ["Code in addresses and keys", store.code],
    ["Time zone", store.clock.zone],
    ["Time", store.followsClock ? "It follows the clock." : "It is set on the board, or by updates."],
  ];
  return html`
    <section class="card leaf form">
      <h2>Settings</h2>
      <${Facts} pairs=${pairs} />
      <footer>
        <${Button} onClick=${() => store.ask(ChangeClock)}>${store.followsClock ? "Stop following the clock…" : "Follow the clock…"}<//>
        <${Button} onClick=${() => store.ask(Delete)}>Delete the airport…<//>
      </footer>
    </section>`;
}

/** @param {{ store: Store, onClose: () => void }} props */
function ChangeClock({ store, onClose }) {
  const [follows] = useState(!store.followsClock);
  const over = [...turnsOf(store.state.published).values()].filter(({ end }) => end < store.state.now);

  async function onSubmit() {
    const setup = await read(store.path);
    const airport = await call(store.path, {
      method: "PUT",
      body: { ...setup, live: { ...setup.live, follow_clock: follows } },
    });
    await awaitVersion(store, airport.status.version);
    store.set({ airport });
  }

  const effect = follows
    ? `By the clock, ${count(over.length, "turn")} in the plan should have left. Turns drop out of the plan some hours after that.`
    : "The time then stands still until somebody sets it.";
  return html`
    <${Question} title=${follows ? "Follow the clock" : "Stop following the clock"} action="Change it" isGrave ...${{ onSubmit, onClose }}>
      <p>${effect}</p>
    <//>`;
}

/** @param {{ store: Store, onClose: () => void }} props */
function Delete({ store, onClose }) {
  const [typed, setTyped] = useState("");

  async function onSubmit() {
    await call(store.path, { method: "DELETE" });
    forget(store);
    location.hash = "#/";
  }

  return html`
    <${Question} title="Delete ${store.name}" action="Delete for good" isReady=${typed.trim() === store.code} ...${{ onSubmit, onClose }}>
      <p>Its stands, rules, ${count(turnsOf(store.state.published).size, "turn")} and whole history go, for everybody. This cannot be undone.</p>
      <${Field} label="Type ${store.code} to confirm" value=${typed} onValue=${setTyped} />
    <//>`;
}
