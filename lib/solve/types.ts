/** What goes into a solve, and the solver that runs it. */
import type { NamedVector } from "../model/json.ts";
import type { Plugin } from "../plugins/plugin.ts";
import type { RelaxationName } from "../relaxations/names.ts";
import type { Iteration, Progress, SolveResult } from "../search/results.ts";

/** The options of a solve. Each limit ends it with a status, the best point and a valid bound. */
export interface SolveOptions {
  /** Stop when |value − bound| is at most this. Default: 1e-6, or 0 if `relativeGap` is given. */
  absoluteGap?: number;
  /** Stop when |value − bound| ≤ this · |value|. Default: 1e-6, or 0 if `absoluteGap` is given. */
  relativeGap?: number;
  /** The most milliseconds from the first step on. */
  timeLimitMs?: number;
  /** The most iterations in this call. */
  maxIterations?: number;
  /** The most megabytes that open boxes may take. Default: 512. */
  memoryLimitMb?: number;
  /** The most megabytes that HiGHS's memory may grow to, for a host that has few. Default: 2,048. */
  wasmLimitMb?: number;
  /** Hears how the solve stands, at its start and about every 100 ms. What it throws ends the solve. */
  onProgress?: (progress: SolveProgress) => void;
  /** Ends the solve as `"interrupted"`. */
  signal?: AbortSignal;
  /** Default: `"auto"`. */
  relaxation?: RelaxationName;
  /** Hooks into the search, asked in this order. */
  plugins?: readonly Plugin[];
  /** With `false`, a box is not shrunk as it is bounded, so that a branching rule is measured alone. */
  tightening?: boolean;
  /** With `false`, there is no local search: the only points are those that the bounds come across. */
  heuristics?: boolean;
  /** A point to begin from; ignored if it is infeasible. A name that is left out is 0. */
  start?: ArrayLike<number> | NamedVector;
  /** A value from {@link Solver.checkpoint} to go on from. */
  resume?: Checkpoint;
}

/** How a solve stands, for `onProgress`. A figure that does not exist yet is `null`. */
export interface SolveProgress extends Omit<Progress, "x"> {
  /** What it is doing: presolve, bounding the whole region, or dividing boxes. */
  phase: "presolve" | "root" | "search";
  /** How many iterations are complete, those before a checkpoint included. */
  iterations: number;
  /** How many boxes are open. */
  open: number;
}

/** The state of a search as plain JSON. Store it whole: all but `version` is private. */
export interface Checkpoint {
  /** The format's version. */
  readonly version: number;
  /** The search's state, and a checksum of it. */
  readonly [key: string]: unknown;
}

/**
 * A solve that can be iterated, awaited, or both. Iteration is pulled, so a slow reader slows the
 * search. After the loop, awaiting gives the result; after `break`, its status is `"interrupted"`.
 */
export interface Solving extends AsyncIterable<Iteration>, Promise<SolveResult>, AsyncDisposable {}

/**
 * A solve whose state can be saved.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { ratioProblem } from "../../mod.ts";
 *
 * const problem = ratioProblem().ratio([1, 0], 0, [0, 1], 0).ratio([0, 1], 0, [1, 0], 0).box(1, 9);
 * const first = problem.solve({ maxIterations: 3 });
 * for await (const step of first) console.log(step.iteration, step.value, step.bound);
 *
 * const saved = JSON.stringify(first.checkpoint());
 * const { status } = await problem.solve({ resume: JSON.parse(saved) });
 * assertEquals(status, "optimal");
 * ```
 */
export interface Solver extends Solving {
  /** The state of the search, at any moment, for the `resume` option. */
  checkpoint(): Checkpoint;
}
