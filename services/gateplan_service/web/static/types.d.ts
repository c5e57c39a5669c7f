// The API's documents, as far as the page reads them, and the page's own shapes. Times are milliseconds in the latter.

type Part = "arrival" | "parking" | "departure";
type Closure = { start: string; end: string };
type Period = { start: number; end: number };
type Selector = Record<string, any>;
type Weights = Record<string, number | null>;
type Curve = { gap_minutes: number[]; chance: number[] };
type Fault = { message: string; path?: string; place?: string; id?: string; code?: string; column?: string };
type Alert = { code: string; severity: Severity; message: string; turns: string[]; gates: string[] };
type Severity = "critical" | "warning" | "note";
type Acknowledgement = Pick<Alert, "code" | "severity" | "turns" | "message"> & { by?: string };
type Effect = { kind: string; name: string; detail: string; change: string; by: string | null };
type Conflict = { gates: string[]; from_sizes?: string[] };
type EventWindow = { event: "arrival" | "departure"; from: number; to: number };
type Facility = {
  id: string;
  kind: string;
  capacity?: number;
  gates?: Selector;
  turns?: Selector;
  closures?: Closure[];
};

type Policy = {
  effect: string;
  name?: string;
  turns?: Selector;
  gates?: Selector;
  points?: number;
  minutes?: number;
  most?: number;
  during?: EventWindow[];
};

type Rules = {
  buffer_minutes?: number | null;
  max_wait_minutes?: number | null;
  freeze_minutes?: number | null;
  max_moves?: number | null;
  aircraft_sizes?: Record<string, string> | null;
  policies?: Policy[];
  conflicts?: Conflict[];
  facilities?: Record<string, EventWindow>;
  delays?: Curve | "typical";
  towing?: (TowTimes & { exceptions?: TowTimes[] }) | null;
};

type TowTimes = { min_stay_minutes?: number; after_arrival_minutes?: number; before_departure_minutes?: number };

type Turn = {
  id: string;
  arrival: string;
  departure: string;
  scheduled_arrival?: string;
  scheduled_departure?: string;
  actual_arrival?: string;
  actual_departure?: string | null;
  actual_gate?: string;
  actual_tows?: { time: string; gate: string | null }[];
  aircraft?: string;
  airline?: string;
  size?: string;
  passengers?: number;
  priority?: number;
  state?: string | null;
  previous_gate?: string | null;
  previous_stays?: { gate: string | null; start: string; end: string }[];
  pinned_gate?: string | null;
  pinned_parts?: Partial<Record<Part, string>> | null;
  pinned_facilities?: Record<string, string | null>;
  previous_facilities?: Record<string, string | null>;
  actual_facilities?: Record<string, string | null>;
  previous_apron?: boolean;
  attributes?: Record<string, string>;
};

type Gate = {
  id: string;
  size?: string;
  remote?: boolean;
  out_of_use?: boolean;
  zone?: string;
  distance?: number;
  max_wingspan?: number;
  latitude?: number;
  longitude?: number;
  blocks_entry?: string[];
  blocks_exit?: string[];
  closures?: Closure[];
  accepts?: Record<string, string[]>;
  attributes?: Record<string, string>;
};

type Assignment = {
  turn: string;
  gate: string | null;
  arrival: string;
  departure: string;
  reason?: { message: string };
  guessed?: boolean;
  wait_minutes?: number;
  facility_reasons?: Record<string, { message: string }>;
  facilities?: Record<string, string | null>;
  stays?: (Closure & { gate: string | null })[];
};

type Result = {
  assignments: Assignment[];
  metrics: Record<string, any>;
  solver: { stopped_by: string };
  alerts: Alert[];
  moves: { turn: string }[];
  convergence: { seconds: number; objective: number; objective_bound: number | null }[];
};

type DayRequest = Omit<Airport, "status"> & { turns: Turn[]; rules: Rules; now?: string; transfers?: unknown[] };

type Plan = {
  request: DayRequest | null;
  result: Result | null;
};

type Published = Plan & {
  version: number;
  published_at: string;
  problems: (Fault & { key: string; version: number })[];
  pins: { turn: string; by: string }[];
  /** What the service knows it by, when asked for the changes since. */
  revision?: string;
  alerts?: Alert[];
  acknowledged?: Acknowledgement[];
};

type Setup = { preset?: string | null; weights?: Weights; rules?: Rules; gates?: Gate[]; facilities?: Facility[] };

/** The body of an update or a what-if. */
type Changes = {
  turns?: (Partial<Turn> & { id: string })[];
  gates?: Gate[];
  facilities?: Facility[];
  cancelled?: string[];
  removed_gates?: string[];
  setup?: Setup;
  now?: string;
  confirm_now?: boolean;
  afresh?: boolean;
  dismissed?: string[];
  acknowledged?: Acknowledgement[];
};

type Job = {
  id: string;
  status: string;
  origin: string;
  parent: string | null;
  created_at: string;
  finished_at: string | null;
  attempts: number;
  cancel_requested: boolean;
  summary: Record<string, any>;
  progress: Record<string, any> | null;
  error: { message: string } | null;
  notes: string[];
  warnings: string[];
  result: any;
};

type Airport = Setup & {
  airport?: string;
  timezone?: string;
  gates: Gate[];
  live?: { follow_clock?: boolean; keep_hours?: number };
  reading?: Record<string, any>;
  status?: { error: string | null; lag_seconds: number };
};

