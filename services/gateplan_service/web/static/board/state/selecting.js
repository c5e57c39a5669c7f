// What is selected, and bringing it into view.

import { HOUR, overlap } from "../clock.js";
import { gatesPassing } from "../filters.js";
import { visitsOf } from "../visits.js";

/** The chart runs on into the next morning, so that a night shift need not turn the page. */
const INTO_THE_NIGHT = 6 * HOUR;

/** @param {Desk} desk @returns {Period} */
export function shownPeriod(desk) {
  const { start, end } = desk.clock.wholeDay(desk.day);
  return { start, end: end + INTO_THE_NIGHT };
}

/** A turn stays selected when it gains or loses a tow. @param {Desk} desk */
export function selectedStay({ plan, state: { selected } }) {
  if (selected?.turn === undefined) return undefined;
  const stays = visitsOf(plan).get(selected.turn)?.stays;
  return stays?.[selected.stay] ?? stays?.at(-1);
}

/** @param {Stay} stay @returns {Picked} */
export const picked = (stay) => ({ turn: stay.visit.id, stay: stay.index });

/** Selects it, and leaves a day or a filter that hides it. @param {Desk} desk @param {Stay} stay */
export function reveal(desk, stay, focus = true) {
  const { filters, day } = desk.state;
  const isHidden =
    stay.gate && !gatesPassing(desk.plan.request?.gates ?? [], filters).some(({ id }) => id === stay.gate);
  desk.set({
    selected: picked(stay),
    wanted: { what: "selected", focus },
    day: overlap(stay, shownPeriod(desk)) ? day : desk.clock.day(stay.start),
    filters: isHidden ? filters.filter((filter) => filter.of !== "gates") : filters,
  });
}
