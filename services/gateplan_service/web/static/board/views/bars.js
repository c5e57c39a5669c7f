// The bars of the chart: a stay with its wait and its timetable, and the use of a facility.

import { HOUR, MINUTE } from "../../clock.js";
import { classes, html } from "../../html.js";
import { nameOf } from "../facilities.js";
import { lanes, spanning } from "../layout.js";
import { hasNoStand, isPinned, isReleased, scheduledOf, stateOf } from "../turns.js";
import { aircraftOf, describeStay, flightsOf, SIGNS, STATES, signed } from "../words.js";

/** @typedef {import("./board.js").Scene} Scene */
/** @typedef {import("./sheet.js").Marked} Marked */

/** A turn that keeps within so many minutes of its timetable is on time. */
const ON_TIME_MINUTES = 5;

/** @param {Period} what @param {number} lane @param {Period} period */
const placed = (what, lane, period) => ({ ...spanning(what, period), ...(lane && { top: lanes(lane) }) });

/** @param {Stay} stay @param {number} lane @param {Scene} scene @param {Marked} marked */
export function stayBar(stay, lane, { period, clock, present, moved, passes, found }, marked) {
  const { turn, index } = stay;
  const [state, isMoved] = [stateOf(stay, present), moved.has(turn)];
  const looks = classes({
    homeless: hasNoStand(turn),
    moved: isMoved,
    faint: !passes(turn),
    found: found.has(turn),
    akin: marked.stay?.turn === turn,
    long: stay.end - stay.start > 2 * HOUR,
  });
  const next = turn.stays[index + 1];
  const { scheduled, minutes } = againstTimetable(stay);
  const waits = !index && turn.waitMinutes > 0;
  const notes = [
    STATES[state].sign,
    isPinned(stay) && !isReleased(stay) && SIGNS.pinned,
    isMoved && SIGNS.moved,
    Number(turn.priority) > 1 && SIGNS.priority,
    waits && `waits ${Math.round(turn.waitMinutes)}′`,
    minutes && `${signed(minutes, 0)}′`,
    aircraftOf(turn),
    next && `· tow to ${next.gate ?? "apron"}`,
  ];
  const about = [
    describeStay(stay, clock, present),
    minutes && `scheduled ${clock.period(scheduledOf(turn))}`,
    isMoved && "moved",
  ];
  const key = `${index} ${turn.id}`;
  const bar = html`
    <button key=${key} type="button" class="stay ${state} ${looks}" style=${placed(stay, lane, period)}
      tabindex=${marked.entry === stay ? 0 : -1} title=${about.filter(Boolean).join(", ")} aria-current=${marked.stay === stay}
      data-turn=${turn.id} data-stay=${index}>
      <b>${flightsOf(turn)}</b><span>${notes.filter(Boolean).join(" ")}</span>
    </button>`;
  // A bracket that lies clear of its bar would seem to belong to another, so a leader joins the two.
  const leader = { start: Math.min(scheduled.end, stay.end), end: Math.max(scheduled.start, stay.start) };
  const marks = {
    wait: waits && { start: stay.start - turn.waitMinutes * MINUTE, end: stay.start },
    timetable: minutes !== 0 && scheduled,
    leader: minutes !== 0 && leader.start < leader.end && leader,
  };
  const drawn = Object.entries(marks).flatMap(([mark, when]) =>
    when ? html`<div key="${mark} ${key}" class=${mark} style=${placed(when, lane, period)} />` : [],
  );
  return [bar, ...drawn];
}

/** The stay as the timetable has it, and how many minutes later it is, unless it is on time. A tow has no timetable. @param {Stay} stay */
function againstTimetable({ turn, index, start, end }) {
  const timetable = scheduledOf(turn);
  const scheduled = {
    start: index ? start : timetable.start,
    end: index === turn.stays.length - 1 ? timetable.end : end,
  };
  const delays = [start - scheduled.start, end - scheduled.end].map((span) => Math.round(span / MINUTE));
  return { scheduled, minutes: delays.find((delay) => Math.abs(delay) >= ON_TIME_MINUTES) ?? 0 };
}

/** Pressing it selects the stay that it serves. @param {Use} use @param {number} lane @param {Scene} scene @param {Marked} marked */
export function facilityBar(use, lane, { period, clock, present, passes, found }, marked) {
  const { turn, kind, facility, start, end } = use;
  const isOutbound = Math.abs(end - turn.end) < Math.abs(start - turn.start);
  const stay = turn.stays[isOutbound ? turn.stays.length - 1 : 0];
  const flight = turn.attributes?.[isOutbound ? "departure_flight" : "arrival_flight"] ?? turn.id;
  const looks = classes({
    homeless: facility === null,
    departed: present !== null && end <= present,
    faint: !passes(turn),
    found: found.has(turn),
    akin: marked.stay?.turn === turn,
  });
  return html`
    <button key=${turn.id} type="button" class="use ${looks}" style=${placed(use, lane, period)} tabindex="-1"
      title="${flight}, ${nameOf(kind).toLowerCase()} ${facility ?? "lacking"}, ${clock.period(use)}" data-turn=${turn.id} data-stay=${stay.index}>
      <b>${flight}</b><span>${turn.pinned_facilities?.[kind] && `${SIGNS.pinned} `}${stay.gate ?? "no stand"}</span>
    </button>`;
}
