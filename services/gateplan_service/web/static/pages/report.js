// One of the service's self-contained pages, shown inside this one. A link could not carry the API key.

import { html } from "../html.js";
import { useLayoutEffect, useRef } from "../vendor/hooks.js";

// The page's only markup from a string. The service has escaped it, and the policy lets no script in it run.
const rules = {
  createHTML: (/** @type {string} */ page) => page.slice(page.indexOf("<body"), page.lastIndexOf("</body>")),
};
const policy = Reflect.get(window, "trustedTypes")?.createPolicy("report", rules) ?? rules;

/** A shadow root keeps its styles and this page's apart. @param {{ page: string }} props */
export function Report({ page }) {
  const host = useRef(/** @type {HTMLElement | null} */ (null));
  useLayoutEffect(() => {
    if (!host.current) return;
    const root = host.current.shadowRoot ?? host.current.attachShadow({ mode: "open" });
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(
      page.slice(page.indexOf("<style>") + "<style>".length, page.indexOf("</style>")).replaceAll(":root", ":host"),
    );
    root.adoptedStyleSheets = [sheet];
    root.innerHTML = policy.createHTML(page);
    // This page has its own.
    root.querySelector("main")?.setAttribute("role", "none");
  }, [page]);
  return html`<div class="report" ref=${host} />`;
}
