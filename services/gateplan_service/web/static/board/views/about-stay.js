// A selected turn: its times, its places, and why it is there.

import { Select } from "../../controls/fields.js";
import { useAnswer } from "../../controls/hooks.js";
import { Facts, Table } from "../../controls/lists.js";
import { Mishap } from "../../controls/trouble.js";
import { html } from "../../html.js";
import { plain } from "../../messages.js";
import { useState } from "../../vendor/hooks.js";
import { dotted } from "../../wording.js";
import { kindsOf, nameOf, needOf } from "../facilities.js";
import { add } from "../state/draft.js";
import { choicesFor } from "../state/drag.js";
import { changesOf } from "../state/edits.js";
import { hasNoStand, isPinned, isReleased, stateOf } from "../turns.js";
import { aircraftOf, listed, STATES, verdictOf } from "../words.js";
import { StayActions } from "./stay-actions.js";

/** @param {{ store: Store, stay: Stay }} props */
export function AboutStay({ store, stay }) {
  const { clock, present } = store;
  const { turn } = stay;
  const { arrival_flight, departure_flight, registration, origin, destination, ...others } = turn.attributes ?? {};
  const place = (/** @type {Stay} */ one) => one.gate ?? (hasNoStand(turn) ? "No stand" : "Apron");
  const pairs = [
    ["Turn", turn.id !== (arrival_flight ?? turn.id) && turn.id],
    ["Stand", turn.stays.map((one) => html`<div>${place(one)}, ${clock.period(one, store.day)}</div>`)],
    ["Waits", turn.waitMinutes && `${Math.round(turn.waitMinutes)} min for its stand`],
    [
      "Towed",
      turn.actual_tows?.length &&
        turn.actual_tows.map(
          (tow) => html`<div>${clock.time(Date.parse(tow.time))} to ${tow.gate ?? "the apron"}</div>`,
        ),
    ],
    ...Object.keys(turn.facilities).map((kind) => [nameOf(kind), html`<${FacilityOf} ...${{ store, turn, kind }} />`]),
    ["State", STATES[stateOf(stay, present)].name],
    ["Pinned", isPinned(stay) && pinnerOf(store, turn)],
    ["Pin", isReleased(stay) && "Released, while its stand is not free"],
    ["Aircraft", dotted(aircraftOf(turn), turn.aircraft && turn.size && `size ${turn.size}`)],
    ["Route", (origin || destination) && `${origin ?? "?"} › ${destination ?? "?"}`],
    ["Passengers", turn.passengers],
    ["Priority", Number(turn.priority) > 1 && turn.priority],
    ...listed(others),
  ];
  return html`
    ${store.canEdit && html`<${StayActions} ...${{ store, stay }} />`}
    <${Times} ...${{ turn, clock }} />
    <${Facts} pairs=${pairs} />
    ${turn.isGuessed && html`<p class="why">Nobody has said where it stands. Move it there to report that.</p>`}
    ${turn.reason && html`<p class="why">${plain(turn.reason)}</p>`}
    ${turn.shortages.map((why) => html`<p class="why">${plain(why)}</p>`)}
    ${!store.state.earlier && html`<${EveryStand} ...${{ store, stay }} />`}`;
}

/** @param {Store} store @param {PlannedTurn} turn */
function pinnerOf({ state, shownTrial }, { id }) {
  const drafted = shownTrial && changesOf(state)?.turns?.find((turn) => turn.id === id);
  if (drafted?.pinned_gate || drafted?.pinned_parts) return "In your draft";
  const by = (state.earlier ?? state.published).pins.find(({ turn }) => turn === id)?.by;
  return by ? `By ${by}` : "In the schedule";
}

/** @param {{ turn: PlannedTurn, clock: Clock }} props */
function Times({ turn, clock }) {
  const time = (/** @type {string | null | undefined} */ text) => (text ? clock.time(Date.parse(text)) : "–");
  const rows = [
    ["In", time(turn.scheduled_arrival), time(turn.arrival), time(turn.actual_arrival)],
    ["Out", time(turn.scheduled_departure), time(turn.departure), time(turn.actual_departure)],
  ];
  return html`<${Table} class="times" aria-label="Times" heads=${["Block", "Scheduled", "Estimated", "Actual"]} rows=${rows} />`;
}

/** Choosing another pins the turn there. Once it is in use, only a report moves it. @param {{ store: Store, turn: PlannedTurn, kind: string }} props */
function FacilityOf({ store, turn, kind }) {
  const { id } = turn;
  const need = needOf(store.plan, turn, kind);
  const [planned, name, when] = [need.facility ?? "None", nameOf(kind).toLowerCase(), store.clock.period(need)];
  if (!store.canEdit) return `${planned}, ${when}`;
  const isInUse = store.present !== null && need.start <= store.present;
  const pinned = isInUse ? "" : (turn.pinned_facilities?.[kind] ?? "");

  /** @param {string} chosen */
  function onValue(chosen) {
    const fields = { [isInUse ? "actual_facilities" : "pinned_facilities"]: { [kind]: chosen || null } };
    const label = isInUse ? `Report ${id} at ${name} ${chosen}` : `Pin ${id} to ${name} ${chosen}`;
    add(store, { kind: "turn", id, fields, label: chosen ? label : `Unpin the ${name} of ${id}` });
  }

  /** @param {Facility} facility */
  const offer = ({ id: one }) => [one, isInUse ? `It uses ${one}` : `${one === pinned ? "Pinned" : "Pin"} to ${one}`];
  const options = [["", pinned ? "Unpin" : planned], ...(kindsOf(store.plan).get(kind) ?? []).map(offer)];
  return html`<${Select} aria-label=${nameOf(kind)} value=${pinned} ...${{ onValue, options }} />
    <span class="period">${when}</span>`;
}

/** A reason names only the first few stands. @param {{ store: Store, stay: Stay }} props */
function EveryStand({ store, stay: { turn, parts } }) {
  const [isOpen, setOpen] = useState(false);
  const { answer, error } = useAnswer(
    () => (isOpen ? choicesFor(store, turn.id, parts) : null),
    [isOpen, store.plan, parts.join()],
  );
  const onToggle = (/** @type {Event} */ { target }) => setOpen(/** @type {HTMLDetailsElement} */ (target).open);
  return html`
    <details class="why" onToggle=${onToggle}>
      <summary>Why not another stand?</summary>
      ${error && html`<${Mishap} heading="That could not be found out" error=${error} />`}
      ${answer && html`<${Facts} pairs=${answer.gates.map((choice) => [choice.gate, verdictOf(choice).full])} />`}
    </details>`;
}
