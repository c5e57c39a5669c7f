// The planner's own steps, with undo and redo. They are kept in this browser, by airport and name.

/** @param {Desk} desk */
const keyOf = (desk) => `gateplan.draft.${JSON.stringify([location.pathname, desk.code, desk.state.me.name])}`;

/** Takes up the stored draft, and follows it where another tab changes it. @param {Desk} desk */
export function resume(desk) {
  function load() {
    try {
      const { edits = [], undone = [] } = JSON.parse(localStorage.getItem(keyOf(desk)) ?? "{}");
      desk.set({ edits: [...edits], undone: [...undone] });
    } catch (error) {
      desk.set({ failure: { heading: "The stored draft could not be read", error: /** @type {Error} */ (error) } });
    }
  }
  addEventListener("storage", ({ key }) => key === keyOf(desk) && load());
  load();
}

/** @param {Desk} desk @param {Edit[]} edits @param {Edit[]} undone @param {string} said */
export function keep(desk, edits, undone, said) {
  desk.set({ edits, undone, said, held: null, failure: null, showsPublished: false });
  try {
    if (edits.length || undone.length) localStorage.setItem(keyOf(desk), JSON.stringify({ edits, undone }));
    else localStorage.removeItem(keyOf(desk));
  } catch (error) {
    desk.set({ failure: { heading: "The draft will not survive a reload", error: /** @type {Error} */ (error) } });
  }
}

/** @param {Desk} desk @param {Edit} edit */
export const add = (desk, edit) => keep(desk, [...desk.state.edits, edit], [], `${edit.label}.`);

/** @param {Desk} desk */
export function undo(desk) {
  const last = desk.state.edits.at(-1);
  if (last) takeBack(desk, last);
}

/** Any one step. Redo brings it back. @param {Desk} desk @param {Edit} edit */
export function takeBack(desk, edit) {
  const edits = desk.state.edits.filter((other) => other !== edit);
  keep(desk, edits, [...desk.state.undone, edit], `Undone: ${edit.label}.`);
}

/** @param {Desk} desk */
export function redo(desk) {
  const { edits, undone } = desk.state;
  const next = undone.at(-1);
  if (next) keep(desk, [...edits, next], undone.slice(0, -1), `Redone: ${next.label}.`);
}

/** @param {Desk} desk */
export function discard(desk) {
  const { edits, undone } = desk.state;
  keep(desk, [], [...undone, ...edits.toReversed()], "The draft is discarded. Redo brings its steps back.");
}
