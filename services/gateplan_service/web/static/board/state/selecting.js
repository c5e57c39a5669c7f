// What is selected, and bringing it into view.

import { HOUR, overlap } from "../../clock.js";
import { gatesPassing } from "../filters.js";
import { presentStay, turnsOf } from "../turns.js";

/** The chart runs on into the next morning, so that a night shift need not turn the page. */
const INTO_THE_NIGHT = 6 * HOUR;

/** @param {Store} store @returns {Period} */
export function shownPeriod(store) {
  const { start, end } = store.clock.wholeDay(store.day);
  return { start, end: end + INTO_THE_NIGHT };
}

/** A turn stays selected when it gains or loses a tow. @param {Store} store */
export function selectedStay({ plan, state: { selected } }) {
  if (selected?.turn === undefined) return undefined;
  const stays = turnsOf(plan).get(selected.turn)?.stays;
  return stays?.[selected.stay ?? 0] ?? stays?.at(-1);
}

/** @param {Stay} stay @returns {Picked} */
export const picked = (stay) => ({ turn: stay.turn.id, stay: stay.index });

/** @param {Store} store @param {string} id */
export function revealTurn(store, id) {
  const turn = turnsOf(store.plan).get(id);
  if (turn) reveal(store, presentStay(turn, store.present));
}

/** @param {Store} store @param {string} gate */
export function revealStand(store, gate) {
  const filters = store.state.filters.filter((filter) => filter.of !== "gates");
  store.set({ selected: { gate }, wanted: { what: "selected", focus: true }, filters });
}

/** Selects it, and leaves a day or a filter that hides it. @param {Store} store @param {Stay} stay */
export function reveal(store, stay, focus = true) {
  const { filters, day } = store.state;
  const isHidden =
    stay.gate && !gatesPassing(store.plan.request?.gates ?? [], filters).some(({ id }) => id === stay.gate);
  store.set({
    selected: picked(stay),
    wanted: { what: "selected", focus },
    day: overlap(stay, shownPeriod(store)) ? day : store.clock.day(stay.start),
    filters: isHidden ? filters.filter((filter) => filter.of !== "gates") : filters,
  });
}
