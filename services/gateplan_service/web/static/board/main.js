// The board of one airport, at #/airports/CODE and the addresses under it.

import { read } from "../api.js";
import { h, render } from "../vendor/preact.js";
import { Desk } from "./state/desk.js";
import { resume } from "./state/draft.js";
import { follow } from "./state/following.js";
import { keepTrying } from "./state/trials.js";
import { Frame } from "./views/frame.js";

/** A desk outlasts a visit to another page, with its zoom and selection. @type {Map<string, Desk>} */
const desks = new Map();

/** Runs until the signal. @param {HTMLElement} main @param {string[]} address @param {AbortSignal} signal */
export async function showBoard(main, [code, tab = "", version], signal) {
  const isWall = tab === "wall";
  const desk = (!isWall && desks.get(code)) || (await Desk.open(code, signal));
  if (!isWall && !desks.has(code)) {
    desks.set(code, desk);
    keepTrying(desk);
    if (desk.isPlanner) resume(desk);
  }
  const earlier = tab === "versions" ? await read(`${desk.path}/history/${Number(version)}`, signal) : null;
  desk.set({ earlier, isWall, held: null, failure: null });
  document.title = `${desk.name} · gateplan`;
  const root = document.createElement("div");
  const unmount = () => render(null, root);
  main.replaceChildren(root);
  render(h(Frame, { desk, tab }), root);
  signal.addEventListener("abort", unmount);
  try {
    await follow(desk, signal);
  } catch (error) {
    if (!signal.aborted) desks.delete(code);
    throw error;
  } finally {
    unmount();
  }
}
