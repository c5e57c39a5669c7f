// Figures and names as the page shows them. A figure that is not known is a dash.

export const FORMATS = { xlsx: "Excel", csv: "CSV", xml: "AIDX", json: "JSON", html: "Page", svg: "SVG" };

/** @param {(value: number) => string} show @returns {(value?: number | null) => string} */
const known = (show) => (value) => (value === null || value === undefined ? "–" : show(value));

/** @param {number} number @param {string} noun */
export const count = (number, noun, plural = `${noun}s`) =>
  `${number.toLocaleString("en")} ${number === 1 ? noun : plural}`;
export const whole = known((value) => value.toLocaleString("en"));
export const tenths = known((value) => value.toFixed(1));
export const seconds = known((value) => `${value.toFixed(1)} s`);
export const objective = known((value) => (value < 100 ? value.toFixed(5) : value.toPrecision(6)));
export const rate = known((value) => (value >= 1 ? "100%" : `${(100 * Math.min(value, 0.999)).toFixed(1)}%`));

export const gap = known((value) => {
  if (value < 1e-5) return value < 1e-9 ? "0%" : "<0.001%";
  return `${(100 * value).toFixed(value < 1e-3 ? 3 : 2)}%`;
});

/** In the reader's own time zone: this is when a job was sent, not a time at the airport. @param {{ created_at: string }} job */
export const submitted = (job) =>
  new Date(job.created_at).toLocaleString("en-GB", {
    day: "numeric",
    month: "short",
    hour: "2-digit",
    minute: "2-digit",
  });

/** A time that the service gave in the airport's zone, as a datetime-local input holds it. @param {string} time */
export const wallClock = (time) => time.slice(0, 16);

/** @param {string} clock */
export const shortTime = (clock) =>
  new Date(`${clock}Z`).toLocaleString("en-GB", {
    timeZone: "UTC",
    day: "numeric",
    month: "short",
    hour: "2-digit",
    minute: "2-digit",
  });

/** What is known of a turn's flights beside its id, as in "XA1 · LHR · XA2 · X-AAA". @param {Turn} turn */
export const flights = ({ id, attributes = {} }) =>
  ["arrival_flight", "origin", "departure_flight", "destination", "registration"]
    .map((name) => attributes[name])
    .filter((value) => value && value !== id)
    .join(" · ");
