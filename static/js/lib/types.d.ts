// The API's JSON. The Go types that it mirrors are in internal/analysis, datasets and handlers.

/** A number that is not finite arrives as null. */
export type Num = number | null;

/** By the flags' names, with underscores. The server checks them. */
export type Settings = Record<string, unknown>;

export interface Model {
  name: string;
  title: string;
  about: string;
  outcome: "binary" | "count" | "continuous" | "classes" | "points";
  kernel?: boolean;
  /** Whether it takes group terms. */
  groups?: boolean;
}

/** A setting's declaration, from internal/analysis/settings. */
export interface Setting {
  name: string;
  type: string;
  label: string;
  help: string;
  /** In words. */
  default?: string;
  choices?: { value: string; label: string }[];
  topic: string;
  /** The one kind of run that it is for. */
  kind?: string;
  /** Absent means all. */
  models?: string[];
  /** Whether candidates may differ in it. */
  own?: boolean;
}

export interface Sample {
  name: string;
  title: string;
  about: string;
  credit: string;
  simulated: boolean;
  settings: Settings;
}

export interface ReadingOptions {
  sheet?: string;
  separator?: string;
  decimal?: string;
  encoding?: string;
  header_line?: number | string;
  missing?: string[];
  categories?: string[];
  numbers?: string[];
  [other: string]: unknown;
}

/** Something that was read as written, but may mean something else. */
export interface Doubt {
  column?: string;
  text: string;
  /** The value joins the setting's list. Without one, the setting is a switch. */
  remedy?: { label: string; setting: string; value?: string };
}

export interface Reading {
  format: string;
  compression?: string;
  encoding?: string;
  encoding_guessed?: boolean;
  encoding_candidates?: { encoding: string; preview: string }[];
  separator?: string;
  decimal?: string;
  header_line?: number;
  sheet?: string;
  sheets?: string[];
}

export interface Column {
  name: string;
  kind: "number" | "category" | "text" | "date";
  missing: number;
  mean?: number;
  min?: number;
  max?: number;
  whole?: boolean;
  histogram?: number[];
  distinct?: number;
  levels?: string[];
  counts?: number[];
  common?: { level: string; count: number }[];
  left_out?: string;
  /** What the file says of the column, and the order in which it gives its levels. */
  label?: string;
  order?: string[];
}

export interface DatasetSummary {
  id: string;
  name: string;
  size: number;
  rows: number;
  created: string;
  runs: number;
}

export interface Dataset extends DatasetSummary {
  columns: Column[];
  notes: string[];
  /** Each is among the notes too. */
  doubts?: Doubt[];
  /** Says how the reading has changed since the upload. */
  reading_changed?: string;
  reading: Reading;
  preview: string[][];
  suggestion: {
    model: string;
    response: string;
    exposure: string;
    x: string;
    y: string;
    shot_chart: boolean;
    lon_lat: boolean;
  };
  options?: ReadingOptions;
  mine: boolean;
  sample?: Sample;
}

export type RunState = "queued" | "running" | "done" | "failed" | "cancelled";

export interface Run {
  id: string;
  name: string;
  kind: string;
  dataset: string;
  dataset_name: string;
  state: RunState;
  settings: Settings;
  created: string;
  place?: number;
  error?: string;
  /** In a list it is cut to a few fields, and its shape depends on the kind. */
  result?: Partial<Result> & { answer?: string; grade?: string };
  mine: boolean;
  command: string;
  command_powershell?: string;
  /** What the server changed, such as a cap on the time. */
  notes: string[] | null;
}

export interface Evidence {
  lower: Num;
  upper: Num;
  estimate: Num;
  status: "tight" | "loose" | "unreliable";
  reason: string;
}

export interface Method {
  elbo: Num;
  cubo: Num;
  khat: Num;
  ess: Num;
  mean: Num[] | null;
  sd: Num[] | null;
  log_evidence?: Num;
  rhat?: Num;
  mean_error?: Num;
  sd_error?: Num;
  problem?: string;
}

export interface Check {
  name: string;
  value: Num;
  limit: number;
  passed: boolean;
  note?: string;
}

export interface SpectrumPoint {
  order: number;
  cubo: Num;
  ess: Num;
}

export interface Diagnostics {
  draws: number;
  stages: number;
  averaged?: number;
  checks: Check[] | null;
  histogram: { min: Num; max: Num; counts: number[] | null; below: number };
  spectrum: SpectrumPoint[] | null;
  plain_spectrum?: SpectrumPoint[];
}

