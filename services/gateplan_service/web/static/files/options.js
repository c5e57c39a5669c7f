// What can be said of how files are read. The keys are the fields of the API's forms.

/** @typedef {{ label: string, choices?: string[][], isFlag?: boolean, isLines?: boolean, input?: Record<string, unknown> }} Option */

const MINUTES = { type: "number", min: 0, step: "any" };
const DETECT = { placeholder: "Detect" };

export const PRESETS = [
  ["operations", "Withstand delays (operations)"],
  ["classic", "Shortest walks (classic)"],
];

/** @type {Record<string, Option>} */
export const OPTIONS = {
  airport: { label: "Airport", input: { placeholder: "From the file" } },
  timezone: { label: "Time zone", input: { list: "zones", placeholder: "From the file, or UTC" } },
  preset: { label: "Aim", choices: [["", "From the files, or operations"], ...PRESETS] },
  buffer: { label: "Buffer, minutes", input: { ...MINUTES, placeholder: "From the file, or 5" } },
  time_limit: { label: "Time limit, seconds", input: { ...MINUTES, placeholder: "From the file, or 10" } },
  date: { label: "Date, for bare times", input: { type: "date" } },
  date_order: {
    label: "03/04 is",
    choices: [
      ["", "Detect"],
      ["dmy", "3 April"],
      ["mdy", "4 March"],
      ["ymd", "Year first"],
    ],
  },
  decimal: {
    label: "Decimals",
    choices: [
      ["", "Detect"],
      ["point", "1.5"],
      ["comma", "1,5"],
    ],
  },
  encoding: { label: "Encoding", input: DETECT },
  from: { label: "Period from", input: { type: "datetime-local" } },
  to: { label: "Period until", input: { type: "datetime-local" } },
  now: { label: "Time now", input: { type: "datetime-local" } },
  sheet: { label: "Sheet of flights", input: DETECT },
  gates_sheet: { label: "Sheet of stands", input: DETECT },
  transfers_sheet: { label: "Sheet of transfers" },
  walks_sheet: { label: "Sheet of walks" },
  walking_speed: { label: "Walking speed, m a minute", input: { ...MINUTES, placeholder: "75" } },
  default_stay: { label: "Stay of a lone leg, minutes", input: { ...MINUTES, placeholder: "60" } },
  aircraft_size: { label: "Sizes of aircraft types", isLines: true, input: { placeholder: "33E=E, one a line" } },
  close: { label: "What would it cost to close", input: { placeholder: "Stands or zones, by commas" } },
  close_days: { label: "For so many days", input: { type: "number", min: 1 } },
  against: { label: "Set it beside", choices: [["", "Nothing else"], ...PRESETS] },
  planned: { label: "Read scheduled times only", isFlag: true },
  towing: { label: "Long stays may be towed", isFlag: true },
  lanes: { label: "Read the taxilanes", isFlag: true },
  skip_invalid: { label: "Leave out rows with errors", isFlag: true },
};

/** What a file can be. The service tells a schedule from a stand list by itself. @type {Record<string, string>} */
export const ROLES = {
  file: "Schedule or stand list",
  gates: "Stand list",
  facilities: "Boarding gates and belts",
  rules: "Rules",
  transfers: "Transfers",
  walks: "Walks",
  delays: "Delay curve",
  previous: "Earlier plan",
  like: "Plan whose stands to keep",
  scenario: "Scenario",
  against: "Rules to set beside",
};

export const USUAL_ROLES = ["file", "gates", "facilities", "rules", "transfers", "walks", "delays"];

/** Those that an airport's set-up can keep. */
export const SAVED = ["timezone", "date_order", "decimal", "sheet", "encoding", "default_stay", "planned"];
export const OF_A_SCHEDULE = ["date", "from", "to", "transfers_sheet", ...SAVED];
export const OF_A_STAND_LIST = ["gates_sheet", "decimal", "encoding", "lanes"];
/** For files that come with no airport behind them. */
export const OF_ALL_FILES = [
  ...new Set([...OF_A_SCHEDULE, ...OF_A_STAND_LIST, "walks_sheet", "walking_speed", "aircraft_size", "towing"]),
];
