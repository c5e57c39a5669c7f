// The chosen day on paper: eight hours and so many stands to a page, so that every label can be read.

import { dayName, HOUR } from "../../clock.js";
import { useEvent } from "../../controls/hooks.js";
import { html } from "../../html.js";
import { useRef } from "../../vendor/hooks.js";
import { render } from "../../vendor/preact.js";
import { rowsOf } from "../layout.js";
import { Legend } from "./legend.js";
import { MapDrawing, mapTimeOf } from "./map.js";
import { Sheet } from "./sheet.js";

const PAGES_ACROSS = 3;
const LANES_DOWN = 26;

/** Empty until the browser prints. @param {{ store: Store, scene: import("./board.js").Scene }} props */
export function Printout({ store, scene }) {
  const root = useRef(/** @type {HTMLDivElement | null} */ (null));
  /** Drawn by a `render` of its own, as printing does not wait for a later one. @param {Children} content */
  const draw = (content) => root.current && render(content, root.current);
  // What was being looked for on the screen says nothing on paper.
  useEvent("beforeprint", () => draw(pages(store, { ...scene, found: new Set() })));
  useEvent("afterprint", () => draw(null));
  return html`<div class="printout" ref=${root} />`;
}

/** @param {Store} store @param {import("./board.js").Scene} scene */
function pages(store, scene) {
  const { clock, day, state } = store;
  const whole = clock.wholeDay(day);
  const version = store.job ? `plan ${store.code}` : `version ${(state.earlier ?? state.published).version}`;
  const about = `${store.shownTrial ? "DRAFT, not published" : version}, printed ${clock.stamp(state.now)}`;
  /** @param {string} when @param {Children} content */
  const page = (when, content) => html`
    <section><h2>${store.name} · ${dayName(day)} ${day.slice(0, 4)}, ${when}<small>${about}</small></h2>${content}<${Legend} /></section>`;
  const sheets = Array.from({ length: PAGES_ACROSS }, (_, index) => {
    const start = whole.start + (index * 24 * HOUR) / PAGES_ACROSS;
    const period = { start, end: index + 1 < PAGES_ACROSS ? start + (24 * HOUR) / PAGES_ACROSS : whole.end };
    const rows = rowsOf(store.plan, { ...scene, period });
    return paged(rows).map((own) => ({ ...scene, period, rows: own }));
  }).flat();
  const used = sheets.filter(({ rows }) => rows.some((row) => row.bars.length || row.uses.length));
  const charts = (used.length ? used : sheets.slice(0, 1)).map((own) =>
    page(clock.period(own.period), html`<${Sheet} scene=${own} />`),
  );
  const time = mapTimeOf(store, scene);
  return state.showsMap
    ? [...charts, page(clock.time(time), html`<${MapDrawing} ...${{ store, scene, time }} />`)]
    : charts;
}

/** A heading stays with its first row, and stands again on each page that its rows go on to. @param {Row[]} rows */
function paged(rows) {
  /** @type {Row[][]} */
  const all = [];
  /** @type {Row | undefined} */
  let heading;
  let top = Infinity;
  /** @param {Row} row */
  function put(row) {
    all[all.length - 1].push({ ...row, top });
    top += row.height;
  }
  for (const row of rows) {
    if (top + row.height + (row.isHeading ? 1 : 0) > LANES_DOWN) {
      all.push([]);
      top = 0;
      if (heading && !row.isHeading) put(heading);
    }
    if (row.isHeading) heading = row;
    put(row);
  }
  return all;
}
