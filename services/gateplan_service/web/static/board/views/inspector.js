// The card of the selected turn, stand or facility.

import { Cross } from "../../controls/fields.js";
import { html } from "../../html.js";
import { useEffect, useRef } from "../../vendor/hooks.js";
import { capital } from "../../wording.js";
import { KEYS } from "../state/lists.js";
import { selectedStay } from "../state/selecting.js";
import { flightsOf } from "../words.js";
import { AboutFacility, AboutStand } from "./about-place.js";
import { AboutStay } from "./about-stay.js";

/** @param {{ store: Store }} props */
export function Inspector({ store }) {
  const stay = selectedStay(store);
  const gate = store.plan.request?.gates.find(({ id }) => id === store.state.selected?.gate);
  const facility = store.plan.request?.facilities?.find(
    (one) => KEYS.facilities(one) === store.state.selected?.facility,
  );
  const card = useRef(/** @type {HTMLElement | null} */ (null));
  // The panels beside the chart may have been scrolled down.
  useEffect(() => void card.current?.parentElement?.scrollTo({ top: 0 }), [store.state.selected]);
  const shown =
    (stay && {
      title: flightsOf(stay.turn),
      about: html`<${AboutStay} key=${stay.turn.id} ...${{ store, stay }} />`,
    }) ??
    (gate && { title: `Stand ${gate.id}`, about: html`<${AboutStand} ...${{ store, gate }} />` }) ??
    (facility && {
      title: capital(KEYS.facilities(facility)),
      about: html`<${AboutFacility} ...${{ store, facility }} />`,
    });
  if (!shown) return null;
  return html`
    <section ref=${card} class="card selection ${store.state.dragged ? "carrying" : ""}" aria-label="Selection">
      <header>
        <h2>${shown.title}</h2>
        <${Cross} label="Clear the selection" onClick=${() => store.set({ selected: null, dragged: null })} />
      </header>
      ${shown.about}
    </section>`;
}
