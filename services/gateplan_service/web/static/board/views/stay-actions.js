// What a planner can do with the selected turn: report what has happened, and change what is planned.

import { HOUR, MINUTE } from "../../clock.js";
import { Button } from "../../controls/fields.js";
import { html } from "../../html.js";
import { capital } from "../../wording.js";
import { Reports } from "../forms/reports.js";
import { Suggestions } from "../forms/suggestions.js";
import { TurnForm } from "../forms/turn.js";
import { WhereIsIt } from "../forms/where.js";
import { add } from "../state/draft.js";
import { choicesFor, drop, pickUp, pin, putBack, split, unpinning } from "../state/drag.js";
import { offBlock, onBlock, reportAtOnce, stampOf, tow } from "../state/reporting.js";
import { hasBegun, hasFacts, hasNoStand, isPinned, occupantsOf, presentStay } from "../turns.js";
import { partsOf } from "../words.js";

/** A turn that is due further from now than this is more likely selected by mistake than on block. */
const NEAR = 6 * HOUR;

/** @param {{ store: Store, stay: Stay }} props */
export function StayActions({ store, stay }) {
  const { dragged } = store.state;
  if (dragged) {
    return html`
      <div class="actions">
        <${Button} disabled=${!dragged.target} onClick=${() => drop(store)}>Drop at ${dragged.target ?? "a stand"}<//>
        <${Button} onClick=${() => putBack(store)}>Put back<//>
      </div>`;
  }
  return html`<${Reporting} store=${store} turn=${stay.turn} /><${Planning} ...${{ store, stay }} />`;
}

/** @param {{ store: Store, turn: PlannedTurn }} props */
function Reporting({ store, turn }) {
  const { present } = store;
  const hasCome = hasFacts(turn) || turn.state === "on_block" || turn.state === "departed";
  const isNear = present !== null && turn.start - NEAR < present && present < turn.end + NEAR;
  const isThere = isNear && turn.state !== "departed" && hasBegun(turn.stays[0], present);
  const [{ gate }, next] = [turn.stays[0], turn.stays[presentStay(turn, present).index + 1]];

  /** One press, unless there is no stand yet or another aircraft is on it. @param {typeof onBlock} reportAt @param {string | null} [stand] */
  function arrive(reportAt, stand) {
    const time = stampOf(store);
    if (stand && !occupantsOf(store.state.published, stand, turn, present).length)
      reportAtOnce(store, [reportAt(store, turn, stand, time)]);
    else store.ask(WhereIsIt, { turn, stand, time, reportAt });
  }

  const towTo = () =>
    next && next.gate === null ? reportAtOnce(store, [tow(store, turn, null)]) : arrive(tow, next?.gate);
  /** @param {string} label @param {() => unknown} act */
  function press(label, act) {
    // The second click of a double one would land on the button that has taken this one's place.
    const onClick = (/** @type {MouseEvent} */ { detail: clicks }) => clicks > 1 || act();
    return html`<${Button} class="primary" disabled=${store.state.isSending} onClick=${onClick}>${label}<//>`;
  }

  return html`
    <div class="actions" role="group" aria-label="Report">
      ${isNear && !hasCome && press(gate ? `On block at ${gate}` : "On block at…", () => arrive(onBlock, gate))}
      ${isThere && press(next ? `Towed to ${next.gate ?? "the apron"}` : "Towed to…", towTo)}
      ${isThere && press("Off block", () => reportAtOnce(store, [offBlock(store, turn)]))}
      <${Button} onClick=${() => store.ask(Reports, { turn })}>${hasCome ? "Correct…" : "Report…"}<//>
    </div>`;
}

/** @param {{ store: Store, stay: Stay }} props */
function Planning({ store, stay }) {
  const { turn, gate, parts } = stay;
  const { id } = turn;
  const unpin = () => add(store, { kind: "turn", id, fields: unpinning(stay), label: `Unpin ${partsOf(parts, id)}` });
  const pinHere = gate !== null && (() => pin(store, { turn, parts, kept: turn.pinned_parts }, gate));
  const trySplit = () =>
    store.attempt(`${id} cannot be towed`, async () => {
      const known = await choicesFor(store, id);
      if (known.why_whole) throw new Error(`${capital(known.why_whole)}. Towing is set under Rules.`);
      split(store, turn, known);
    });
  const hasCome = turn.state === "on_block" || turn.state === "departed";
  const { min_stay_minutes: usual = 180, exceptions = [] } = store.plan.request?.rules.towing ?? {};
  const leastStay = Math.min(usual, ...exceptions.map((one) => one.min_stay_minutes ?? usual));
  const isLong = turn.end - turn.start >= MINUTE * leastStay;
  const actions = {
    "What would help?": hasNoStand(turn) && !hasBegun(stay, store.present) && (() => store.ask(Suggestions, { turn })),
    Move: () => pickUp(store, stay),
    Unpin: isPinned(stay) && unpin,
    "Pin here": !isPinned(stay) && pinHere,
    "Move without tows": parts.length > 0 && (() => pickUp(store, { ...turn, turn, gate, parts: [] })),
    "Split for a tow": !parts.length && isLong && trySplit,
    "Edit…": () => store.ask(TurnForm, { turn }),
    "Cancel turn": !hasCome && (() => add(store, { kind: "cancel", id, label: `Cancel ${id}` })),
  };
  return html`
    <div class="actions" role="group" aria-label="Plan">
      ${Object.entries(actions).map(([label, onClick]) => onClick && html`<${Button} onClick=${onClick}>${label}<//>`)}
    </div>`;
}
