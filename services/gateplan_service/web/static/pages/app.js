// Picks the page from the address, and puts around it what every page has.

import { identify } from "../api.js";
import { Button, Field } from "../controls/fields.js";
import { useAnswer, useEvent, useObserved } from "../controls/hooks.js";
import { Question } from "../controls/question.js";
import { Failed } from "../controls/trouble.js";
import { html } from "../html.js";
import { apiKey, forgetKey, session } from "../session.js";
import { useRef, useState } from "../vendor/hooks.js";
import { AirportPage, DayPage, LatestWall, Usual } from "./boards.js";
import { Home } from "./home.js";
import { SetUp } from "./set-up.js";
import { STUDIES, Studies, Study } from "./studies.js";

const NAME = /^[\w-]+$/;

/** @param {string} address */
function pageAt(address) {
  const [, view, name = "", tab = "", version] = address.split("/");
  const isNamed = NAME.test(name);
  const key = `${view} ${name} ${tab === "wall"}`;
  if (view === "plans" && isNamed) return html`<${DayPage} key=${key} id=${name} tab=${tab} />`;
  if (view === "airports" && isNamed) return html`<${AirportPage} key=${key} code=${name} ...${{ tab, version }} />`;
  if (view === "airports" || !address) return html`<${Usual} isAsked=${Boolean(address)} />`;
  if (view === "latest") return html`<${LatestWall} key=${key} name=${name} />`;
  if (view === "setup") return html`<${SetUp} />`;
  if (Object.hasOwn(STUDIES, view)) return html`<${isNamed ? Study : Studies} key=${key} kind=${view} id=${name} />`;
  return html`<${Home} />`;
}

export function App() {
  const { me, keyQuestion, outage } = useObserved(session);
  const [address, setAddress] = useState(location.hash);
  const main = useRef(/** @type {HTMLElement | null} */ (null));
  const { error } = useAnswer(identify, []);
  useEvent("hashchange", () => {
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
    setAddress(location.hash);
  });

  function forget() {
    forgetKey();
    location.reload();
  }

  return html`
    <header class="masthead">
      <a class="brand" href="#/"><img src="static/web/icon.svg" alt="" />gateplan</a>
      <nav aria-label="Main">
        <a href="#/airports">Board</a>
        <a href="#/">Plans</a>
        <a href="#/seasons">Seasons</a>
        <a href="#/simulations">Simulations</a>
        <a href="docs">API</a>
      </nav>
      ${apiKey() !== null && html`<${Button} onClick=${forget}>Forget the API key<//>`}
    </header>
    ${outage && html`<p id="offline" role="status">${outage.message} Trying again…</p>`}
    <main tabindex="-1" ref=${main} key=${me?.name}>${error ? html`<${Failed} error=${error} />` : me && pageAt(address)}</main>
    ${keyQuestion && html`<${KeyQuestion} ...${keyQuestion} />`}`;
}

/** @param {NonNullable<Session["keyQuestion"]>} props */
function KeyQuestion({ isRefused, answer }) {
  const [key, setKey] = useState("");
  return html`
    <${Question} title="This service needs an API key" action="Continue" onSubmit=${() => answer(key.trim())}>
      <p class="quiet">It is kept until you close this tab.</p>
      <${Field} label="API key" value=${key} onValue=${setKey} type="password" required pattern=${"\\s*[!-~][ -~]*"} autocomplete="off" />
      ${isRefused && html`<p class="worse" role="alert">The service did not accept that key.</p>`}
    <//>`;
}
