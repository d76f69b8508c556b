// A comparison's JSON. The Go types that it mirrors are in internal/analysis/compare/result.go.
import type { Evidence, Num, Result, Settings } from "../lib/types.js";

/** An end that is unbounded is null. */
export interface Bounds {
  lower: Num;
  upper: Num;
}

export interface RankedModel {
  label: string;
  evidence: Evidence;
  log_bayes_factor: Bounds;
  probability: Bounds;
  max_entropy: Num;
  /** The best model's Bayes factor over this one, in words. */
  against_best?: string;
  ruled_out: boolean;
  fitting?: boolean;
  error?: string;
}

export interface Inclusion {
  predictor: string;
  probability: Bounds;
  max_entropy: Num;
  /** Across matched models. A result of the first release has none of these three. */
  log_bayes_factor?: Bounds;
  factor?: string;
  grade?: string;
}

export interface Leaders {
  models: RankedModel[];
  decided: boolean;
  sentence: string;
  verdict: string;
  reason: string;
  /** A result of the first release has none of these three. */
  headline?: string;
  grade?: string;
  bayes_factor?: Bounds & { text: string; against: string };
  inclusion?: Inclusion[];
  settled?: boolean;
}

export interface Sensitivity {
  axis: string;
  values: number[];
  chosen: number;
  plausible: { lower: number; upper: number };
  bands: { label: string; log_bayes_factor: Bounds[] }[];
  winner_changes: boolean;
  sentence: string;
}

export interface Comparison extends Leaders {
  sensitivity?: Sensitivity;
  sensitivity_cut?: boolean;
  best: Settings;
}

export interface Entries {
  rows: number;
  total: number;
  outcome: Result["outcome"];
}
