// The sheet on the screen: it scrolls, shows the time, and takes the pointer and the keys.

import { classes, html } from "../../html.js";
import { useLayoutEffect, useMemo, useRef } from "../../vendor/hooks.js";
import { onChartKey } from "../keys.js";
import { across, heightOf } from "../layout.js";
import { locate, onPress } from "../pointing.js";
import { aim, drop } from "../state/drag.js";
import { picked, selectedStay } from "../state/selecting.js";
import { turnsOf } from "../turns.js";
import { lights, outline } from "./lights.js";
import { useScrolling } from "./scrolling.js";
import { Sheet } from "./sheet.js";

/** @param {{ store: Store, scene: import("./board.js").Scene }} props */
export function Chart({ store, scene }) {
  const { zoom, dragged, sketch, selected } = store.state;
  const { rows, period, clock } = scene;
  const scroller = useRef(/** @type {HTMLDivElement | null} */ (null));
  const latest = useRef(scene);
  latest.current = scene;
  useScrolling(store, scene, scroller);
  useLayoutEffect(() => {
    // A browser decides at the first touch whether scrolling can be stopped, by the listeners that are there then.
    scroller.current?.addEventListener("touchmove", () => {}, { passive: false });
  }, []);

  const stay = selectedStay(store);
  const marked = useMemo(() => {
    const gates = rows.flatMap((row) => row.gate?.id ?? []);
    const isDrawn = rows.some((row) => row.bars.some((bar) => bar.stay === stay));
    return {
      stay,
      gate: selected?.gate,
      facility: selected?.facility,
      entry: isDrawn ? stay : (selected?.facility ?? gates.find((id) => id === selected?.gate) ?? gates[0]),
    };
  }, [rows, stay, selected?.gate, selected?.facility]);

  function surface() {
    const frame = /** @type {HTMLElement} */ (scroller.current);
    return { ...latest.current, scroller: frame, field: /** @type {HTMLElement} */ (frame.querySelector(".over")) };
  }

  /** What an event is on. @param {Event} event */
  function subject({ target }) {
    const element = /** @type {HTMLElement} */ (target);
    const { turn = "", stay: index, gate, facility } = element.closest("button")?.dataset ?? {};
    return {
      stay: turnsOf(store.plan).get(turn)?.stays[Number(index)],
      place: gate || facility ? { gate, facility } : null,
      canDrag: element.closest(".lines .track:not(.facility)"),
    };
  }

  /** @param {MouseEvent} event */
  function onClick(event) {
    const { stay, place } = subject(event);
    if (!store.state.dragged) return store.set({ selected: stay ? picked(stay) : place });
    // A finger cannot point without touching, so its first tap on a gate only shows the verdict.
    const target = event.detail ? locate(surface(), event).gate : store.state.dragged.target;
    if (target === store.state.dragged.target) drop(store);
    else aim(store, target);
  }

  const x = across(store.now, period);
  const now = (store.present !== null || !store.job) && x >= 0 && x <= 100 && { left: `${x}%` };
  const lit = useMemo(() => dragged && lights(scene, dragged), [scene, dragged?.asked, dragged?.choices]);
  const carried = dragged?.target ? { ...dragged, gate: dragged.target, label: dragged.turn.id } : sketch;
  const mapTime = store.state.showsMap && store.state.mapTime;
  const flag = now && html`<span class="now-flag" style=${now}>${clock.time(store.now)}</span>`;
  const handlers = {
    onClick,
    onKeyDown: (/** @type {KeyboardEvent} */ event) => onChartKey(store, rows, event),
    onKeyUp: (/** @type {KeyboardEvent} */ event) =>
      event.key === " " && store.canEdit && stay && event.preventDefault(),
    onPointerDown: (/** @type {PointerEvent} */ event) =>
      subject(event).canDrag && onPress(store, surface, event, subject(event).stay),
    onPointerMove: (/** @type {PointerEvent} */ event) =>
      dragged && event.pointerType === "mouse" && aim(store, locate(surface(), event).gate),
  };
  return html`
    <div ref=${scroller} class=${classes({ chart: true, dragging: dragged, editable: store.canEdit })}
      style=${{ "--zoom": zoom, "--lanes": heightOf(rows) }} role="application" ...${handlers}
      aria-label="Stand chart. Arrows move about${store.canEdit ? "; Space picks a turn up, and drops it" : ""}.">
      <${Sheet} ...${{ scene, marked, flag }}>
        ${now && html`<div key="now" class="now-line" style=${now} />`}
        ${mapTime ? html`<div key="map" class="map-line" style=${{ left: `${across(mapTime, period)}%` }} />` : null}
        ${lit}
        ${carried && outline(scene, carried)}
      <//>
    </div>`;
}
