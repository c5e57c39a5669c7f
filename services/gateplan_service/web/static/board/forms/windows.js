// The minutes around an arrival or a departure in which a turn counts towards a limit, or needs a facility.

import { Select } from "../../controls/fields.js";
import { html } from "../../html.js";
import { nameOf, windowOf } from "../facilities.js";

/** @param {{ window: EventWindow, onValue: (window: EventWindow) => void }} props */
export function WindowFields({ window, onValue }) {
  const change = (/** @type {object} */ part) => onValue({ ...window, ...part });
  /** It counts once it is left, since a lone minus is no number yet. @param {"from" | "to"} end */
  const minutes = (end) => {
    const onChange = (/** @type {Event} */ { target }) =>
      change({ [end]: Number(/** @type {HTMLInputElement} */ (target).value) });
    return html`<input key="${end} ${window[end]}" type="number" aria-label="Minutes ${end}" defaultValue=${window[end]} onChange=${onChange} />`;
  };
  return html`
    from ${minutes("from")} to ${minutes("to")} min after its
    <${Select} aria-label="Event" options=${[["arrival"], ["departure"]]} value=${window.event} onValue=${(/** @type {string} */ event) => change({ event })} />`;
}

/** @param {{ kinds: string[], value: Record<string, EventWindow>, onValue: (windows: Record<string, EventWindow>) => void }} props */
export function FacilityWindows({ kinds, value, onValue }) {
  const rows = kinds.map(
    (kind) => html`
      <div class="inline" role="group" aria-label=${nameOf(kind)}>
        <b class="subject">${nameOf(kind)}</b>
        <${WindowFields} window=${windowOf(value, kind)} onValue=${(/** @type {EventWindow} */ window) => onValue({ ...value, [kind]: window })} />
      </div>`,
  );
  return html`<div class="selectors"><div>${rows}</div></div>`;
}
