// The answers of /api/lessons/SLUG. internal/analysis/lessons explains each field.
import type { BoundsPoint, Check, Evidence, MapLayout, Num } from "../lib/types.js";

export interface Pair<T> {
  bbvi: T;
  chivi: T;
}

export interface Film {
  points: BoundsPoint[];
  evidence: Evidence;
}

export interface Coin {
  heads: number;
  tosses: number;
  prior_sd: number;
  z: number[];
  prior: number[];
  likelihood: number[];
  tallest: number;
  predicted: number[];
  fair: number[];
  razor: number[][];
  sandwich: Evidence;
}

export interface Guess {
  mean: number;
  sd: number;
  elbo: number;
  cubo: Num;
}

export interface Optimiser {
  guess: Guess;
  truth: number;
  wall: number;
  posterior: number[][];
  widths: Guess[];
  best: Pair<Guess>;
  race?: Pair<Guess>[];
}

export interface Ellipse {
  mean: number[];
  sd: number[];
  correlation: number;
}

export interface Shapes extends Film {
  truth: number;
  contours: { share: number; loops: number[][][] }[];
  frames: Pair<Ellipse>[];
  overlap: Pair<{ covers: number; spills: number }>;
}

export interface Trial {
  order: number;
  exact: Num;
  estimates: number[];
  noise: number;
  counting: number;
  width: number;
}

export interface Order extends Film {
  truth: number;
  draws: number;
  trials: Trial[];
  chosen: number;
}

export interface Failure extends Film {
  bands: number;
  truth: Evidence;
  cubo: Num;
  draws: number;
  stages: number;
  checks: Check[];
  shares: number[];
  half: number;
}

export interface Uncertainty {
  layout: MapLayout;
  methods: Record<string, { mean: number[]; sd: number[]; average_sd: number; sd_error: number }>;
  rhat: Num;
}