type Choice = {
  gate: string;
  /** "report" is the board's own, for an aircraft on block. */
  verdict: "here" | "free" | "taken" | "forbidden" | "report";
  points?: number;
  terms?: Record<string, number>;
  rule?: string;
  policy?: string | null;
  turns?: string[];
  message?: string;
};

type Choices = { parts: (Closure & { name: Part })[]; why_whole: string | null; gates: Choice[] };

type Preview = {
  is_readable: boolean;
  count: number;
  turns: Turn[];
  problems: Fault[];
  notes: string[];
  warnings: string[];
  table: PreviewedTable | null;
  gate_table: PreviewedTable | null;
  setup?: Airport | null;
  gate_problems?: Fault[];
  effects?: Effect[];
  periods?: string[][];
};

type PreviewedTable = {
  file: string;
  place: string;
  columns: { header: string; cells: string[] }[];
  fields: { name: string; key: string; columns: string[] }[];
};

type Previewed = { preview?: Preview | null; error?: Error; isFresh: boolean };

/** `mapping` has the headers of each field, where one empty header turns the field off. */
type Reading = {
  files: { file: File; role: string }[];
  mapping: Record<string, string[]>;
  ignored: string[];
  options: Record<string, string>;
};

/** An option that a message names. With a `value`, it can be filled in as advised. */
type Advice = { option: string; label: string; key?: string; value?: string };

type Session = {
  me: { name: string; role: string } | null;
  keyQuestion: { isRefused: boolean; answer: (key: string) => void } | null;
  outage: { message: string; since: number } | null;
};

type HistoryEntry = {
  version: number;
  published_at: string;
  kept: boolean;
  figures: Record<string, number>;
  moves: { turn: string; from: string | null; to: string | null }[];
  facility_moves?: { turn: string; kind: string; from: string | null; to: string | null }[];
  added: string[];
  removed: string[];
  updates: { version: number; author: string; summary: string; note: string | null }[];
};

/** A turn with its place in a plan. */
type PlannedTurn = Turn &
  Period & {
    stays: Stay[];
    reason?: string;
    isGuessed: boolean;
    isOverdue: boolean;
    waitMinutes: number;
    /** Why it lacks facilities. */
    shortages: string[];
    facilities: Record<string, string | null>;
  };
/** The time in which a turn needs a facility of one kind. */
type Use = Period & { turn: PlannedTurn; kind: string; facility: string | null };
type Stay = Period & { turn: PlannedTurn; index: number; gate: string | null; parts: Part[] };
type Gap = Period & { before: Stay; after: Stay; chance: number };

type Row = {
  key: string;
  name: string;
  gate?: Gate;
  isHeading?: boolean;
  top: number;
  height: number;
  bars: { stay: Stay; lane: number }[];
  gaps: Gap[];
  vacated: Stay[];
  facility?: Facility;
  uses: { use: Use; lane: number }[];
};

type Lists = { gates: Gate[]; conflicts: Conflict[]; facilities: Facility[] };
type ListChange = { put: any[]; removed: string[] };

/** One step of a draft. */
type Edit = { label: string } & (
  | { kind: "turn"; id: string; fields: Partial<Turn> }
  | { kind: "changes"; changes: Changes }
  | { kind: "lists"; lists: { [name in keyof Lists]?: ListChange } }
  | { kind: "cancel"; id: string }
  | { kind: "close" | "reopen"; id: string; facilityKind?: string; closure: Closure }
  | { kind: "setup"; setup: Setup; earlierPolicies: Policy[] }
);

/** A draft as it was planned: `changes` is their JSON, and `base` the published plan that it started from. */
type Trial = Plan & { job: string; changes: string; base: Published; effects: Effect[] };
/** A turn's stay, a stand, or a facility by its row's key. */
type Picked = { turn?: string; stay?: number; gate?: string; facility?: string };
type Filter = { of: "turns" | "gates"; field: string; value: string };
type Failure = { heading: string; error: Error; remedy?: { label: string; act: () => void } };

/** What has been picked up. No `parts` is the whole turn, and `kept` are pins that go with the move. */
type Dragged = Period & {
  turn: PlannedTurn;
  parts: Part[];
  kept: Turn["pinned_parts"];
  target: string | null;
  asked: Promise<Pick<Choices, "gates">>;
  choices?: Map<string, Choice>;
};

type State = {
  /** All that the key is for. */
  airports: { code: string }[];
  airport: Airport;
  published: Published;
  typical: Curve;
  now: number;
  /** An earlier version that is looked at. */
  earlier: Published | null;
  isWall: boolean;
  edits: Edit[];
  undone: Edit[];
  trial: Trial | null;
  /** Why the draft as it stands has no plan. */
  refusal: Error | null;
  isTrying: boolean;
  isPublishing: boolean;
  isSending: boolean;
  /** The dialog that is open. */
  question: { View: (props: any) => Children; props: object } | null;
  /** Of a single day, which has no published plan to hold them. */
  acknowledgedHere: Acknowledgement[];
  showsMap: boolean;
  /** The time that the map shows, unless that is now. */
  mapTime: number | null;
  showsPublished: boolean;
  day: string | null;
  zoom: number;
  search: string;
  filters: Filter[];
  selected: Picked | null;
  /** Each new one is scrolled to. */
  wanted: { what: "now" | "selected"; focus?: boolean };
  dragged: Dragged | null;
  /** Where a stay was dropped or a closure is being drawn, until the plan shows it. */
  sketch: (Period & { gate: string; label: string }) | null;
  said: string;
  failure: Failure | null;
};

type Store = import("./board/state/store.js").Store;
type Clock = import("./clock.js").Clock;
type Children = import("preact").ComponentChildren;
