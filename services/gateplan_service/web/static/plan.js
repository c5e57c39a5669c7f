// A finished plan. The figures and the chart are the service's plan.html; this adds downloads and re-planning.

import { download, read } from "./api.js";
import { connectChanges } from "./changes.js";
import { button, element } from "./dom.js";
import { mountPlan } from "./gantt.js";
import { attempt } from "./trouble.js";
import { FORMATS, submitted } from "./wording.js";

const SCREENFUL_SECONDS = 15;

// The page's only markup from a string. The service has escaped it, and the policy lets no script in it run.
const rules = { createHTML: (page) => page.slice(page.indexOf("<article"), page.lastIndexOf("</main>")) };
const policy = Reflect.get(window, "trustedTypes")?.createPolicy("plan", rules) ?? rules;

async function readArticle(job, signal) {
  const page = await read(`plans/${job.id}/plan.html`, signal, "text");
  return element("template", { innerHTML: policy.createHTML(page) }).content.firstElementChild;
}

function mount(main, article) {
  main.replaceChildren(article);
  document.title = `${article.querySelector("h1").textContent} · gateplan`;
  return mountPlan(article);
}

export async function showPlan(main, job, signal) {
  const [article, request] = await Promise.all([readArticle(job, signal), read(`plans/${job.id}/request`, signal)]);
  const trouble = element("div", { className: "trouble" });
  const parent = job.parent && element("a", { href: `#/plans/${job.parent}` }, "Previous plan");
  article.querySelector("[data-slot=head]").append(parent || "", downloads(job, trouble));
  article.querySelector(".plan-head").after(trouble);
  if (job.notes?.length) {
    const notes = element("ul", {}, ...job.notes.map((note) => element("li", {}, note)));
    const summary = element("summary", {}, "How the file was read");
    article.querySelector(".board").after(element("details", { className: "card notes" }, summary, notes));
  }
  mount(main, article);
  connectChanges(article, job, request);
}

export async function showWall(main, job, signal) {
  const article = await readArticle(job, signal);
  article.querySelector(".plan-head p").append(` · planned ${submitted(job)}`);
  article.querySelector("[data-slot=head]").append(element("a", { href: `#/plans/${job.id}` }, "Open this plan"));
  mount(main, article).setWall(true);
  pageThrough(article);
}

/** Nobody stands by a wall screen to scroll it. Someone who does scroll or select is not interrupted. */
function pageThrough(article) {
  const [scroller, axis] = [".scroller", ".axis"].map((part) => article.querySelector(part));
  let timer;

  function wait() {
    clearTimeout(timer);
    if (article.isConnected) timer = setTimeout(advance, 1000 * SCREENFUL_SECONDS);
  }

  function advance() {
    const { scrollTop, scrollHeight, clientHeight } = scroller;
    const next = scrollTop + clientHeight - 2 * axis.getBoundingClientRect().height;
    if (article.matches(".on-wall:not(:has(.selected))"))
      scroller.scrollTop = scrollTop + clientHeight < scrollHeight - 2 ? next : 0;
    wait();
  }

  scroller.addEventListener("scroll", wait);
  wait();
}

function downloads(job, trouble) {
  const save = (suffix) => (event) =>
    attempt(event.target, trouble, () =>
      download(`plans/${job.id}/plan.${suffix}`, `plan-${job.id.slice(0, 8)}.${suffix}`),
    );
  const buttons = Object.entries(FORMATS).map(([suffix, name]) =>
    button(name, save(suffix), { ariaLabel: `Download ${name}` }),
  );
  return element("div", { className: "downloads" }, "Download", element("div", { className: "joined" }, ...buttons));
}
