// Builds elements. Text is only ever added as text nodes, so nothing from a schedule can become markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties @param {any[]} children
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child || child === 0));
  return made;
}

/** @param {string} label @param {(event: MouseEvent) => unknown} onclick */
export const button = (label, onclick, properties = {}) =>
  element("button", { type: "button", onclick, ...properties }, label);

/** A part that the page's markup is known to have. @param {ParentNode} within @param {string} selector @returns {any} */
export const find = (within, selector) => within.querySelector(selector);

/** @param {string} id */
export const fromTemplate = (id) => document.importNode(find(document, `template#${id}`).content, true);

/** A page that only says something. @param {string} heading @param {string} [words] */
export function notice(heading, words) {
  const back = element("a", { href: "#/" }, "Back to the plans");
  const parts = [element("h1", {}, heading), element("p", { className: "quiet" }, words), element("footer", {}, back)];
  return element("section", { className: "card notice" }, ...parts);
}
