// The columns of the tables of stands, overlaps and facilities: how each shows an entry, and how it changes one.

import { itemsOf, numberOf } from "../../controls/fields.js";
import { capital, spoken } from "../../wording.js";
import { nameOf } from "../facilities.js";

/** `write` gives the fields that a text sets. @typedef {{ label: string, read: (entry: any) => string, write: (text: string, entry: any) => object, options?: string[][], input?: object }} Column */

const SIZES = ["A", "B", "C", "D", "E", "F"].map((size) => [size]);
const NUMBER = { type: "number", step: "any" };

/** @param {string} label @param {string} name @param {Partial<Column>} more @returns {Column} */
const text = (label, name, more = {}) => ({
  label,
  read: (entry) => entry[name] ?? "",
  write: (value) => ({ [name]: value.trim() || undefined }),
  ...more,
});

/** @param {string} label @param {string} name @returns {Column} */
const number = (label, name) => ({
  label,
  read: (entry) => `${entry[name] ?? ""}`,
  write: (value) => ({ [name]: numberOf(value) ?? undefined }),
  input: NUMBER,
});

/** One key of an entry's `attributes` or `accepts`. @param {string} label @param {"attributes" | "accepts"} name @param {string} key @returns {Column} */
function keyed(label, name, key) {
  /** @param {string} value @param {Gate} gate */
  function write(value, gate) {
    const { [key]: _, ...others } = gate[name] ?? {};
    const own = name === "accepts" ? itemsOf(value) : value.trim();
    return { [name]: own.length ? { ...others, [key]: own } : others };
  }
  return { label, read: (gate) => [gate[name]?.[key] ?? []].flat().join(", "), write };
}

/** @param {Gate[]} gates @returns {Column[]} */
export function standColumns(gates) {
  /** @param {"attributes" | "accepts"} name @param {string[]} always */
  const keysOf = (name, always = []) => [
    ...new Set([...always, ...gates.flatMap((gate) => Object.keys(gate[name] ?? {}))]),
  ];
  return [
    text("Stand", "id"),
    {
      label: "Kind",
      options: [
        ["contact", "Contact"],
        ["remote", "Remote"],
        ["unused", "Out of use"],
      ],
      read: (gate) => (gate.out_of_use ? "unused" : gate.remote ? "remote" : "contact"),
      write: (kind) =>
        kind === "unused" ? { out_of_use: true } : { out_of_use: undefined, remote: kind === "remote" || undefined },
    },
    text("Up to size", "size", { options: [["", "Any"], ...SIZES] }),
    number("Wingspan, m", "max_wingspan"),
    number("Walk, m", "distance"),
    text("Zone", "zone"),
    ...keysOf("accepts", ["airline"]).map((key) => keyed(`Accepts ${spoken(key)}`, "accepts", key)),
    ...keysOf("attributes").map((key) => keyed(capital(spoken(key)), "attributes", key)),
    number("Latitude", "latitude"),
    number("Longitude", "longitude"),
  ];
}

/** @returns {Column[]} */
export function overlapColumns() {
  /** @param {string} label @param {number} side @returns {Column} */
  const stand = (label, side) => ({
    label,
    input: { list: "stand-names" },
    read: ({ gates }) => gates[side],
    write: (id, { gates }) => ({ gates: gates.with(side, id.trim()) }),
  });
  /** @param {string} label @param {number} side @returns {Column} */
  const size = (label, side) => ({
    label,
    options: [["A", "Any aircraft"], ...SIZES.slice(1).map(([one]) => [one, `${one} or larger`])],
    read: ({ from_sizes: sizes }) => sizes?.[side] ?? "A",
    write: (one, { from_sizes: sizes = ["A", "A"] }) => ({ from_sizes: sizes.with(side, one) }),
  });
  return [stand("Stand", 0), size("Holding", 0), stand("Blocks stand", 1), size("For", 1)];
}

/** @param {Facility[]} facilities @returns {Column[]} */
export function facilityColumns(facilities) {
  const kinds = [...new Set(["boarding_gate", "belt", ...facilities.map(({ kind }) => kind)])];
  /** The other conditions of its selector stay as they are. @param {"gates" | "turns"} of @param {string} key @param {unknown} value @param {Facility} facility */
  function selecting(of, key, value, facility) {
    const { [key]: _, ...others } = facility[of] ?? {};
    return { [of]: value === undefined ? others : { ...others, [key]: value } };
  }
  /** @param {string} label @param {"gates" | "turns"} of @param {string} key @returns {Column} */
  const list = (label, of, key) => ({
    label,
    input: { placeholder: "All" },
    read: (facility) => [facility[of]?.[key] ?? []].flat().join(", "),
    write: (value, facility) => selecting(of, key, value.trim() ? itemsOf(value) : undefined, facility),
  });
  /** @param {"gates" | "turns"} of @param {string[]} always */
  function keysOf(of, always) {
    const conditions = facilities.flatMap((facility) => Object.entries(facility[of] ?? {}));
    const isTexts = (/** @type {unknown} */ value) =>
      Array.isArray(value) && value.every((one) => typeof one === "string");
    return [...new Set([...always, ...conditions.filter(([, value]) => isTexts(value)).map(([key]) => key)])];
  }
  return [
    text("Name", "id"),
    text("Kind", "kind", { options: kinds.map((kind) => [kind, nameOf(kind)]) }),
    { ...number("Turns at once", "capacity"), input: { type: "number", min: 1, placeholder: "1" } },
    ...keysOf("gates", ["id"]).map((key) =>
      list(key === "id" ? "Serves stands" : `Stands' ${spoken(key)}`, "gates", key),
    ),
    {
      label: "Of the kind",
      options: [
        ["", "Any"],
        ["false", "Contact"],
        ["true", "Remote"],
      ],
      read: ({ gates }) => `${gates?.remote ?? ""}`,
      write: (value, facility) => selecting("gates", "remote", value ? value === "true" : undefined, facility),
    },
    ...keysOf("turns", ["airline"]).map((key) => list(`Serves ${spoken(key)}`, "turns", key)),
  ];
}
