// The service words its messages for the command and the API too. Here they get a planner's words and the page's fields.

import { OPTIONS, ROLES } from "./files/options.js";
import { capital, dotted, RULE_LABELS, spoken } from "./wording.js";

/** An option of the command, with what follows it: a quoted text, a placeholder, a pair or one of its choices. */
const FLAG =
  /(?<![\w-])--([a-z][a-z-]*)(?: ('[^']*'(?:"'"'[^']*')*|[^\s=]+=(?:[^\s,)]*[^\s,.)])?|(?:YYYY-MM-DD|[A-Z]{4,}|dmy|mdy|ymd|point|comma)\b)|(?<=--ignore) ([^\s]*[^\s.,]))?/g;
const PLACEHOLDER = /\b(FIELD|HEADER|NAME|FILE|PLAN|TYPE|SIZE|YYYY)\b/;
/** What the user wrote is left as it is: texts in quotes, the names of files, and the headers of a row. */
const QUOTED =
  /((?<!\w)'[^']*'(?!\w)|"[^"]*"|“[^”]*”|[\w-]+\.(?:csv|tsv|txt|xls[xmb]?|ods|json|geojson|toml|xml|ssim)\b|reads: [^.]*)/;
const PATH = /\b(?:setup|rules|weights|turns?|gates?|facilities|accepts|attributes|reading)(?:\[\d+\]|\.[a-zA-Z_]+)+/g;
const KEY = /\b[a-z]+(?:_[a-z]+)+\b/g;
/** @type {Record<string, string>} */
const ENTRIES = { policies: "policy", conflicts: "overlap", closures: "closure", walks: "walk", during: "window" };
const UNSAID = ["setup", "rules", "turn", "turns", "gate", "gates", "facilities", "attributes"];
/** @type {[RegExp, string][]} */
const WORDS = [
  [/\bon the apron\b/g, "without a stand"],
  [/(?<![Bb]oarding |[Bb]us )\bgate(s?)\b/g, "stand$1"],
  [/(?<=^|\. )Gate(s?)(?= )/g, "Stand$1"], // Inside a sentence, it is part of a name.
  [/`gateplan season`/g, "“Seasons”"],
  [/\bMissing data for required field\b/g, "This must be filled in"],
];

/** `rules.policies[1].most` is "policy 2, most". The number of a turn or a stand says nothing beside its name. @param {string} path */
function spokenPath(path) {
  const steps = [...path.matchAll(/([^.[\]]+)(?:\[(\d+)\])?/g)].flatMap(([, name, index]) => {
    if (index && name in ENTRIES) return `${ENTRIES[name]} ${Number(index) + 1}`;
    return UNSAID.includes(name) ? [] : spoken(name);
  });
  return steps.join(", ");
}

/** A rule or a weight is called as the form of the rules calls it. @param {string} name A path, or a single key. */
function spokenName(name) {
  const [, weight] = name.match(/^(?:setup\.)?weights\.(\w+)$/) ?? [];
  const rule = name.replace(/^(setup\.)?rules\.(towing\.)?/, "");
  if (weight) return `the weight of ${spoken(weight)}`;
  return Object.hasOwn(RULE_LABELS, rule) ? `“${RULE_LABELS[rule]}”` : spokenPath(name);
}

/** @param {string} text */
const withoutNames = (text) => text.replace(PATH, spokenName).replace(KEY, spokenName);

/** @param {string} text @param {(text: string) => string} change */
const outsideQuotes = (text, change) =>
  text
    .split(QUOTED)
    .map((part, index) => (index % 2 ? part : change(part)))
    .join("");

/** @param {string} text */
const reworded = (text) =>
  outsideQuotes(text, (part) => WORDS.reduce((sum, [from, to]) => sum.replace(from, to), withoutNames(part)));

/** @param {string} flag @param {string} argument @returns {Advice} */
function adviceOf(flag, argument) {
  const option = flag.replaceAll("-", "_");
  const given = argument.replace(/^'(.*)'$/s, "$1").replaceAll(`'"'"'`, "'");
  const value = !given || PLACEHOLDER.test(given) ? undefined : given;
  if (option === "ignore") return { option, value, label: value ? `“${value}” does not matter` : "Does not matter" };
  if (option === "map") {
    const [, key = "", header = ""] = given.match(/^([^=]*)=(.*)$/s) ?? [];
    if (!key || PLACEHOLDER.test(key)) return { option, label: "Columns" };
    const field = capital(
      key
        .replace(/^(gate|turn|attributes)\./, "")
        .split(".")
        .map(spoken)
        .join(", "),
    );
    return { option, key, value, label: value ? `${field}: ${header || "do not read"}` : `Columns › ${field}` };
  }
  const { label = ROLES[option] ?? capital(spoken(option)), choices = [] } = OPTIONS[option] ?? {};
  const choice = choices.find(([one]) => one === value);
  return { option, value: choice?.[0], label: choice ? `${label}: ${choice[1]}` : label };
}

/** The message in pieces: words, and the fields that it advises. @param {string} text @returns {(string | Advice)[]} */
export function adviceIn(text) {
  const worded = text.replace(/\b([Gg])ive (?=--)/g, (_, first) => (first === "G" ? "Choose " : "choose "));
  /** @type {(string | Advice)[]} */
  const parts = [];
  let done = 0;
  for (const found of worded.matchAll(FLAG)) {
    parts.push(reworded(worded.slice(done, found.index)), adviceOf(found[1], found[2] ?? found[3] ?? ""));
    done = found.index + found[0].length;
  }
  return [...parts, reworded(worded.slice(done))];
}

/** @param {string} text */
export const plain = (text) =>
  adviceIn(text)
    .map((part) => (typeof part === "string" ? part : `“${part.label}”`))
    .join("");

/** @param {Fault} fault */
export function placeOf({ id, place, path = "" }) {
  if (place?.startsWith("--")) return dotted(id, plain(place));
  if (place) return dotted(id, outsideQuotes(place, withoutNames).replace(/, $/, ""));
  return dotted(id, OPTIONS[path]?.label ?? (id ? spokenPath(path) : capital(spokenPath(path))));
}
