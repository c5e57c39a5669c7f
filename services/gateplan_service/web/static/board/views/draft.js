// The draft's controls above the chart, and its steps and differences beside it.

import { useState } from "../../vendor/hooks.js";
import { h } from "../../vendor/preact.js";
import { count } from "../../wording.js";
import { discard, redo, takeBack, undo } from "../state/draft.js";
import { applies } from "../state/edits.js";
import { reveal } from "../state/selecting.js";
import { isReady, publish } from "../state/trials.js";
import { visitsOf } from "../visits.js";
import { button, input, mishap } from "./controls.js";
import { Differences } from "./differences.js";

/** @param {{ desk: Desk }} props */
export function DraftBar({ desk }) {
  const { edits, undone, isTrying, isPublishing, showsPublished, trial, refusal } = desk.state;
  const [note, setNote] = useState("");
  const rest = edits.length
    ? `Draft: ${count(edits.length, "step")}${refusal ? ", no plan" : ""}`
    : "Drag a turn to start a draft";

  async function onPublish() {
    await publish(desk, note.trim());
    if (!desk.state.edits.length) setNote("");
  }

  const compare = () => desk.set({ showsPublished: !showsPublished, held: null });
  return h(
    "div",
    { class: `draft-bar ${edits.length ? "open" : ""}`, role: "group", "aria-label": "Draft" },
    h("span", { class: "progress", role: "status" }, isPublishing ? "Publishing…" : isTrying ? "Re-planning…" : rest),
    h(
      "div",
      { class: "joined" },
      button("Undo", () => undo(desk), { disabled: !edits.length || isPublishing, title: "Ctrl+Z" }),
      button("Redo", () => redo(desk), { disabled: !undone.length || isPublishing, title: "Ctrl+Shift+Z" }),
    ),
    button("Show published", compare, { disabled: !trial && !showsPublished, "aria-pressed": showsPublished }),
    button("Discard", () => discard(desk), { disabled: !edits.length || isPublishing }),
    input(note, setNote, {
      "aria-label": "Note for the history",
      placeholder: "Note for the history",
      maxLength: 500,
      disabled: !edits.length,
    }),
    button("Publish", onPublish, { class: "primary", disabled: isPublishing || !isReady(desk.state) }),
  );
}

/** @param {{ desk: Desk }} props */
export function DraftPanel({ desk }) {
  const { edits, trial, refusal, published, isPublishing } = desk.state;
  if (!edits.length) return null;
  const steps = edits.map((edit) =>
    h(
      "li",
      null,
      h(
        "span",
        null,
        edit.label,
        !applies(edit, published) && h("em", null, " – passed over: it is no longer in the plan"),
      ),
      button("×", () => takeBack(desk, edit), {
        class: "link",
        "aria-label": `Take back: ${edit.label}`,
        disabled: isPublishing,
      }),
    ),
  );
  /** @param {Visit} visit */
  const onPick = (visit) => reveal(desk, (visitsOf(desk.plan).get(visit.id) ?? visit).stays[0]);
  return h(
    "section",
    { class: "card draft", "aria-label": "Your draft" },
    h("h2", null, "Your draft", h("small", null, "not published")),
    refusal && mishap("It cannot be planned as it is. Your steps are kept", refusal),
    h("ol", null, steps),
    trial && !refusal && h(Differences, { from: trial.base, to: trial, names: ["Published", "Draft"], onPick }),
  );
}
