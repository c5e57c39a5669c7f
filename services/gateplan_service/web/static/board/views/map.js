// The map of the apron: who is on which stand at one time. It shares its selection with the chart.

import { MINUTE, periodOf } from "../../clock.js";
import { Button, Input } from "../../controls/fields.js";
import { classes, html } from "../../html.js";
import { useLayoutEffect, useMemo, useRef, useState } from "../../vendor/hooks.js";
import { count } from "../../wording.js";
import { layOut } from "../apron.js";
import { reveal, revealStand, selectedStay } from "../state/selecting.js";
import { isPresent, stateOf, staysByGate } from "../turns.js";
import { describeStay, STATES } from "../words.js";

/** @typedef {import("./board.js").Scene} Scene */

/** A stand is drawn 100 units wide, around its position. */
const UNITS = 100;
const AIRCRAFT = "M0-20c2 0 3 3 3 6v8l17 10v4L3 3v9l6 5v3l-9-2-9 2v-3l6-5V3l-17 5V4l17-10v-8c0-3 1-6 3-6z";
/** @type {Record<string, number>} */
const SCALES = { A: 0.6, B: 0.7, C: 0.85, D: 1, E: 1.12, F: 1.25 };
const MOST_ZOOM = 16;
const SCALE_BAR_METRES = 100;

/** The chosen time, or else now, or on another day its noon. @param {Store} store @param {Scene} scene */
export function mapTimeOf(store, { period }) {
  const isShown = (/** @type {number | null} */ time) => time !== null && period.start <= time && time <= period.end;
  return [store.state.mapTime, store.now].find(isShown) ?? period.start + 12 * 60 * MINUTE;
}

/** Now it goes by what is known to have happened, and at any other time by the plan. @param {Store} store @param {Stay} stay @param {number} time */
const isThere = ({ present }, stay, time) =>
  time === present ? isPresent(stay, present) : stay.start <= time && time < stay.end;

