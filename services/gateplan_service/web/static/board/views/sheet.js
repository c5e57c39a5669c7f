// The drawing itself, for the screen and for paper: an axis, a row for each stand and facility, and the tows.

import { dayName, HOUR, overlap, periodOf } from "../../clock.js";
import { html } from "../../html.js";
import { useMemo } from "../../vendor/hooks.js";
import { capital } from "../../wording.js";
import { describeGap } from "../attention.js";
import { across, lanes, spanning } from "../layout.js";
import { isAhead } from "../turns.js";
import { SIGNS } from "../words.js";
import { facilityBar, stayBar } from "./bars.js";

/** @typedef {import("./board.js").Scene} Scene */
/** `entry` is the one thing in the chart that Tab stops at. @typedef {{ stay?: Stay, gate?: string, facility?: string, entry?: Stay | string }} Marked */

/** @param {{ scene: Scene, marked?: Marked, flag?: Children, children?: Children }} props */
export function Sheet({ scene, marked = {}, flag, children }) {
  const { rows, period } = scene;
  const ticks = useMemo(() => axis(scene), [period]);
  const entry = typeof marked.entry === "string" && marked.entry;
  const names = useMemo(() => rows.map((row) => nameOf(row, marked)), [rows, marked.gate, marked.facility, entry]);
  const lines = useMemo(() => tows(scene, marked.stay?.turn), [scene, marked.stay?.turn]);
  const tracks = useMemo(
    () => rows.map((row) => html`<${Line} key=${row.key} row=${row} scene=${scene} marked=${marked} />`),
    [scene, marked],
  );
  return html`
    <div class="drawing" style=${{ "--hours": (period.end - period.start) / HOUR }}>
      <div class="hours" aria-hidden="true"><div class="stand" /><div class="track">${ticks}${flag}</div></div>
      <div class="lines">
        <div class="stands">${names}</div>
        <div class="tracks">${tracks}</div>
        <div class="over" aria-hidden="true">${lines}${children}</div>
      </div>
    </div>`;
}

/** @param {Scene} scene */
function axis({ period, clock }) {
  return Array.from({ length: Math.ceil((period.end - period.start) / HOUR) }, (_, hour) => {
    const instant = period.start + hour * HOUR;
    const time = clock.time(instant);
    const text =
      time === "00:00"
        ? html`<b>${dayName(clock.day(instant))}</b>`
        : html`${time.slice(0, 2)}<span>${time.slice(2)}</span>`;
    return html`<span class="hour" style=${{ left: `${across(instant, period)}%` }}>${text}</span>`;
  });
}

/** @param {Row} row @param {Marked} marked */
function nameOf({ key, gate, facility, name, height, isHeading }, marked) {
  const style = { height: lanes(height) };
  if (facility) {
    return html`
      <button key=${key} type="button" class="stand" style=${style} title=${capital(key)} tabindex=${marked.entry === key ? 0 : -1}
        aria-current=${marked.facility === key} data-facility=${key}><b>${name}</b><small>${facility.kind.split("_").at(-1)}</small></button>`;
  }
  if (!gate)
    return html`<div key=${key} class="stand ${isHeading ? "heading" : ""}" style=${style}><b>${name}</b></div>`;
  return html`
    <button key=${key} type="button" class="stand" style=${style} title="Stand ${name}${gate.size ? `, size ${gate.size}` : ""}"
      tabindex=${marked.entry === name ? 0 : -1} aria-current=${marked.gate === name} data-gate=${name}>
      <b>${name}</b>${gate.size && html`<small>${gate.size}</small>`}
    </button>`;
}

/** @param {{ row: Row, scene: Scene, marked: Marked }} props */
function Line({ row, scene, marked }) {
  const chosen = marked.stay?.turn;
  const isMarked = row.bars.some(({ stay }) => stay.turn === chosen) || row.uses.some(({ use }) => use.turn === chosen);
  return useMemo(() => {
    const style = { height: lanes(row.height) };
    if (row.isHeading) return html`<div class="line heading" style=${style} />`;
    const bars = row.bars.flatMap(({ stay, lane }) => stayBar(stay, lane, scene, marked));
    const uses = row.uses.map(({ use, lane }) => facilityBar(use, lane, scene, marked));
    return html`
      <div class="line track ${row.gate || bars.length ? "" : "facility"}" role="group" aria-label=${row.facility ? row.key : row.name} style=${style}>
        ${marks(row, scene)}${bars}${uses}
      </div>`;
  }, [row, scene, isMarked && marked]);
}

/** @param {Row} row @param {Scene} scene */
function marks({ gate, facility, vacated, gaps }, { period, clock, present }) {
  /** @param {Period} when @param {string} words */
  const shut = (when, words) => html`<div class="shut" style=${spanning(when, period)}><span>${words}</span></div>`;
  const closures = ((gate ?? facility)?.closures ?? []).map(periodOf).filter((one) => overlap(one, period));
  const left = vacated.filter((stay) => overlap(stay, period));
  const risky = gaps.filter((gap) => period.start < gap.end && gap.end < period.end && isAhead(gap, present));
  return [
    gate?.out_of_use && shut(period, "Out of use"),
    closures.map((one) => shut(one, `Closed ${clock.period(one)}`)),
    left.map((stay) => html`<div class="vacated" style=${spanning(stay, period)}>was ${stay.turn.id}</div>`),
    risky.map((gap) => {
      const style = { left: `${across((gap.start + gap.end) / 2, period)}%` };
      return html`<span class="risk" style=${style} role="img" title="Risky gap: ${describeGap(gap)}">${SIGNS.risky}</span>`;
    }),
  ];
}

/** A line from the end of each stay to the start of the next. @param {Scene} scene @param {PlannedTurn} [chosen] */
function tows({ rows, period, passes }, chosen) {
  const middles = new Map(rows.flatMap(({ top, bars }) => bars.map(({ stay, lane }) => [stay, top + lane + 0.5])));
  return [...middles].flatMap(([stay, from]) => {
    const to = middles.get(stay.turn.stays[stay.index + 1]);
    if (to === undefined || !passes(stay.turn)) return [];
    const style = {
      left: `${across(stay.end, period)}%`,
      top: lanes(Math.min(from, to)),
      height: lanes(Math.abs(to - from)),
    };
    return html`<div class="tow ${to < from ? "up" : "down"} ${stay.turn === chosen ? "akin" : ""}" style=${style} />`;
  });
}
