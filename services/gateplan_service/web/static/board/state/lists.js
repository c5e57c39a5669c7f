// The lists of a set-up: its stands, the stands that overlap, and its facilities. They change entry by entry.

import { same } from "../../same.js";
import { spoken } from "../../wording.js";

/** What tells the entries of each list apart. @type {Record<keyof Lists, (entry: any) => string>} */
export const KEYS = {
  gates: ({ id }) => id,
  conflicts: ({ gates, from_sizes: sizes = ["A", "A"] }) =>
    JSON.stringify([`${gates[0]} ${sizes[0]}`, `${gates[1]} ${sizes[1]}`].sort()),
  facilities: ({ id, kind }) => `${spoken(kind)} ${id}`,
};
export const LISTS = /** @type {(keyof Lists)[]} */ (Object.keys(KEYS));

/** @param {Setup} setup @returns {Lists} */
export const listsIn = ({ gates = [], rules, facilities = [] }) => ({
  gates,
  conflicts: rules?.conflicts ?? [],
  facilities,
});

/** The changes to a set-up that turn its lists into these. @param {Lists} before @param {Lists} after @returns {Setup} */
export const setupWith = (before, { gates, conflicts, facilities }) => ({
  ...(!same(gates, before.gates) && { gates }),
  ...(!same(conflicts, before.conflicts) && { rules: { conflicts } }),
  ...(!same(facilities, before.facilities) && { facilities }),
});

/** @param {keyof Lists} name @param {any[]} before @param {any[]} after @returns {ListChange} */
export function changeOfList(name, before, after) {
  const known = new Map(before.map((entry) => [KEYS[name](entry), entry]));
  const kept = new Set(after.map(KEYS[name]));
  return {
    put: after.filter((entry) => !same(entry, known.get(KEYS[name](entry)))),
    removed: [...known.keys()].filter((key) => !kept.has(key)),
  };
}

/** A stand that is removed also leaves the overlaps, the blocked ways and the facilities that name it. @param {Lists} lists @param {(Edit & { kind: "lists" })["lists"]} changes @returns {Lists} */
export function withListChanges(lists, changes) {
  /** @param {keyof Lists} name @returns {any[]} */
  function changed(name) {
    const { put = [], removed = [] } = changes[name] ?? {};
    const byKey = new Map([...lists[name], ...put].map((entry) => [KEYS[name](entry), entry]));
    return [...byKey].filter(([key]) => !removed.includes(key)).map(([, entry]) => entry);
  }
  const isKept = (/** @type {string} */ id) => !changes.gates?.removed.includes(id);
  return {
    gates: changed("gates").map((gate) => ({
      ...gate,
      blocks_entry: gate.blocks_entry?.filter(isKept),
      blocks_exit: gate.blocks_exit?.filter(isKept),
    })),
    conflicts: changed("conflicts").filter(({ gates }) => gates.every(isKept)),
    facilities: changed("facilities").flatMap((facility) => servingOnly(isKept, facility)),
  };
}

/** None if all the stands that it names are gone. @param {(id: string) => boolean} isKept @param {Facility} facility */
function servingOnly(isKept, facility) {
  const named = facility.gates?.id;
  if (!Array.isArray(named) || named.every(isKept)) return [facility];
  return named.some(isKept) ? [{ ...facility, gates: { ...facility.gates, id: named.filter(isKept) } }] : [];
}
