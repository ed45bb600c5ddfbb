/** What a search reports. */
import type { Node, Split } from "../plugins/plugin.ts";

/** How a solve ended. `"unproven"`: no box is left, yet the gap is open. */
export type Status =
  | "optimal"
  | "infeasible"
  | "unbounded"
  | "time_limit"
  | "iteration_limit"
  | "memory_limit"
  | "interrupted"
  | "unproven";

/** The figures that iterations and solutions share. One that does not exist yet is `null`. */
export interface Progress {
  /** The best value found. */
  value: number | null;
  /** No feasible point has a better value. Never beyond `value`. */
  bound: number | null;
  /** |value − bound|. */
  gap: number | null;
  /** The point that has the best value. */
  x: number[] | null;
  /** Milliseconds since the solve started. */
  elapsedMs: number;
}

/** The search after one step. */
export interface Iteration extends Progress {
  /** 1 is the root, then one for each box divided. */
  iteration: number;
  /** Whether this step found a better point. */
  improved: boolean;
  /** How many boxes are open. */
  open: number;
  /** The box divided; `null` at the root. */
  node: Node | null;
  /** Where it was cut; `null` at the root. */
  split: Split | null;
}

/** The outcome of a solve. */
export interface Solution extends Progress {
  /** How it ended. */
  status: Status;
  /** Each ratio's value at `x`. */
  ratios: number[] | null;
  /** How many iterations it took, those before a checkpoint included. */
  iterations: number;
  /** The value of each variable that has a name; `null` if there is no point. */
  variables?: Record<string, number> | null;
  /** What the search did. */
  statistics?: Statistics;
}

/** A solution whose gap is closed, so that all its figures exist. */
export interface OptimalSolution extends Solution {
  /** How it ended. */
  status: "optimal";
  /** The best value. */
  value: number;
  /** No feasible point has a better value. */
  bound: number;
  /** |value − bound|. */
  gap: number;
  /** The point that has the best value. */
  x: number[];
  /** Each ratio's value at `x`. */
  ratios: number[];
  /** The value of each variable that has a name. */
  variables: Record<string, number>;
  /** What the search did. */
  statistics: Statistics;
}

/** Any other solution. */
export interface OtherSolution extends Solution {
  /** How it ended. */
  status: Exclude<Status, "optimal">;
  /** The value of each variable that has a name; `null` if there is no point. */
  variables: Record<string, number> | null;
  /** What the search did. */
  statistics: Statistics;
}

/** What awaiting a solve gives. A test of its `status` tells TypeScript which figures exist. */
export type SolveResult = OptimalSolution | OtherSolution;

/**
 * What one call of `solve()` did, in all its searches and workers; nothing from before a checkpoint.
 * The counts are the same in every run on one thread without a time limit.
 */
export interface Statistics {
  /** The boxes bounded: the root, and the children of every split that was tried. */
  nodes: number;
  /** The greatest depth of those boxes; the root's is 0. */
  depth: number;
  /** The LPs solved. */
  lps: number;
  /** Their simplex steps. */
  pivots: number;
  /** How many boxes were closed, by the reason. */
  closed: ClosedCounts;
  /** The iteration that found `x`; 0 if it came from `start` or `resume`, and `null` if there is none. */
  bestIteration: number | null;
}

/** Why boxes were closed without being divided. */
export interface ClosedCounts {
  /** Its bound came within the gap of the best value. */
  bound: number;
  /** It holds no feasible point, or none that could be the best. */
  empty: number;
  /** A plugin pruned it. */
  pruned: number;
  /** Its gap is open, but no cut would help. */
  indivisible: number;
  /** It is a child of a candidate split that was not kept. */
  discarded: number;
}
