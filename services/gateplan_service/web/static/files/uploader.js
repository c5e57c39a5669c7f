// The one way in for files: choose them, say how they are read, and see them as they were understood.

import { Cross, Field, Lines, Select, Tick } from "../controls/fields.js";
import { useEvent } from "../controls/hooks.js";
import { Mishap } from "../controls/trouble.js";
import { html } from "../html.js";
import { useEffect, useMemo, useRef, useState } from "../vendor/hooks.js";
import { OPTIONS, ROLES } from "./options.js";
import { withFiles } from "./reading.js";
import { Understood } from "./understood.js";

/** @typedef {{ reading: Reading, onChange: (reading: Reading) => void }} Edited */

/**
 * `usual` options are in view, and the `folded` ones a press away. `refusal` is that of the last sending.
 * @param {Edited & { invitation: string, hint: string, roles: string[], usual?: string[], folded: string[], previewed: Previewed,
 *   shows?: ("stands" | "turns")[], refusal?: Error, placeholders?: Record<string, string>, children?: Children }} props
 */
export function Uploader(props) {
  const { reading, onChange, roles, usual = [], folded, previewed, shows, refusal, placeholders, children } = props;
  const root = useRef(/** @type {HTMLElement | null} */ (null));
  const { preview, error, isFresh } = previewed;
  // The button that was refused may be far below, at the end of the tables.
  useEffect(() => {
    if (refusal) root.current?.querySelector(":scope > .mishap")?.scrollIntoView({ block: "center" });
  }, [refusal]);

  /** @param {Advice} advice */
  function onAdvice({ option, key, value }) {
    if (value !== undefined) return onChange(advised(reading, option, value));
    const [exact, anyColumn] = [
      `[data-option="${CSS.escape(key ?? option)}"]`,
      option === "map" ? ".pickers select" : "[type=file]",
    ];
    const field = root.current?.querySelector(exact) ?? root.current?.querySelector(anyColumn);
    const fold = field?.closest("details");
    if (fold) fold.open = true;
    if (field instanceof HTMLElement) field.focus();
  }

  /** @param {string[]} names */
  const fields = (names) =>
    names.map(
      (name) => html`<${OptionField} name=${name} placeholder=${placeholders?.[name]} ...${{ reading, onChange }} />`,
    );
  return html`
    <div class="uploader" ref=${root} aria-busy=${reading.files.length > 0 && !isFresh}>
      <${DropZone} invitation=${props.invitation} hint=${props.hint} onFiles=${(/** @type {File[]} */ files) => onChange(withFiles(reading, files, roles))} />
      <${ChosenFiles} ...${{ reading, onChange, roles }} />
      ${usual.length > 0 && html`<div class="grid">${fields(usual)}</div>`}
      ${children}
      <details>
        <summary>How to read the files</summary>
        <div class="grid">${fields(folded.filter((name) => !usual.includes(name)))}</div>
      </details>
      ${refusal && html`<${Mishap} heading="It was not accepted" error=${refusal} onAdvice=${onAdvice} />`}
      ${error && !refusal && html`<${Mishap} heading="It could not be looked at" error=${error} onAdvice=${onAdvice} />`}
      ${preview && html`<${Understood} ...${{ preview, reading, onChange, onAdvice, shows }} />`}
    </div>`;
}

/** @param {Reading} reading @param {string} option @param {string} value @returns {Reading} */
function advised(reading, option, value) {
  if (option === "ignore") return { ...reading, ignored: [...new Set([...reading.ignored, value])] };
  if (option !== "map") return { ...reading, options: { ...reading.options, [option]: value } };
  const [key, ...rest] = value.split("=");
  const others = key.startsWith("status.") ? (reading.mapping[key] ?? []) : []; // Many words may mean one status.
  return { ...reading, mapping: { ...reading.mapping, [key]: [...others, rest.join("=")] } };
}

/** A drop counts anywhere on the page: a near miss would otherwise open the file in the browser.
 * @param {{ invitation: string, hint: string, onFiles: (files: File[]) => void }} props */
function DropZone({ invitation, hint, onFiles }) {
  const [isOver, setOver] = useState(false);

  /** @param {DragEvent} event */
  function onDrag(event) {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    setOver(event.type === "dragover");
    if (event.type === "drop") onFiles([...event.dataTransfer.files]);
  }

  /** @param {Event} event */
  function onChoose({ target }) {
    const picker = /** @type {HTMLInputElement} */ (target);
    if (picker.files?.length) onFiles([...picker.files]);
    picker.value = ""; // Or choosing the same file again, once mended, would go unnoticed.
  }

  useEvent("dragover", onDrag);
  useEvent("dragleave", onDrag);
  useEvent("drop", onDrag);
  return html`
    <label class="drop ${isOver ? "dropping" : ""}">
      <input type="file" multiple aria-label="Choose files" onChange=${onChoose} />
      <svg viewBox="0 0 24 24" aria-hidden="true"><path d="M12 16V4m-5 5 5-5 5 5M4 15v5h16v-5" /></svg>
      <b>${invitation}, or <u>choose files</u></b>
      <span>${hint}</span>
    </label>`;
}

/** @param {Edited & { roles: string[] }} props */
function ChosenFiles({ reading, onChange, roles }) {
  const { files } = reading;
  const options = roles.map((role) => [role, role === "file" && !roles.includes("gates") ? "Schedule" : ROLES[role]]);
  const chips = files.map(({ file, role }, index) => {
    const setRole = (/** @type {string} */ chosen) =>
      onChange({ ...reading, files: files.with(index, { file, role: chosen }) });
    return html`
      <li class="chip" key=${file.name}>
        ${file.name}
        ${roles.length > 1 && html`<${Select} aria-label="What ${file.name} is" value=${role} onValue=${setRole} options=${options} />`}
        <${Cross} label="Remove ${file.name}" onClick=${() => onChange({ ...reading, files: files.toSpliced(index, 1) })} />
      </li>`;
  });
  return files.length > 0 && html`<ul class="files" aria-label="Chosen files">${chips}</ul>`;
}

/** @param {Edited & { name: string, placeholder?: string }} props */
function OptionField({ name, placeholder, reading, onChange }) {
  const { label, choices, isFlag, isLines, input } = OPTIONS[name];
  const value = reading.options[name] ?? "";
  const onValue = (/** @type {string} */ text) =>
    onChange({ ...reading, options: { ...reading.options, [name]: text } });
  if (isFlag) {
    const onTick = (/** @type {boolean} */ is) => onValue(is ? "true" : "");
    return html`<${Tick} data-option=${name} label=${label} value=${Boolean(value)} onValue=${onTick} />`;
  }
  const own = { ...input, ...(placeholder && { placeholder }), ...(choices && { options: choices }) };
  return html`
    <${Field} data-option=${name} control=${isLines ? Lines : undefined} ...${{ label, value, onValue }} ...${own} />
    ${name === "timezone" && html`<${Zones} />`}`;
}

function Zones() {
  const options = useMemo(() => Intl.supportedValuesOf("timeZone").map((zone) => html`<option value=${zone} />`), []);
  return html`<datalist id="zones">${options}</datalist>`;
}