/** @param {{ store: Store, scene: Scene }} props */
export function ApronMap({ store, scene }) {
  const { period, clock } = scene;
  const [zoom, setZoom] = useState(1);
  const frame = useRef(/** @type {HTMLElement | null} */ (null));
  const time = mapTimeOf(store, scene);
  const stay = selectedStay(store);
  const lacking = scene.gates.length - (useMemo(() => layOut(scene.gates), [scene.gates])?.spots.length ?? 0);
  useLayoutEffect(() => {
    if (!stay || isThere(store, stay, time)) return;
    // A late aircraft is planned from now on, and is not there yet.
    const first = Math.max(stay.start, period.start, stay.end > store.now ? store.now + MINUTE : 0);
    store.set({ mapTime: isThere(store, stay, store.now) ? null : first });
  }, [store.state.selected]);
  useLayoutEffect(() => {
    if (zoom > 1) frame.current?.querySelector(".chosen")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [store.state.selected, zoom]);

  if (lacking === scene.gates.length) {
    return html`
      <section class="card apron blank" aria-label="Map">
        <h2>No stand has a position yet</h2>
        <p>Give the stands a latitude and a longitude, or upload GeoJSON, under <a href=${store.address("stands")}>Stands</a>.</p>
      </section>`;
  }
  return html`
    <section class="card apron" aria-label="Map">
      <header>
        <h2>At <time>${clock.stamp(time)}</time></h2>
        <${Input} type="range" aria-label="Time on the map" aria-valuetext=${clock.stamp(time)} min=${period.start / MINUTE} max=${period.end / MINUTE} step="5"
          value=${time / MINUTE} onValue=${(/** @type {string} */ minutes) => store.set({ mapTime: Number(minutes) * MINUTE })} />
        <${Button} aria-label="Map of now" disabled=${store.state.mapTime === null} onClick=${() => store.set({ mapTime: null })}>Now<//>
        <div class="joined">
          <${Button} aria-label="Zoom the map out" disabled=${zoom === 1} onClick=${() => setZoom(zoom / 2)}>−<//>
          <${Button} aria-label="Zoom the map in" disabled=${zoom === MOST_ZOOM} onClick=${() => setZoom(zoom * 2)}>+<//>
        </div>
        ${lacking > 0 && html`<p class="quiet">${count(lacking, "stand")} not shown: no position, or one far from the others.</p>`}
      </header>
      <div class="ground" ref=${frame} tabindex="0" role="group" aria-label="Stands on the map" style=${{ "--zoom": zoom }}>
        <${MapDrawing} ...${{ store, scene, time }} />
      </div>
    </section>`;
}

/** @param {{ store: Store, scene: Scene, time: number }} props */
export function MapDrawing({ store, scene, time }) {
  const layout = useMemo(() => layOut(scene.gates), [scene.gates]);
  const stays = useMemo(() => staysByGate(store.plan), [store.plan]);
  const { selected } = store.state;
  const minute = Math.floor(time / MINUTE);
  return useMemo(() => {
    if (!layout) return null;
    const scale = UNITS / layout.size;
    const [width, height] = [layout.width * scale + 1.2 * UNITS, layout.height * scale + 1.5 * UNITS];
    const spots = layout.spots.map(({ gate, x, y }) => {
      const here = (stays.get(gate.id) ?? []).filter((stay) => isThere(store, stay, time));
      return { gate, here, place: `translate(${x * scale} ${y * scale})` };
    });
    // Of stands that overlap, the one in use lies on top.
    const drawn = spots
      .toSorted((a, b) => a.here.length - b.here.length)
      .map((spot) => stand(store, scene, time, spot));
    const barY = height - 0.72 * UNITS;
    return html`
      <svg class="map" viewBox="${-0.6 * UNITS} ${-0.6 * UNITS} ${width} ${height}">
        ${drawn}
        <path class="scale" d="M${-0.46 * UNITS} ${barY - 6}v6h${SCALE_BAR_METRES * scale}v-6" />
        <text class="legend" x=${SCALE_BAR_METRES * scale - 0.36 * UNITS} y=${barY + 2}>${SCALE_BAR_METRES} m · north is up</text>
      </svg>`;
  }, [layout, scene, minute, time === store.present, selected]);
}

/** @param {Store} store @param {Scene} scene @param {number} time @param {{ gate: Gate, here: Stay[], place: string }} spot */
function stand(store, { clock, present, passes, found }, time, { gate, here, place }) {
  const chosenTurn = selectedStay(store)?.turn;
  const stay = here.find(({ turn }) => turn === chosenTurn) ?? here[0];
  const isClosed =
    gate.out_of_use || gate.closures?.map(periodOf).some(({ start, end }) => start <= time && time < end);
  const isChosen = (stay && stay.turn === chosenTurn) || store.state.selected?.gate === gate.id;
  const state = stay && stateOf(stay, present);
  const looks = classes({
    remote: gate.remote,
    closed: isClosed,
    shared: here.length > 1,
    chosen: isChosen,
    faint: stay && !passes(stay.turn),
    found: stay && found.has(stay.turn),
  });
  const label = stay
    ? `${STATES[state].sign} ${stay.turn.id}${here.length > 1 ? ` +${here.length - 1}` : ""}`.trim()
    : isClosed && "Closed";
  const stays = here.map((one) => describeStay(one, clock, present));
  const about = [...(here.length > 1 ? [label] : []), ...stays].join("; ") || (isClosed ? "closed" : "free");
  const onClick = () => (stay ? reveal(store, stay, false) : revealStand(store, gate.id));
  return html`
    <g key=${gate.id} class="spot ${state ?? "free"} ${looks}" transform=${place} role="button" aria-label="${gate.id}: ${about}"
      aria-pressed=${Boolean(isChosen)} data-spot=${gate.id} onClick=${onClick}>
      <title>${gate.id}: ${about}</title>
      <rect x="-47" y="-47" width="94" height="94" rx="8" />
      <text class="name" y="-26">${gate.id}</text>${" "}
      ${stay && html`<path d=${AIRCRAFT} transform="scale(${SCALES[stay.turn.size ?? "C"]})" />`}
      ${label && html`<text y="41" textLength=${label.length > 8 ? 88 : undefined} lengthAdjust="spacingAndGlyphs">${label}</text>`}
    </g>`;
}
