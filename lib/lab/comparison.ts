/** What goes into a comparison of rules, and what comes out. */
import type {
  Plugin,
  ProblemBuilder,
  ProblemInput,
  SolveOptions,
  Statistics,
  Status,
} from "../../mod.ts";

/** A builder, the JSON form, or the name of a seeded problem, such as `"wide-3-10-20-1"`. */
export type LabProblem = ProblemBuilder | ProblemInput | string;

/** What to compare. The other options hold for each run, and any `plugins` come after the rule. */
export interface CompareOptions extends Omit<SolveOptions, "resume"> {
  /** A list, or an object whose keys name them. */
  problems: readonly LabProblem[] | Readonly<Record<string, LabProblem>>;
  /** A list, or an object whose keys name them. A rule is one plugin or several. */
  rules:
    | readonly (Plugin | readonly Plugin[])[]
    | Readonly<Record<string, Plugin | readonly Plugin[]>>;
}

/** One rule on one problem. */
export interface RuleRun {
  /** The problem's name. */
  problem: string;
  /** The rule's name. */
  rule: string;
  /** How it ended. */
  status: Status;
  /** The best value found. */
  value: number | null;
  /** No feasible point has a better value. */
  bound: number | null;
  /** How many iterations it took. */
  iterations: number;
  /** What the search did. */
  statistics: Statistics;
  /** The only figure that differs from run to run, unless a time limit is reached. */
  elapsedMs: number;
}

/** Plain data, which survives JSON. */
export interface RuleComparison {
  /** The problems' names. */
  problems: string[];
  /** The rules' names. */
  rules: string[];
  /** Problem by problem, each rule in turn. */
  runs: RuleRun[];
}

/** What a run is judged by. */
export type Measure = "nodes" | "iterations" | "lps" | "time";
