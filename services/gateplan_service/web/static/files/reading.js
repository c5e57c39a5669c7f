// Chosen files with all that was said of how to read them, and the form that this adds up to.

import { Problem, post } from "../api.js";
import { useAnswer } from "../controls/hooks.js";
import { OPTIONS, SAVED } from "./options.js";

/** The service cannot tell these from a schedule by their content. @type {[string, RegExp][]} */
const NAMED_ROLES = [
  ["rules", /\.toml$/i],
  ["facilities", /^(facilit|belts?\b|boarding)/i],
  ["walks", /^walks?\b/i],
  ["transfers", /^transfers?\b/i],
];

/** @param {Partial<Reading>} given @returns {Reading} */
export const newReading = (given = {}) => ({ files: [], mapping: {}, ignored: [], options: {}, ...given });

/** Files add up, since flights and stands may come one after the other. The same name replaces.
 * @param {Reading} reading @param {File[]} more @param {string[]} roles Those on offer, the usual one first. @returns {Reading} */
export function withFiles(reading, more, roles) {
  const added = more.map((file) => {
    const known = reading.files.find((one) => one.file.name === file.name)?.role;
    const guessed = NAMED_ROLES.find(([role, name]) => roles.includes(role) && name.test(file.name))?.[0];
    return { file, role: known ?? guessed ?? roles[0] };
  });
  const kept = reading.files.filter((one) => !more.some((file) => file.name === one.file.name));
  return { ...reading, files: [...kept, ...added] };
}

/** A document that goes along with the chosen files. @param {string} role @param {string} name @param {unknown} document */
export const jsonFile = (role, name, document) => ({ role, file: new File([JSON.stringify(document)], name) });

/** @param {Reading} reading */
export async function formOf({ files, mapping, ignored, options }) {
  const form = new FormData();
  const hasSchedule = files.some(({ role }) => role === "file");
  // A form needs a `file`, and a stand list that comes alone can be that.
  for (const { file, role } of files)
    form.append(role === "gates" && !hasSchedule ? "file" : role, await readable(file));
  for (const [key, headers] of Object.entries(mapping)) {
    for (const header of headers) form.append("map", `${key}=${header}`);
  }
  for (const header of ignored) form.append("ignore", header);
  for (const [name, value] of Object.entries(options)) {
    for (const line of OPTIONS[name]?.isLines ? value.split("\n") : [value]) form.append(name, line.trim());
  }
  return form;
}

/** Browsers refuse a file that was saved again after it was chosen, as mending a row does. @param {File} file */
async function readable(file) {
  try {
    await file.slice(0, 1).arrayBuffer();
    return file;
  } catch {
    const detail = "It has changed since you chose it, or it is a folder. Choose the file again.";
    throw new Problem({ title: `${file.name} cannot be read`, detail: `${file.name} cannot be read. ${detail}` });
  }
}

/** How the service would read it. `complete` adds what the page sends along.
 * @param {string} path @param {Reading} reading @param {(reading: Reading) => Reading} complete @param {unknown[]} inputs
 * @returns {Previewed} */
export function usePreview(path, reading, complete = (same) => same, inputs = []) {
  const hasFiles = reading.files.length > 0;
  const ask = async (/** @type {AbortSignal} */ signal) =>
    hasFiles ? post(path, await formOf(complete(reading)), signal) : null;
  const { answer, error, isFresh } = useAnswer(ask, [reading, ...inputs], 250);
  return hasFiles ? { preview: answer, error, isFresh } : { isFresh: false };
}

/** So far there is nothing but a stand list. @param {Preview} preview @param {Reading} reading */
export const lacksASchedule = ({ table, gate_table: stands, is_readable: isReadable }, { files }) =>
  !isReadable && !table && files.every(({ file, role }) => role !== "file" || file.name === stands?.file);

/** What an airport keeps of it, for the schedules to come. @param {Reading} reading */
export function savedOf({ mapping, ignored, options }) {
  const ofTurns = Object.entries(mapping).filter(([key]) => !/^(gate|accepts)\./.test(key));
  return {
    ...Object.fromEntries(SAVED.map((name) => [name, options[name] || null])),
    default_stay: Number(options.default_stay) || null,
    planned: Boolean(options.planned) || null,
    map: Object.fromEntries(ofTurns),
    ignore: ignored,
  };
}

/** The other way round. @param {Record<string, any>} saved */
export function readingOf(saved = {}) {
  const options = Object.fromEntries(SAVED.map((name) => [name, String(saved[name] || "")]));
  return newReading({ mapping: saved.map ?? {}, ignored: saved.ignore ?? [], options });
}
