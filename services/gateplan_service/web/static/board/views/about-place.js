// A selected stand or facility: who has it now and who comes next, what it takes, and its closures.

import { periodOf } from "../../clock.js";
import { Button } from "../../controls/fields.js";
import { Facts } from "../../controls/lists.js";
import { html } from "../../html.js";
import { usesIn } from "../facilities.js";
import { Closing } from "../forms/times.js";
import { add } from "../state/draft.js";
import { revealTurn, shownPeriod } from "../state/selecting.js";
import { hasBegun, isPresent, staysByGate } from "../turns.js";
import { listed } from "../words.js";

/** @param {{ store: Store, gate: Gate }} props */
export function AboutStand({ store, gate }) {
  const { id, size, remote, zone, distance } = gate;
  const { present, plan } = store;
  const stays = staysByGate(plan).get(id) ?? [];
  const here = stays.filter((stay) => isPresent(stay, present));
  const toCome = stays.filter((stay) => !hasBegun(stay, present));
  const overlaps = (plan.request?.rules.conflicts ?? []).filter(({ gates }) => gates.includes(id));
  const pairs = [
    ["Kind", gate.out_of_use ? "Unknown, or out of use" : remote ? "Remote" : "Contact"],
    ["Up to size", size],
    ["Overlaps", [...new Set(overlaps.flatMap(({ gates }) => gates.filter((other) => other !== id)))].join(", ")],
    ["Zone", zone],
    ["Walk", distance && `${distance} m`],
    ...listed(gate.accepts, "accepts "),
    ...listed(gate.attributes),
  ];
  return html`<${AboutPlace} ...${{ store, here, toCome, pairs }} place=${gate} />`;
}

/** @param {{ store: Store, facility: Facility }} props */
export function AboutFacility({ store, facility }) {
  const now = store.present ?? -Infinity;
  const uses = usesIn(store.plan, facility.kind).filter((use) => use.facility === facility.id);
  const here = uses.filter(({ start, end }) => start <= now && now < end);
  const toCome = uses.filter(({ start }) => start > now);
  return html`<${AboutPlace} ...${{ store, here, toCome }} place=${facility} pairs=${[["Turns at once", facility.capacity ?? 1]]} />`;
}

/** @param {{ store: Store, place: Gate & { kind?: string }, here: (Stay | Use)[], toCome: (Stay | Use)[], pairs: [string, Children][] }} props */
function AboutPlace({ store, place, here, toCome, pairs }) {
  const { id, kind, closures = [] } = place;
  const { clock, present, day, canEdit } = store;
  const next = toCome.find(({ end }) => end > (present ?? shownPeriod(store).start));
  /** @param {Stay | Use} one */
  const link = (one) =>
    html`<div><${Button} class="link" onClick=${() => revealTurn(store, one.turn.id)}>${one.turn.id}<//> ${clock.period(one, day)}</div>`;
  const periods = closures.map((closure) => {
    const period = clock.period(periodOf(closure), day);
    const label = `Reopen ${id}, ${period}`;
    const reopen = () => add(store, { kind: "reopen", id, facilityKind: kind, closure, label });
    return html`<div>${period} ${canEdit && html`<${Button} class="link" aria-label=${label} onClick=${reopen}>Reopen<//>`}</div>`;
  });
  const all = [
    ["Now", present !== null && (here.length ? here.map(link) : "Empty")],
    ["Next", next ? link(next) : "Nothing is planned"],
    ...pairs,
    ["Closed", periods.length && periods],
  ];
  const close = () => store.ask(Closing, { id, kind });
  return html`
    ${canEdit && !place.out_of_use && html`<div class="actions"><${Button} onClick=${close}>Close for a period…<//></div>`}
    <${Facts} pairs=${all} />`;
}
