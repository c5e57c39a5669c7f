// All that the board knows of one airport or one single day. Views draw it, and all else changes it through `set`.

import { serviceTime } from "../../api.js";
import { Clock, overlap } from "../../clock.js";
import { Observable } from "../../observable.js";
import { actsAs } from "../../session.js";
import { turnsOf } from "../turns.js";

export const isNarrow = () => matchMedia("(width <= 60rem)").matches;
/** The width of an hour, in rem. */
export const USUAL_ZOOM = isNarrow() ? 8 : 12;

/** @extends {Observable<State>} */
export class Store extends Observable {
  #clock = new Clock("UTC");
  /** Where the chart was scrolled to, while another tab is shown. @type {(ScrollToOptions & Pick<State, "wanted">) | null} */
  scroll = null;
  /** By their names, the forms that are half filled in. @type {Map<string, any>} */
  forms = new Map();

  /**
   * `path` is the same in the API and in the page's address. A single day has its `job`, and an airport none.
   * @param {string} path @param {Pick<State, "airport" | "airports" | "published" | "typical" | "isWall">} known @param {Job} [job]
   */
  constructor(path, known, job) {
    super({
      ...{ ...known, now: serviceTime(), earlier: null },
      ...{ edits: [], undone: [], trial: null, refusal: null, isTrying: false, isPublishing: false, isSending: false },
      ...{ showsPublished: false, day: null, zoom: USUAL_ZOOM, search: "", filters: [], selected: null },
      ...{ showsMap: false, mapTime: null, wanted: { what: "now" }, dragged: null, sketch: null },
      ...{ said: "", failure: null, question: null, acknowledgedHere: [] },
    });
    this.path = path;
    this.job = job;
  }

  /** A failure is shown, and changes nothing else. @param {string} heading @param {() => Promise<unknown>} action */
  async attempt(heading, action) {
    this.set({ failure: null });
    try {
      await action();
    } catch (error) {
      this.set({ failure: { heading, error: /** @type {Error} */ (error) } });
    }
  }

  /** Opens a dialog, which also gets `store` and `onClose`. @param {(props: any) => Children} View @param {object} props */
  ask(View, props = {}) {
    this.set({ question: { View, props } });
  }

  /** @param {string} tab */
  address(tab = "") {
    return `#/${this.path}${tab && `/${tab}`}`;
  }

  /** @param {string} tab */
  go(tab = "") {
    location.hash = this.address(tab);
  }

  get code() {
    return this.job ? this.job.id.slice(0, 8) : this.path.split("/")[1];
  }

  get name() {
    return this.state.airport.airport ?? (this.job ? (this.job.summary.label ?? "A single day") : this.code);
  }

  get clock() {
    const zone = this.state.airport.timezone ?? "UTC";
    if (this.#clock.zone !== zone) this.#clock = new Clock(zone);
    return this.#clock;
  }

  get followsClock() {
    return Boolean(this.state.airport.live?.follow_clock);
  }

  get isPlanner() {
    return actsAs("planner") && !this.state.isWall;
  }

  /** Whether the chart takes edits as it is shown. */
  get canEdit() {
    const { earlier, showsPublished, isPublishing } = this.state;
    return this.isPlanner && !earlier && !showsPublished && !isPublishing;
  }

  /** The draft's plan, if it is what the chart shows. */
  get shownTrial() {
    const { trial, earlier, showsPublished } = this.state;
    return this.isPlanner && !earlier && !showsPublished ? trial : null;
  }

  /** @returns {Plan} */
  get plan() {
    return this.state.earlier ?? this.shownTrial ?? this.state.published;
  }

  /** The time that the plan goes by, if any. */
  get present() {
    return this.presentIn(this.plan);
  }

  /** @param {Plan} plan */
  presentIn(plan) {
    if (this.followsClock && plan !== this.state.earlier) return this.state.now;
    const given = plan.request?.now;
    return given ? Date.parse(given) : null;
  }

  /** Where the line for now stands. */
  get now() {
    return this.present ?? this.state.now;
  }

  /** The chosen day; else today; else, if today has no turn, the nearest day on which one arrives. */
  get day() {
    if (this.state.day) return this.state.day;
    const [today, turns] = [this.clock.day(this.now), [...turnsOf(this.plan).values()]];
    // Night stops reach into the days on both sides of a single day.
    if (this.job && this.present === null && turns.length) return this.clock.day(turns[turns.length >> 1].start);
    const period = this.clock.wholeDay(today);
    if (!turns.length || turns.some((turn) => overlap(turn, period))) return today;
    return this.clock.day((turns.find((turn) => turn.start > period.start) ?? turns[turns.length - 1]).start);
  }
}
