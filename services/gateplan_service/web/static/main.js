import { html } from "./html.js";
import { App } from "./pages/app.js";
import { render } from "./vendor/preact.js";

render(html`<${App} />`, document.body);
