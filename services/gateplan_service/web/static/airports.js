// The airports that the key is for, and which of them the page opens on.

import { read } from "./api.js";
import { element } from "./dom.js";
import { count, whole } from "./wording.js";

const LAST = "gateplan.airport";

export const readAirports = async (signal) => (await read("airports", signal)).airports;
export const remember = (code) => localStorage.setItem(LAST, code);

/** The one that was last opened, or else the first. */
export const usual = (airports) => airports.find(({ code }) => code === localStorage.getItem(LAST)) ?? airports[0];

export function listAirports(card, airports) {
  const item = ({ code, figures }) => {
    const about = `${count(figures.turns ?? 0, "turn")}, ${whole(figures.apron ?? 0)} without a stand`;
    return element("li", {}, element("a", { href: `#/airports/${code}` }, code), about);
  };
  card.querySelector("ul").replaceChildren(...airports.map(item));
  card.hidden = !airports.length;
}
