// Figures and names as the page shows them. A figure that is not known is a dash.

/** The fields that a planner calls something else. @type {Record<string, string>} */
const NAMES = {
  id: "name",
  boarding_gate: "boarding gate",
  actual_arrival: "on-block time",
  actual_departure: "off-block time",
  actual_gate: "reported stand",
  previous_gate: "stand",
  conflicts: "overlaps",
  apron: "no stand",
};

/** The labels of the rules' fields. A message that names a rule says its label. @type {Record<string, string>} */
export const RULE_LABELS = {
  buffer_minutes: "Buffer, minutes",
  max_wait_minutes: "Longest wait, minutes",
  freeze_minutes: "No move in the last, minutes",
  max_moves: "Most moves in a re-plan",
  aircraft_sizes: "Sizes of aircraft types",
  towing: "Long stays may be towed",
  min_stay_minutes: "Tow from a stay of, minutes",
  facilities: "When a facility is needed",
};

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

/** @param {string} field */
export const spoken = (field) =>
  NAMES[field] ??
  field
    .replace(/^attributes\./, "")
    .replaceAll("_", " ")
    .replace(/\bgate/, "stand");

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {unknown[]} parts Those that are empty are left out. */
export const dotted = (...parts) => parts.filter(Boolean).join(" · ");
