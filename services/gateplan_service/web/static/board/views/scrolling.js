// Where the chart is scrolled to, and where its focus is. It moves only when asked to, or on a wall.

import { HOUR } from "../../clock.js";
import { useInterval } from "../../controls/hooks.js";
import { useEffect, useLayoutEffect, useRef } from "../../vendor/hooks.js";
import { across } from "../layout.js";

const SCREENFUL_SECONDS = 15;

/** @param {Store} store @param {import("./board.js").Scene} scene @param {{ current: HTMLElement | null }} ref */
export function useScrolling(store, scene, ref) {
  const { wanted, zoom, dragged, isWall } = store.state;
  const chart = () => /** @type {HTMLElement} */ (ref.current);
  /** @param {string} selector */
  const part = (selector) => /** @type {HTMLElement | null} */ (chart().querySelector(selector));
  const width = () => part(".over")?.offsetWidth ?? 0;
  const inView = () => chart().clientWidth - (part(".over")?.offsetLeft ?? 0);

  function toNow() {
    const { period, rows } = scene;
    const starts = rows
      .flatMap((row) => row.bars.map(({ stay }) => stay.start))
      .filter((start) => start >= period.start);
    const first = starts.reduce((a, b) => Math.min(a, b), period.end - HOUR);
    const isToday = period.start <= store.now && store.now < period.end;
    chart().scrollLeft = (width() * across(isToday ? store.now : first, period)) / 100 - inView() / (isToday ? 5 : 20);
  }

  // These are read before the new drawing is in place.
  const before = useRef({ middle: 0, hadFocus: false });
  if (ref.current) before.current.hadFocus = chart().contains(document.activeElement);
  const drawnZoom = useRef(zoom);
  if (ref.current && drawnZoom.current !== zoom) before.current.middle = (chart().scrollLeft + inView() / 2) / width();

  useLayoutEffect(() => {
    if (drawnZoom.current !== zoom) chart().scrollLeft = before.current.middle * width() - inView() / 2;
    drawnZoom.current = zoom;
  }, [zoom]);

  useLayoutEffect(() => {
    const own = part(dragged ? ".sketch" : ".lines [aria-current=true]");
    if (wanted.what === "now") return toNow();
    const { scrollLeft } = chart();
    own?.scrollIntoView({ block: "nearest", inline: "nearest" });
    if (own?.matches(".stand")) chart().scrollLeft = scrollLeft; // A stand's name is in view at any time of day.
    if (wanted.focus) own?.focus({ preventScroll: true });
  }, [wanted]);

  useLayoutEffect(() => {
    const element = chart();
    if (store.scroll?.wanted === wanted) element.scrollTo(store.scroll);
    return () => {
      store.scroll = { left: element.scrollLeft, top: element.scrollTop, wanted: store.state.wanted };
    };
  }, []);

  // A stay that moves to another row is a new element, and a dragged one needs the keys.
  useLayoutEffect(() => {
    if ((before.current.hadFocus || dragged) && !chart().contains(document.activeElement)) {
      part(".lines [tabindex='0']")?.focus({ preventScroll: true });
    }
  }, [scene, dragged?.asked]);

  // On a phone, the selection's card lies over the page. What is selected stays above it, with its neighbours.
  useEffect(() => {
    const [card, own] = [document.querySelector(".selection"), part(".lines [aria-current=true]")];
    if (dragged || !card || !own || getComputedStyle(card).position !== "fixed") return;
    const { bottom, height } = own.getBoundingClientRect();
    const covered =
      Math.min(bottom + 3 * height, chart().getBoundingClientRect().bottom) - card.getBoundingClientRect().top;
    if (covered > 0) scrollBy(0, covered);
  }, [store.state.selected, store.shownTrial?.changes]);

  usePaging(ref, isWall, toNow);
}

/** Nobody stands by a wall screen to scroll it. @param {{ current: HTMLElement | null }} ref @param {boolean} isWall @param {() => void} [afterwards] */
export function usePaging(ref, isWall, afterwards) {
  useInterval(isWall ? SCREENFUL_SECONDS : null, () => {
    if (!ref.current) return;
    const { scrollTop, scrollHeight, clientHeight } = ref.current;
    ref.current.scrollTop = scrollTop + clientHeight < scrollHeight - 2 ? scrollTop + 0.85 * clientHeight : 0;
    afterwards?.();
  });
}
