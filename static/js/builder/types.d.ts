// The reply of POST /api/check, which says what a draft would do.
import type { Advice, MapLayout, Settings } from "../lib/types.js";

export interface Variable {
  /** As it is typed, such as factor(dose). */
  text: string;
  /** Empty for arithmetic on several. */
  column: string;
  function: string;
}

/** A main effect or a smooth has one variable, and an interaction several. */
export type Term = Variable[];

export interface Group {
  by: Term;
  intercept: boolean;
  slopes: Term[];
  independent: boolean;
}

export type Role = "value" | "trials" | "failures" | "weights" | "status";

/** A formula as the server parsed it: models.Formula. */
export interface Parsed extends Partial<Record<Exclude<Role, "value">, Variable>> {
  left: string;
  response: Variable | null;
  terms: (Partial<Omit<Group, "by">> & { text: string; kind: string; variables: Variable[] })[];
}

/** A formula as the builder edits it. */
export interface Formula {
  response: Partial<Record<Role, Variable>>;
  terms: Term[];
  /** What is inside each offset(). */
  offsets: Variable[];
  groups: Group[];
}

export interface Check {
  /** The draft, with its blanks filled in. */
  settings: Settings;
  /** The span counts the formula's code points. */
  error?: { error: string; field?: string; span?: [number, number] };
  prior?: string;
  formula?: Parsed;
  /** The best first. */
  models?: { name: string; suits: boolean; why?: string }[];
  rows?: number;
  map?: MapLayout;
  notes?: string[];
  advice?: Advice[];
  /** How many models each question would compare. */
  candidates?: { all_terms: number; all_models: number };
}
