// A policy's selector as the rows of a form, and back.

/** `texts` are a list with commas, or the two ends of a range. @typedef {{ field: string, test: "is" | "not" | "range", texts: string[] }} Condition */

export const NUMBERS = ["passengers", "stay_minutes", "late_minutes"];
export const TIMES = ["arrival_time", "departure_time", "on_ground"];

/** Null for a selector that rows cannot say, such as one with `any`. @param {Selector} selector @returns {Condition[] | null} */
export function conditionsOf({ not, ...own } = {}) {
  /** @type {Selector[]} */
  const excluded = not ? (Object.keys(not).join() === "any" ? not.any : [not]) : [];
  if (excluded.some((one) => Object.keys(one).length !== 1 || !Array.isArray(Object.values(one)[0]))) return null;
  const all = [
    ...Object.entries(own).map(([field, value]) => conditionOf(field, value, "is")),
    ...excluded.map((one) => conditionOf(...Object.entries(one)[0], "not")),
  ];
  return all.every((one) => one !== null) ? all : null;
}

/** @param {string} field @param {any} value @param {"is" | "not"} test @returns {Condition | null} */
function conditionOf(field, value, test) {
  if (typeof value === "boolean") return { field, test, texts: [String(value)] };
  if (!Array.isArray(value)) {
    const { from = "", to = "", ...more } = value ?? {};
    const texts = [`${from ?? ""}`, `${to ?? ""}`];
    const hasDates = TIMES.includes(field) && texts.some((text) => text.length > "00:00:00".length);
    return value && !hasDates && !Object.keys(more).length ? { field, test: "range", texts } : null;
  }
  const isPlain = value.every((text) => typeof text === "string" && text === text.trim() && !text.includes(","));
  return isPlain ? { field, test, texts: [value.join(", ")] } : null;
}

/** Throws if one would overwrite another. @param {Condition[]} conditions @returns {Selector | undefined} */
export function selectorOf(conditions) {
  const pairs = conditions.filter(({ test }) => test !== "not").map(pairOf);
  const twice = pairs.find(([field], index) => pairs.findIndex(([other]) => other === field) < index);
  if (twice) throw new Error(`There are two conditions on ${twice[0]}. Put the values in one.`);
  const excluded = conditions.filter(({ test }) => test === "not").map((one) => Object.fromEntries([pairOf(one)]));
  if (excluded.length) pairs.push(["not", excluded.length > 1 ? { any: excluded } : excluded[0]]);
  return pairs.length ? Object.fromEntries(pairs) : undefined;
}

/** @param {Condition} condition @returns {[string, unknown]} */
function pairOf({ field, test, texts: [first = "", second = ""] }) {
  if (field === "remote") return [field, first === "true"];
  if (test !== "range")
    return [
      field,
      first
        .split(",")
        .map((text) => text.trim())
        .filter(Boolean),
    ];
  const [from, to] = [first, second].map((text) =>
    text === "" ? undefined : NUMBERS.includes(field) ? Number(text) : text,
  );
  return [field, { from, to }];
}

/** @param {string} field @returns {Condition} */
export function blank(field) {
  if (field === "remote") return { field, test: "is", texts: ["true"] };
  return { field, test: [...NUMBERS, ...TIMES].includes(field) ? "range" : "is", texts: ["", ""] };
}
