// A form in a dialog.

import { html } from "../html.js";
import { useLayoutEffect, useRef } from "../vendor/hooks.js";
import { Button } from "./fields.js";
import { useAction } from "./hooks.js";
import { Mishap } from "./trouble.js";

/**
 * It stays open to say why `onSubmit` threw. Without `onClose` it must be answered. One that `isGrave` opens on
 * Cancel, so that a second press of Enter does no harm.
 * @param {{ title: string, action: string, onSubmit: () => unknown, onClose?: () => void, isReady?: boolean, isGrave?: boolean, children?: Children }} props
 */
export function Question({ title, action, onSubmit, onClose, isReady = true, isGrave = false, children }) {
  const dialog = useRef(/** @type {HTMLDialogElement | null} */ (null));
  const { isBusy, error, run } = useAction();
  const open = () => dialog.current?.isConnected && dialog.current.showModal();
  const close = () => dialog.current?.close();
  useLayoutEffect(() => void open(), []);

  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    run(async () => {
      await onSubmit();
      if (onClose) close();
    });
  }

  return html`
    <dialog ref=${dialog} onClose=${onClose ?? open} aria-label=${title}>
      <form onSubmit=${submit}>
        <h2>${title}</h2>
        ${children}
        ${error && html`<${Mishap} heading="That did not work" error=${error} />`}
        <footer>
          <button class="primary" disabled=${isBusy || !isReady}>${action}</button>
          ${onClose && html`<${Button} autofocus=${isGrave} onClick=${close}>Cancel<//>`}
        </footer>
      </form>
    </dialog>`;
}
