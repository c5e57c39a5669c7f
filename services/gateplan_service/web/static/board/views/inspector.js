// The selected turn or gate, and what a planner can do with it.

import { useEffect, useRef, useState } from "../../vendor/hooks.js";
import { h } from "../../vendor/preact.js";
import { MINUTE, periodOf } from "../clock.js";
import { ChangeTimes, CloseGate } from "../forms/times.js";
import { add } from "../state/draft.js";
import { choicesFor, drop, pickUp, pin, putBack, split, unpinning } from "../state/holding.js";
import { selectedStay } from "../state/selecting.js";
import { isPinned, isReleased, stateOf } from "../visits.js";
import { aircraftOf, capital, flightsOf, partsOf, STATES, spoken } from "../words.js";
import { button, facts } from "./controls.js";

/** @param {{ desk: Desk }} props */
export function Inspector({ desk }) {
  const stay = selectedStay(desk);
  const gate = desk.plan.request?.gates.find(({ id }) => id === desk.state.selected?.gate);
  const card = useRef(/** @type {HTMLElement | null} */ (null));
  // The panels beside the chart may have been scrolled down.
  useEffect(() => void card.current?.parentElement?.scrollTo({ top: 0 }), [desk.state.selected]);
  if (!stay && !gate) return null;
  const close = button("×", () => desk.set({ selected: null, held: null }), {
    class: "link",
    "aria-label": "Clear the selection",
  });
  return h(
    "section",
    { ref: card, class: `card selection ${desk.state.held ? "carrying" : ""}`, "aria-label": "Selection" },
    h("header", null, h("h2", null, stay ? flightsOf(stay.visit.turn) : `Gate ${gate?.id}`), close),
    stay ? h(AboutStay, { key: stay.visit.id, desk, stay }) : gate && h(AboutGate, { key: gate.id, desk, gate }),
  );
}

/** @param {Record<string, string | string[]>} record @returns {[string, string][]} */
const listed = (record, prefix = "") =>
  Object.entries(record).map(([name, value]) => [capital(prefix + spoken(name)), [value].flat().join(", ")]);

/** @param {{ desk: Desk, stay: Stay }} props */
function AboutStay({ desk, stay }) {
  const { clock, present, state } = desk;
  const { visit } = stay;
  const { turn } = visit;
  const { arrival_flight, departure_flight, registration, origin, destination, ...others } = turn.attributes ?? {};
  const given = periodOf({ start: turn.arrival, end: turn.departure });
  const pinner = (state.earlier ?? state.published).pins.find((one) => one.turn === turn.id)?.by;
  const isMine =
    desk.shownTrial &&
    state.edits.some(
      (edit) => edit.kind === "turn" && edit.id === turn.id && (edit.fields.pinned_gate || edit.fields.pinned_parts),
    );
  return [
    desk.canEdit && h(StayActions, { desk, stay }),
    facts([
      ["Turn", turn.id !== (arrival_flight ?? turn.id) && turn.id],
      ["Stand", visit.stays.map((one) => h("div", null, `${one.gate ?? "Apron"}, ${clock.period(one)}`))],
      ["Given times", (given.start !== visit.start || given.end !== visit.end) && clock.period(given)],
      ["State", STATES[stateOf(stay, present)].name],
      ["Pinned", isPinned(stay) && (isMine ? "In your draft" : pinner ? `By ${pinner}` : "In the schedule")],
      ["Pin", isReleased(stay) && "Released, while its gate is not free"],
      ["Aircraft", [aircraftOf(turn), turn.aircraft && turn.size && `size ${turn.size}`].filter(Boolean).join(" · ")],
      ["Route", (origin || destination) && `${origin ?? "?"} › ${destination ?? "?"}`],
      ["Passengers", turn.passengers],
      ["Priority", Number(turn.priority) > 1 && turn.priority],
      ...listed(others),
    ]),
    visit.reason && h("p", { class: "why" }, visit.reason),
  ];
}

/** @param {{ desk: Desk, stay: Stay }} props */
function StayActions({ desk, stay }) {
  const { visit, gate, parts } = stay;
  const { id, turn } = visit;
  const [isAsking, setAsking] = useState(false);
  const { held } = desk.state;
  if (held) {
    return h(
      "div",
      { class: "actions" },
      button(`Drop at ${held.target ?? "a gate"}`, () => drop(desk), { disabled: !held.target }),
      button("Put back", () => putBack(desk)),
    );
  }

  const unpin = () => add(desk, { kind: "turn", id, fields: unpinning(stay), label: `Unpin ${partsOf(parts, id)}` });
  const trySplit = () =>
    desk.attempt(`${id} cannot be towed`, async () => {
      const known = await choicesFor(desk, id);
      if (known.why_whole) throw new Error(`${capital(known.why_whole)}. Towing is set under Rules.`);
      split(desk, visit, known);
    });
  const isLong = visit.end - visit.start >= MINUTE * (desk.plan.request?.rules.towing?.min_stay_minutes ?? 180);
  const pinHere = gate !== null && button("Pin here", () => pin(desk, { visit, parts, kept: turn.pinned_parts }, gate));
  return h(
    "div",
    { class: "actions" },
    button("Move", () => pickUp(desk, stay)),
    isPinned(stay) ? button("Unpin", unpin) : pinHere,
    parts.length
      ? button("Move without tows", () => pickUp(desk, { ...visit, visit, gate, parts: [] }))
      : isLong && button("Split for a tow", trySplit),
    button("Times…", () => setAsking(true)),
    button("Cancel turn", () => add(desk, { kind: "cancel", id, label: `Cancel ${id}` })),
    isAsking && h(ChangeTimes, { desk, visit, onClose: () => setAsking(false) }),
  );
}

/** @param {{ desk: Desk, gate: Gate }} props */
function AboutGate({ desk, gate }) {
  const { id, size, remote, zone, distance, accepts = {}, attributes = {}, closures = [] } = gate;
  const [isAsking, setAsking] = useState(false);
  const periods = closures.map((closure) => {
    const { start, end } = periodOf(closure);
    const label = `Reopen ${id}, ${desk.clock.period({ start, end })}`;
    const reopen = button("Reopen", () => add(desk, { kind: "reopen", id, closure, label }), {
      class: "link",
      "aria-label": label,
    });
    return h("div", null, `${desk.clock.stamp(start)} to ${desk.clock.stamp(end)} `, desk.canEdit && reopen);
  });
  return [
    desk.canEdit &&
      h(
        "div",
        { class: "actions" },
        button("Close for a period…", () => setAsking(true)),
      ),
    facts([
      ["Kind", remote ? "Remote" : "Contact"],
      ["Up to size", size],
      ["Zone", zone],
      ["Walk", distance && `${distance} m`],
      ...listed(accepts, "accepts "),
      ...listed(attributes),
      ["Closed", periods.length && periods],
    ]),
    isAsking && h(CloseGate, { desk, gate, onClose: () => setAsking(false) }),
  ];
}
