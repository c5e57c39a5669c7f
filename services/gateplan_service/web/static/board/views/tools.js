// Choosing what the chart shows: the day, the zoom, a search and filters. And taking it away, on paper or as a file.

import { download } from "../../api.js";
import { dayAfter } from "../../clock.js";
import { Button, Cross, Input, Select } from "../../controls/fields.js";
import { html } from "../../html.js";
import { same } from "../../same.js";
import { useMemo, useState } from "../../vendor/hooks.js";
import { capital, spoken } from "../../wording.js";
import { valuesIn } from "../filters.js";
import { TurnForm } from "../forms/turn.js";
import { zoomBy } from "../keys.js";
import { reveal, revealStand } from "../state/selecting.js";
import { USUAL_ZOOM } from "../state/store.js";
import { presentStay, turnsOf } from "../turns.js";

const EXPORTS = [
  ["", "Export"],
  ["print", "Print"],
  ["xlsx", "Excel"],
  ["csv", "CSV"],
  ["tows.csv", "List of tows"],
  ["xml", "AIDX"],
  ["json", "JSON"],
  ["html", "Page"],
  ["svg", "SVG"],
];

/** @param {{ store: Store, scene: import("./board.js").Scene }} props */
export function Tools({ store, scene }) {
  const { day } = store;
  const { zoom, showsMap } = store.state;
  /** @param {string | null} chosen */
  const go = (chosen) => store.set({ day: chosen, wanted: { what: "now" }, mapTime: null });
  return html`
    <div class="tools">
      <div class="joined">
        <${Button} aria-label="Day before" onClick=${() => go(dayAfter(day, -1))}>‹<//>
        <${DayPicker} ...${{ day, go }} />
        <${Button} aria-label="Day after" onClick=${() => go(dayAfter(day, 1))}>›<//>
      </div>
      <${Button} onClick=${() => go(null)}>Now<//>
      <div class="joined">
        <${Button} aria-label="Zoom out" onClick=${() => zoomBy(store, 1 / 1.4)}>−<//>
        <${Button} aria-pressed=${!zoom} onClick=${() => store.set({ zoom: zoom ? 0 : USUAL_ZOOM })}>Fit<//>
        <${Button} aria-label="Zoom in" onClick=${() => zoomBy(store, 1.4)}>+<//>
      </div>
      <${Button} aria-pressed=${showsMap} onClick=${() => store.set({ showsMap: !showsMap })}>Map<//>
      <${Search} ...${{ store, scene }} />
      <${Filters} store=${store} />
      <${Select} class="export" aria-label="Export" value="" options=${EXPORTS} onValue=${(/** @type {string} */ format) => save(store, format)} />
      ${store.canEdit && html`<${Button} onClick=${() => store.ask(TurnForm)}>Add a turn…<//>`}
    </div>`;
}

/** A date that is half typed is left alone. @param {{ day: string, go: (day: string) => void }} props */
function DayPicker({ day, go }) {
  const take = (/** @type {string} */ text) => /^[12]\d{3}-/.test(text) && go(text);
  return useMemo(() => html`<${Input} type="date" aria-label="Day" value=${day} onValue=${take} />`, [day]);
}

/** @param {{ store: Store, scene: import("./board.js").Scene }} props */
function Search({ store, scene }) {
  const { search, filters, selected } = store.state;
  const found = useMemo(() => [...(search ? scene.found : turnsOf(store.plan).values())].filter(scene.passes), [scene]);

  /** @param {KeyboardEvent} event */
  function onKeyDown({ key, shiftKey }) {
    if (key !== "Enter") return;
    if (scene.stand) return revealStand(store, scene.stand);
    if (!found.length) return;
    const at = found.findIndex(({ id }) => id === selected?.turn);
    const firstToCome = found.findIndex((turn) => turn.end > store.now);
    const next = at < 0 ? Math.max(0, firstToCome) : at + (shiftKey ? -1 : 1);
    reveal(store, presentStay(found[(next + found.length) % found.length], store.present), found.length === 1);
  }

  const isNarrowed = search || filters.some(({ of }) => of === "turns");
  return html`
    <${Input} id="seek" type="search" aria-label="Find" placeholder="Flight, stand…" value=${search} onKeyDown=${onKeyDown}
      onValue=${(/** @type {string} */ text) => store.set({ search: text })} />
    ${isNarrowed && html`<span role="status" class="quiet">${scene.stand ? `Stand ${scene.stand}` : `${found.length} found`}</span>`}`;
}

/** The plan that is shown, be it the draft's or an earlier one. @param {Store} store @param {string} format */
function save(store, format) {
  const [trial, { version }] = [store.shownTrial, store.state.earlier ?? store.state.published];
  const job = trial?.job ?? store.job?.id;
  const path = job ? `plans/${job}/plan.${format}` : `${store.path}/plan.${format}?version=${version}`;
  const name = `${store.code}-${trial ? "draft" : job ? "plan" : version}.${format}`;
  store.attempt("The plan could not be exported", async () => (format === "print" ? print() : download(path, name)));
}

/** @param {{ store: Store }} props */
function Filters({ store }) {
  const { filters } = store.state;
  const [chosen, choose] = useState("");
  const fields = useMemo(() => {
    const kinds = /** @type {const} */ (["turns", "gates"]);
    const all = kinds.flatMap((of) => [...valuesIn(store.plan, of)].map(([field, values]) => ({ of, field, values })));
    return new Map(all.map((one) => [`${one.of}.${one.field}`, one]));
  }, [store.plan]);
  const open = fields.get(chosen);
  /** @param {Omit<Filter, "value">} filter */
  const named = ({ of, field }) => capital(`${of === "gates" ? "stand's " : ""}${spoken(field)}`);

  /** @param {string} value */
  function add(value) {
    const filter = open && { of: open.of, field: open.field, value };
    if (filter) store.set({ filters: [...filters.filter((one) => !same(one, filter)), filter] });
    choose("");
  }

  const chips = filters.map((filter) => {
    const name = `${named(filter)}: ${filter.value}`;
    const remove = () => store.set({ filters: filters.filter((one) => one !== filter) });
    return html`<span class="chip">${name}<${Cross} label="Remove ${name}" onClick=${remove} /></span>`;
  });
  return html`
    <${Select} aria-label="Filter by" value=${chosen} onValue=${choose} options=${[["", "Filter"], ...[...fields].map(([key, one]) => [key, named(one)])]} />
    ${open && html`<${Select} aria-label="Filter value" value="" onValue=${add} options=${[["", "Choose…"], ...open.values.map((value) => [value])]} />`}
    ${chips}`;
}