/** A run to start from a button. */
export interface Remedy {
  label: string;
  kind?: string;
  settings: Settings;
}

export interface Advice {
  text: string;
  topic?: string;
  remedy?: Remedy;
}

export interface Estimate {
  name: string;
  mean: Num;
  sd: Num;
  lower: Num;
  upper: Num;
}

export interface Effect extends Estimate {
  against?: string;
  ratio?: { estimate: Num; lower: Num; upper: Num };
}

export interface Category {
  column: string;
  levels: string[];
  baseline: string;
}

export interface Series {
  name: string;
  kind: "line" | "intervals" | "points" | "steps" | "bars";
  role: "model" | "data" | "simulated";
  /** On an axis with levels, their positions from 0. */
  x: Num[];
  y: Num[];
  lower?: Num[];
  upper?: Num[];
}

export interface Plot {
  title: string;
  about: string;
  x: { label: string; levels?: string[] };
  y: { label: string };
  series: Series[];
}

export interface FitCheck {
  name: string;
  title: string;
  passed: boolean;
  sentence: string;
  plot?: Plot;
}

/** A page draws those that are there. A run of the first release has none. */
export interface Findings {
  findings?: string[];
  effects?: Effect[];
  effect_scale?: string;
  ratio_name?: string;
  spreads?: (Estimate & { about: string })[];
  categories?: Category[];
  /** What the methods' means and sds describe. */
  scale?: string;
  plots?: Plot[];
  replicates?: Plot;
  checks?: FitCheck[];
  /** The Bayes factor against no predictors. */
  null?: { sentence: string };
  questions?: Remedy[];
  paragraph?: string;
}

export interface Result extends Findings {
  rows: number;
  evidence: Evidence;
  methods: Record<string, Method>;
  names: string[] | null;
  notes: string[] | null;
  warnings: string[] | null;
  model: string;
  sentence: string;
  /** A comparison has these two in place of an evidence. */
  verdict?: string;
  reason?: string;
  remedies?: Remedy[];
  advice?: Advice[];
  exact?: Num;
  plain: Evidence;
  diagnostics: Diagnostics;
  fitted?: { observed: Num[]; expected: Num[] };
  settings: Settings;
  outcome: { kind: string; response: string; positive?: string; digest: string; measure?: object };
  seconds: number;
}

export interface CrossvalResult {
  rows: number;
  methods: Record<string, { error: Num; error_sd: Num; log_loss: Num }>;
  scheme: string;
  measure: string;
  notes: string[] | null;
}

export interface Axis {
  label: string;
  min: number;
  max: number;
  cells: number;
}

export interface MapLayout {
  kind: "intensity" | "probability";
  x: Axis;
  y: Axis;
  unit?: string;
  court?: boolean;
  points: { x: Num[]; y: Num[]; class?: number[]; group?: number[]; total: number };
  /** The rings around where points could have been seen, and the share of each cell that they enclose. */
  region?: number[][][];
  inside?: number[];
  area?: number;
  /** The centre of a projection, and the kilometres in a degree. */
  globe?: { longitude: number; latitude: number; east: number; north: number };
  /** A heatmap has the cells of one group after another. */
  groups?: { name: string; total: number }[];
  shared?: boolean;
  choices?: string[];
}

export interface Setup {
  model: string;
  rows: number;
  order: number;
  tolerance: number;
  response?: string;
  positive?: string;
  names: string[] | null;
  notes: string[] | null;
  warnings: string[] | null;
  exact?: Num;
  minibatch?: boolean;
  map?: MapLayout;
}

export interface BoundsPoint {
  step: number;
  stage: string;
  elbo: Num;
  cubo: Num;
  stages?: number;
  averaged?: number;
}

export interface Posterior {
  method: string;
  step: number;
  mean: Num[];
  sd: Num[];
}

export interface Search {
  lengths: number[];
  sds: number[];
  evidence: Num[][];
  best_length: number;
  best_sd: number;
  done: boolean;
}

export interface Progress {
  message: string;
  done?: number;
  total?: number;
}

export type RunEvent =
  | { type: "state"; state: RunState; place?: number; error?: string }
  | ({ type: "setup" } & Setup)
  | { type: "bounds"; points: BoundsPoint[] }
  | ({ type: "coefficients" | "heatmap" | "unexplained" } & Posterior)
  | ({ type: "search" } & Search)
  | ({ type: "progress" } & Progress)
  | { type: "leaders" }
  | { type: "result"; result: Result };
