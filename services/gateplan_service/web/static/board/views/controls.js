// The small parts that all views share. Text is only ever a child of `h`, so it cannot become markup.

import { Problem } from "../../api.js";
import { useEffect, useLayoutEffect, useRef, useState } from "../../vendor/hooks.js";
import { h } from "../../vendor/preact.js";

const MOST_FAULTS = 20;

/** @param {Children} label @param {() => unknown} onClick @param {Record<string, unknown>} more */
export const button = (label, onClick, more = {}) => h("button", { type: "button", onClick, ...more }, label);

/** A handler that is given what a field holds. @param {(value: string) => void} take */
export const withValue = (take) => (/** @type {Event} */ event) =>
  take(/** @type {HTMLInputElement} */ (event.target).value);

/** @param {string} value @param {(value: string) => void} take @param {Record<string, unknown>} more */
export const input = (value, take, more = {}) => h("input", { value, onInput: withValue(take), ...more });

/** @param {string} value @param {(value: string) => void} take @param {string[][]} options Each a value and its name. @param {Record<string, unknown>} more */
export const select = (value, take, options, more = {}) =>
  h(
    "select",
    { value, onChange: withValue(take), ...more },
    options.map(([one, name = one]) => h("option", { value: one }, name)),
  );

/** @param {string} name @param {Children} control */
export const field = (name, control) => h("label", { class: "field" }, h("span", null, name), control);

/** @param {string} name @param {boolean} checked @param {(checked: boolean) => void} take */
export const tick = (name, checked, take) =>
  h("label", { class: "check" }, h("input", { type: "checkbox", checked, onChange: () => take(!checked) }), name);

/** @param {Children[]} heads @param {Children[][]} rows @param {Record<string, unknown>} more */
export const table = (heads, rows, more = {}) =>
  h(
    "table",
    more,
    h(
      "thead",
      null,
      h(
        "tr",
        null,
        heads.map((head) => h("th", { scope: "col" }, head)),
      ),
    ),
    h(
      "tbody",
      null,
      rows.map((cells) =>
        h(
          "tr",
          null,
          cells.map((cell) => h("td", null, cell)),
        ),
      ),
    ),
  );

/** Those without a value are left out. @param {[string, Children][]} pairs */
export const facts = (pairs) =>
  h(
    "dl",
    { class: "pairs" },
    pairs.flatMap(([name, value]) => (value ? [h("dt", null, name), h("dd", null, value)] : [])),
  );

/** @param {Fault[]} faults */
export function faultList(faults) {
  const items = faults.slice(0, MOST_FAULTS).map(({ place, path, id, message }) => {
    const where = [id, place ?? path].filter(Boolean).join(" · ");
    return h("li", null, where && h("b", null, `${where}: `), message);
  });
  return h("ul", null, items, faults.length > MOST_FAULTS && h("li", null, `and ${faults.length - MOST_FAULTS} more`));
}

/** @param {string} heading @param {Error} error @param {Children[]} actions */
export function mishap(heading, error, ...actions) {
  const faults = error instanceof Problem ? error.errors : [];
  const cause = faults.length ? faultList(faults) : h("p", null, error.message);
  return h("div", { class: "mishap", role: "alert" }, h("div", null, h("strong", null, heading), cause), actions);
}

/** A form in a dialog, which stays open to say why `onSubmit` threw. @param {{ title: string, action: string, onSubmit: () => unknown, onClose: () => void, children?: Children }} props */
export function Question({ title, action, onSubmit, onClose, children }) {
  const dialog = useRef(/** @type {HTMLDialogElement | null} */ (null));
  const [error, setError] = useState(/** @type {Error | null} */ (null));
  const [isBusy, setBusy] = useState(false);
  useLayoutEffect(() => dialog.current?.showModal(), []);

  /** @param {Event} event */
  async function submit(event) {
    event.preventDefault();
    setBusy(true);
    try {
      await onSubmit();
      dialog.current?.close();
    } catch (thrown) {
      setError(/** @type {Error} */ (thrown));
    }
    setBusy(false);
  }

  const cancel = button("Cancel", () => dialog.current?.close());
  const footer = h("footer", null, h("button", { class: "primary", disabled: isBusy }, action), cancel);
  const form = h(
    "form",
    { onSubmit: submit },
    h("h2", null, title),
    children,
    error && mishap("That did not work", error),
    footer,
  );
  return h("dialog", { ref: dialog, onClose, "aria-label": title }, form);
}

/**
 * The answer to a question that is asked anew when `inputs` have changed, and rested for `restMs`.
 * The last answer stays meanwhile.
 * @template T @param {(signal: AbortSignal) => Promise<T> | null} ask @param {unknown[]} inputs
 */
export function useAnswer(ask, inputs, restMs = 0) {
  const [got, setGot] = useState(/** @type {{ answer?: T | null, error?: Error, inputs?: unknown[] }} */ ({}));
  useEffect(() => {
    const stale = new AbortController();
    const timer = setTimeout(async () => {
      try {
        const answer = await ask(stale.signal);
        if (!stale.signal.aborted) setGot({ answer, inputs });
      } catch (error) {
        if (!stale.signal.aborted) setGot({ error: /** @type {Error} */ (error), inputs });
      }
    }, restMs);
    return () => {
      clearTimeout(timer);
      stale.abort();
    };
  }, inputs);
  return { answer: got.answer, error: got.error, isFresh: inputs.every((one, index) => one === got.inputs?.[index]) };
}
