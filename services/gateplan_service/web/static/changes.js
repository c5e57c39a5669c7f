// The buttons and dialogs that change a plan, and the tray that re-plans with those changes.

import { call } from "./api.js";
import { button, element, fromTemplate } from "./dom.js";
import { Draft } from "./draft.js";
import { attempt } from "./trouble.js";
import { flights, wallClock } from "./wording.js";

const TOOLS = { pin: "Pin a turn", delay: "Delay a turn", close: "Close a gate" };
const SIZES = "ABCDEF";

export function connectChanges(article, job, request) {
  article.append(fromTemplate("changes"));
  const draft = new Draft();
  const refresh = connectTray(article, job, request, draft);
  const open = connectDialogs(article, request, draft, refresh);
  const slot = (name) => article.querySelector(`[data-slot=${name}]`);
  let selected = { turn: undefined, gate: undefined };

  const atOnce = (change) => () => {
    change();
    refresh();
  };
  slot("tools").append(...Object.entries(TOOLS).map(([kind, label]) => button(label, () => open(kind, selected))));
  article.addEventListener("select-item", ({ detail }) => {
    selected = { turn: request.turns[detail.turn], gate: request.gates[detail.gate] };
    const { turn, gate } = selected;
    const actions = [
      turn && button("Pin…", () => open("pin", selected)),
      turn?.pinned_gate &&
        button(
          "Unpin",
          atOnce(() => draft.pin(turn, null)),
        ),
      turn && button("Delay…", () => open("delay", selected)),
      turn &&
        button(
          "Cancel turn",
          atOnce(() => draft.cancel(turn)),
        ),
      !turn && gate && button("Close gate…", () => open("close", selected)),
      !turn &&
        gate?.closures?.length &&
        button(
          "Reopen",
          atOnce(() => draft.reopen(gate)),
        ),
    ];
    slot("selection").replaceChildren(...actions.filter(Boolean));
  });
}

/** Gives the function that shows the draft anew. */
function connectTray(article, job, request, draft) {
  const tray = article.querySelector(".changes");
  const [replan, trouble, now] = [tray.querySelector(".primary"), tray.querySelector(".trouble"), tray.elements.now];
  article.querySelector(".legend").before(tray);
  now.defaultValue = request.now ? wallClock(request.now) : "";

  function refresh() {
    const undo = (key) => () => {
      draft.changes.delete(key);
      refresh();
    };
    const chip = ([key, { words }]) =>
      element("li", { className: "chip" }, words, button("×", undo(key), { ariaLabel: `Undo: ${words}` }));
    tray.querySelector("ul").replaceChildren(...[...draft.changes].map(chip));
    trouble.replaceChildren();
    tray.hidden = !draft.changes.size;
    (tray.hidden ? article.querySelector(".scroller") : replan).focus();
  }

  tray.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(replan, trouble, async () => {
      const body = { ...draft.body(), ...(now.value !== now.defaultValue && { now: now.value || null }) };
      location.hash = `#/plans/${(await call(`plans/${job.id}/replan`, { method: "POST", body })).id}`;
    });
  });
  return refresh;
}

/** Gives the function that opens a dialog, filled in from the selected turn and gate. */
function connectDialogs(article, request, draft, refresh) {
  const forms = Object.fromEntries(
    Object.keys(TOOLS).map((kind) => [kind, article.querySelector(`[data-change=${kind}] form`)]),
  );
  const gatesAsDrawn = [...article.querySelectorAll(".gate")].map((row) => row.dataset.gate);
  const option = (index) => {
    const { id, size, remote } = request.gates[index];
    return new Option([id, size && `size ${size}`, remote && "remote"].filter(Boolean).join(" · "), index);
  };
  for (const kind of ["pin", "close"]) forms[kind].elements.gate.append(...gatesAsDrawn.map(option));
  article.querySelector(".zone").textContent = request.timezone;

  function turnNamed(id) {
    const alike = request.turns.filter((turn) => turn.id.toLowerCase().trim() === id.toLowerCase().trim());
    const turn = alike.length === 1 ? alike[0] : alike.find((other) => other.id === id);
    if (!turn) throw new RangeError(`This plan has no turn called ${id}.`);
    return turn;
  }

  const apply = {
    pin(fields) {
      const [turn, gate] = [turnNamed(fields.turn.value), request.gates[fields.gate.value]];
      if (gate.size && SIZES.indexOf(turn.size) > SIZES.indexOf(gate.size)) {
        throw new RangeError(`${turn.id} is size ${turn.size}, and gate ${gate.id} takes up to ${gate.size}.`);
      }
      draft.pin(turn, gate);
    },
    delay: (fields) =>
      draft.delay(turnNamed(fields.turn.value), fields.minutes.valueAsNumber, fields.times.value.split(" ")),
    close: (fields) => draft.close(request.gates[fields.gate.value], fields.start.value, fields.end.value),
  };
  for (const [kind, form] of Object.entries(forms)) {
    form.querySelector(".dismiss").addEventListener("click", () => form.parentElement.close());
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      try {
        apply[kind](form.elements);
        form.parentElement.close();
        refresh();
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        form.querySelector(".fault").textContent = error.message;
      }
    });
  }

  return (kind, { turn, gate }) => {
    const ids = article.querySelector("#turn-ids");
    if (!ids.children.length)
      ids.append(...request.turns.map((one) => element("option", { value: one.id, label: flights(one) })));
    const stays = turn ? [turn] : request.turns;
    const values = {
      turn: turn?.id ?? "",
      gate: gate ? request.gates.indexOf(gate) : gatesAsDrawn[0],
      start: stays.map((stay) => wallClock(stay.arrival)).sort()[0],
      end: stays
        .map((stay) => wallClock(stay.departure))
        .sort()
        .at(-1),
    };
    const form = forms[kind];
    for (const field of form.elements) if (field.name in values) field.value = values[field.name];
    form.querySelector(".fault").textContent = "";
    form.parentElement.showModal();
  };
}
