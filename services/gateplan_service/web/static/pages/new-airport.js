// Making an airport, from files or from a single day's plan.

import { call, pause, read, serviceTime } from "../api.js";
import { HOUR } from "../clock.js";
import { Field, Tick } from "../controls/fields.js";
import { html } from "../html.js";

/** What stands for it in addresses. @param {string} name */
export const codeOf = (name) =>
  name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[^A-Za-z0-9]+/g, "-")
    .replace(/^-|-$/g, "")
    .slice(0, 32);

/** Gives its path. An airport that is there already is never replaced. @param {string} name @param {object} setup @param {boolean} followsClock */
export async function createAirport(name, setup, followsClock) {
  const code = codeOf(name);
  if (!code) throw new Error("The airport's name needs a Latin letter or a digit.");
  /** @type {{ airports: { code: string, version: number }[] }} */
  const { airports } = await read("airports");
  if (airports.some((one) => one.code === code && one.code !== unfinished)) {
    throw new Error(`There is an airport ${code} already. Choose another name.`);
  }
  await call(`airports/${code}`, {
    method: "PUT",
    body: { ...setup, airport: name.trim(), live: { follow_clock: followsClock } },
  });
  unfinished = code;
  return `airports/${code}`;
}

/** The airport that this page has made, while its turns have not reached it. Trying again may replace that one. @type {string | null} */
let unfinished = null;

/** Goes to its board, once the plan includes that version. @param {string} path @param {number} version */
export async function arriveAt(path, version) {
  unfinished = null;
  let plan = { version: -1 };
  while (plan.version < version) {
    [plan] = await Promise.all([read(`${path}/plan?version=${version}&wait=5`), pause(0.2)]);
  }
  location.hash = `#/${path}`;
}

/** Whether a plan that follows the clock would drop all turns. @param {string | undefined} last When the last one comes. */
export const isOver = (last) => last !== undefined && Date.parse(last) < serviceTime() - 12 * HOUR;

/** @param {{ value: string, onValue: (name: string) => void }} props */
export const AirportName = (props) => html`
  <${Field} label="Airport's name" hint="Use its IATA code if it will be fed by AIDX or SSIM." required maxlength="100" ...${props} />`;

/** @param {{ value: boolean, onValue: (is: boolean) => void, isPast: boolean }} props */
export const FollowsClock = ({ isPast, ...props }) => html`
  <div class="field">
    <${Tick} label="Follow the clock" ...${props} />
    <small class=${isPast && props.value ? "worse" : ""}>
      ${isPast ? "These turns are all in the past, and would soon leave a plan that follows the clock." : "Without this, you set the time on the board."}
    </small>
  </div>`;
