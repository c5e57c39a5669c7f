// What stands around every page of an airport or a single day: its name, the tabs, the clock, dialogs and failures.

import { read } from "../../api.js";
import { dayName } from "../../clock.js";
import { Button, Select } from "../../controls/fields.js";
import { useAnswer, useObserved, useTitle } from "../../controls/hooks.js";
import { Mishap } from "../../controls/trouble.js";
import { html } from "../../html.js";
import { actsAs, session } from "../../session.js";
import { dotted } from "../../wording.js";
import { BecomeAirport } from "../forms/become-airport.js";
import { RulesForm } from "../forms/rules.js";
import { Settings } from "../forms/settings.js";
import { Stands } from "../forms/stands.js";
import { SetTime } from "../forms/times.js";
import { Upload } from "../forms/upload.js";
import { Board } from "./board.js";
import { History } from "./history.js";

/** Updates that wait for longer than this many seconds are worth a word. */
const SLOW = 15;

/** @param {Store} store */
function tabsOf({ job, isPlanner }) {
  const tabs = [
    { path: "", name: "Board", View: Board },
    !job && { path: "history", name: "History", View: History },
    { path: "stands", name: "Stands", View: Stands },
    { path: "rules", name: "Rules", View: RulesForm },
    isPlanner && { path: "upload", name: "Upload", View: Upload },
    !job && actsAs("admin") && { path: "settings", name: "Settings", View: Settings },
    { path: "wall", name: "Wall", View: Board },
  ];
  return tabs.filter((tab) => tab !== false);
}

/** @param {{ store: Store, tab: string, version?: string }} props */
export function Frame({ store, tab, version }) {
  const { isWall, failure, question, airports, earlier } = useObserved(store);
  useTitle(store.name);
  const { error, isFresh } = useAnswer(
    async (signal) => {
      const wanted = tab === "versions" ? await read(`${store.path}/history/${Number(version)}`, signal) : null;
      if (wanted !== earlier) store.set({ earlier: wanted, dragged: null, failure: null });
    },
    [tab, version],
  );
  const tabs = tabsOf(store);
  const { View } = tabs.find(({ path }) => path === tab) ?? tabs[0];
  const links = (isWall ? tabs.slice(0, 1) : tabs).map(
    ({ path, name }) =>
      html`<a href=${store.address(path)} aria-current=${path === tab ? "page" : undefined}>${name}</a>`,
  );
  const open = (/** @type {string} */ code) => location.assign(`#/airports/${code}`);
  const codes = airports.map(({ code }) => [code]);
  const closeQuestion = () => store.state.question === question && store.set({ question: null });
  const isShown = tab !== "versions" || (isFresh && !error);
  return html`
    <div class="live-board ${isWall ? "wall" : ""}">
      <header class="board-head">
        <h1>${store.name}</h1>
        ${!isWall && codes.length > 1 && html`<${Select} aria-label="Airport shown" value=${store.code} onValue=${open} options=${codes} />`}
        <nav aria-label="Airport">${links}</nav>
        <${Edition} store=${store} />
        <${Time} store=${store} />
      </header>
      <${Staleness} store=${store} />
      ${error && html`<${Mishap} heading="That version could not be read" error=${error} />`}
      ${isShown && html`<${View} store=${store} />`}
      ${question && html`<${question.View} key=${question} store=${store} onClose=${closeQuestion} ...${question.props} />`}
      ${
        failure &&
        html`
          <div class="toast">
            <${Mishap} heading=${failure.heading} error=${failure.error}>
              ${failure.remedy && html`<${Button} onClick=${failure.remedy.act}>${failure.remedy.label}<//>`}
              <${Button} onClick=${() => store.set({ failure: null })}>Close<//>
            <//>
          </div>`
      }
    </div>`;
}

/** @param {{ store: Store }} props */
function Edition({ store }) {
  const { published, isWall } = store.state;
  const { job, clock } = store;
  const { me } = session.state;
  const made = clock.stamp(Date.parse(published.published_at));
  const who = !isWall && me && me.name !== "anonymous" && `${me.name}, ${me.role}`;
  if (!job) return html`<p class="edition">${dotted(`Version ${published.version}, of ${made}`, who)}</p>`;
  return html`
    <p class="edition">${dotted(`A single day, planned ${made}`, job.status === "cancelled" && "stopped early", who)}</p>
    ${!isWall && job.parent && html`<a href="#/plans/${job.parent}">Previous plan</a>`}
    ${!isWall && actsAs("admin") && html`<${Button} onClick=${() => store.ask(BecomeAirport)}>Make it an airport…<//>`}`;
}

/** @param {{ store: Store }} props */
function Time({ store }) {
  const { clock, present } = store;
  const canSet = store.canEdit && !store.followsClock && store.plan.result;
  return html`
    ${canSet && html`<${Button} onClick=${() => store.ask(SetTime)}>Set the time…<//>`}
    ${
      present !== null &&
      html`<p class="now-time" title=${clock.zone}><span>${dayName(clock.day(present))}</span><time>${clock.time(present)}</time></p>`
    }`;
}

/** An old plan must never pass for the present one under a running clock. @param {{ store: Store }} props */
function Staleness({ store }) {
  const { outage } = session.state;
  const { error, lag_seconds: lag = 0 } = store.state.airport.status ?? {};
  const silence =
    outage &&
    (store.state.isWall || !store.job) &&
    `The service has not answered since ${store.clock.time(outage.since)}.`;
  const cause =
    silence || error || (lag > SLOW && `Updates have waited for ${Math.round(lag)} s. Is a worker running?`);
  return cause && html`<${Mishap} heading="This plan is out of date" error=${new Error(cause)} />`;
}
