// The sheet on the screen: it scrolls, shows the time, and takes the pointer and the keys.

import { useLayoutEffect, useMemo, useRef } from "../../vendor/hooks.js";
import { h } from "../../vendor/preact.js";
import { onChartKey } from "../keys.js";
import { across, heightOf } from "../layout.js";
import { locate, onPress } from "../pointing.js";
import { aim, drop } from "../state/holding.js";
import { picked, selectedStay } from "../state/selecting.js";
import { visitsOf } from "../visits.js";
import { lights, outline } from "./lights.js";
import { useScrolling } from "./scrolling.js";
import { Sheet } from "./sheet.js";

/** @param {{ desk: Desk, scene: import("./board.js").Scene }} props */
export function Chart({ desk, scene }) {
  const { zoom, held, sketch, selected } = desk.state;
  const { rows, period, clock } = scene;
  const scroller = useRef(/** @type {HTMLDivElement | null} */ (null));
  const latest = useRef(scene);
  latest.current = scene;
  useScrolling(desk, scene, scroller);
  useLayoutEffect(() => {
    // A browser decides at the first touch whether scrolling can be stopped, by the listeners that are there then.
    scroller.current?.addEventListener("touchmove", () => {}, { passive: false });
  }, []);

  const stay = selectedStay(desk);
  const marked = useMemo(() => {
    const gates = rows.flatMap((row) => row.gate?.id ?? []);
    const isDrawn = rows.some((row) => row.bars.some((bar) => bar.stay === stay));
    return {
      stay,
      gate: selected?.gate,
      entry: isDrawn ? stay : (gates.find((id) => id === selected?.gate) ?? gates[0]),
    };
  }, [rows, stay, selected?.gate]);

  function surface() {
    const frame = /** @type {HTMLElement} */ (scroller.current);
    return { ...latest.current, scroller: frame, field: /** @type {HTMLElement} */ (frame.querySelector(".over")) };
  }

  /** What an event is on. @param {Event} event */
  function subject({ target }) {
    const element = /** @type {HTMLElement} */ (target);
    const { turn = "", stay: index, gate } = element.closest("button")?.dataset ?? {};
    return {
      stay: visitsOf(desk.plan).get(turn)?.stays[Number(index)],
      gate,
      isTrack: element.closest(".lines .track"),
    };
  }

  /** @param {MouseEvent} event */
  function onClick(event) {
    const { stay, gate } = subject(event);
    if (!desk.state.held) return desk.set({ selected: stay ? picked(stay) : gate ? { gate } : null });
    // A finger cannot point without touching, so its first tap on a gate only shows the verdict.
    const target = event.detail ? locate(surface(), event).gate : desk.state.held.target;
    if (target === desk.state.held.target) drop(desk);
    else aim(desk, target);
  }

  const x = across(desk.now, period);
  const now = x >= 0 && x <= 100 && { left: `${x}%` };
  const lit = useMemo(() => held && lights(scene, held), [scene, held?.asked, held?.choices]);
  const carried = held?.target ? { ...held, gate: held.target, label: held.visit.id } : sketch;
  return h(
    "div",
    {
      ref: scroller,
      class: `chart ${held ? "holding" : ""} ${desk.canEdit ? "editable" : ""}`,
      style: { "--zoom": zoom, "--lanes": heightOf(rows) },
      role: "application",
      "aria-label": `Stand chart. Arrows move about${desk.canEdit ? "; Space picks a turn up, and drops it" : ""}.`,
      onClick,
      onKeyDown: (event) => onChartKey(desk, rows, event),
      onKeyUp: (event) => event.key === " " && desk.canEdit && stay && event.preventDefault(),
      onPointerDown: (event) => subject(event).isTrack && onPress(desk, surface, event, subject(event).stay),
      onPointerMove: (event) => held && event.pointerType === "mouse" && aim(desk, locate(surface(), event).gate),
    },
    h(
      Sheet,
      { scene, marked, flag: now && h("span", { class: "now-flag", style: now }, clock.time(desk.now)) },
      now && h("div", { key: "now", class: "now-line", style: now }),
      lit,
      carried && outline(scene, carried),
    ),
  );
}
