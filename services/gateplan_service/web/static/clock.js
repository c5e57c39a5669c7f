// Times as they are at the airport, wherever the browser is.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

export class Clock {
  /** @type {Map<number, string>} */
  #known = new Map();
  #format;

  /** @param {string} zone */
  constructor(zone) {
    this.zone = zone;
    this.#format = new Intl.DateTimeFormat("en", {
      timeZone: zone,
      hourCycle: "h23",
      year: "numeric",
      month: "2-digit",
      day: "2-digit",
      hour: "2-digit",
      minute: "2-digit",
    });
  }

  /** As a datetime-local input holds it. @param {number} instant */
  local(instant) {
    const minute = Math.floor(instant / MINUTE);
    let text = this.#known.get(minute);
    if (!text) {
      const part = Object.fromEntries(this.#format.formatToParts(instant).map(({ type, value }) => [type, value]));
      text = `${part.year.padStart(4, "0")}-${part.month}-${part.day}T${part.hour}:${part.minute}`;
      this.#known.set(minute, text);
    }
    return text;
  }

  /** @param {number} instant */
  time = (instant) => this.local(instant).slice(11);

  /** @param {number} instant */
  day = (instant) => this.local(instant).slice(0, 10);

  /** @param {number} instant */
  stamp = (instant) => `${dayName(this.day(instant))}, ${this.time(instant)}`;

  /** With its date, if it does not begin on `usualDay`. @param {Period} period @param {string} [usualDay] */
  period({ start, end }, usualDay) {
    const day = this.day(start);
    const year = day.slice(0, 4) === usualDay?.slice(0, 4) ? "" : ` ${day.slice(0, 4)}`;
    const date = usualDay && day !== usualDay ? `${dayName(day)}${year}, ` : "";
    const days = (Date.parse(this.day(end)) - Date.parse(this.day(start))) / DAY;
    return `${date}${this.time(start)}–${this.time(end)}${days > 0 ? `+${days}` : ""}`;
  }

  /** None for a time that a clock change skips, and two for one that it repeats. @param {string} local */
  instants(local) {
    const naive = Date.parse(`${local}Z`);
    if (Number.isNaN(naive)) return [];
    const found = [naive - DAY, naive + DAY].map((near) => naive - (Date.parse(`${this.local(near)}Z`) - near));
    return [...new Set(found)].filter((instant) => this.local(instant) === local);
  }

  /** @param {string} day @returns {Period} */
  wholeDay(day) {
    const [start, end] = [day, dayAfter(day, 1)].map(
      (one) => this.instants(`${one}T00:00`)[0] ?? this.instants(`${one}T01:00`)[0] ?? Date.parse(one),
    );
    return { start, end };
  }
}

/** @param {string} day @param {number} days */
export const dayAfter = (day, days) => iso(Date.parse(day) + days * DAY).slice(0, 10);

const DAYS = new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", weekday: "short", day: "numeric", month: "short" });

/** @param {string} day */
export const dayName = (day) => DAYS.format(Date.parse(day));

/** @param {number} instant */
export const iso = (instant) => new Date(instant).toISOString();

/** @param {Closure} closure @returns {Period} */
export const periodOf = ({ start, end }) => ({ start: Date.parse(start), end: Date.parse(end) });

/** @param {Period} one @param {Period} other */
export const overlap = (one, other) => one.start < other.end && other.start < one.end;
