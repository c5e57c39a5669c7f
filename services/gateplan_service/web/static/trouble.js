// Shows why the service refused something: every error, each with its place.

import { Problem } from "./api.js";
import { element } from "./dom.js";
import { count, whole } from "./wording.js";

/** Runs what `control` starts, once at a time, and shows a refusal in `place`. */
export async function attempt(control, place, action) {
  if (control.ariaBusy) return;
  control.ariaBusy = "true";
  place.replaceChildren();
  try {
    await action();
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    place.replaceChildren(describe(error));
    place.firstChild.focus();
  } finally {
    control.ariaBusy = null;
  }
}

function describe({ title, message, errors }) {
  const card = element("section", { className: "card problems", role: "alert", tabIndex: -1 });
  if (!errors.length) {
    card.append(element("h2", {}, title), message === title ? "" : element("p", {}, message));
    return card;
  }
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const head = element("thead", {}, row("th", ["Where", "Problem"]));
  const body = element("tbody");
  for (const [words, places] of placesByMessage(errors)) body.append(row("td", [listed(places), words]));
  const rows = element("div", { className: "rows" }, element("table", {}, head, body));
  card.append(element("h2", {}, `${count(errors.length, "problem")} to put right`), rows);
  return card;
}

/** One unknown aircraft type can stand in hundreds of rows, and would bury the other problems. */
function placesByMessage(errors) {
  const places = new Map(errors.map(({ message }) => [message, []]));
  for (const { place, path, id, message } of errors)
    places.get(message).push([place ?? path, id].filter(Boolean).join(" · "));
  return places;
}

function listed([first, ...more]) {
  if (!more.length) return first;
  const summary = element("summary", {}, `and ${whole(more.length)} more`);
  return element("div", {}, first, element("details", {}, summary, more.join("\n")));
}
