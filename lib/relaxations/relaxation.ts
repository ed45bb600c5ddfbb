/** All that the search knows of a relaxation: a box goes in; a bound and advice come out. */
import type { Incumbent } from "../heuristics/incumbent.ts";
import type { PrimalHeuristics } from "../heuristics/primal_heuristics.ts";
import type { Basis, Environment } from "../lp/lp.ts";
import { type Box, rangeOf } from "../model/interval.ts";
import type { Region } from "../model/region.ts";
import type { Presolved } from "../presolve/presolved.ts";
import type { Task } from "../task.ts";
import type { RelaxationName } from "./names.ts";

/** A way to bound boxes, and the problems that it takes. */
export interface RelaxationKind {
  /** The option that asks for it. Kinds may share a name if they take different problems. */
  readonly name: Exclude<RelaxationName, "auto">;
  /** Why it cannot bound this problem, as the end of a sentence about it; undefined if it can. */
  refusal(problem: Presolved): string | undefined;
  create(context: RelaxationContext): Relaxation;
}

/** The box being bounded. A relaxation may shrink it, and fills in the rest. */
export interface FocusNode extends Box {
  readonly omega: Float64Array;
  /** All zero on entry. Left so, they say that dividing the box would not help. */
  readonly weights: Float64Array;
  /** On entry, the parent's. Slow work raises it on the way, for a solve that is stopped. */
  bound: number;
  basis?: Basis;
  depth: number;
}

export interface Relaxation {
  /** The variables' box, followed by any coordinates of the relaxation's own. */
  readonly root: Box;
  /** Its own coordinates that the caller knows with the opposite sign. */
  readonly mirrored?: readonly number[];
  /** Set once the objective is shown to fall without end. */
  readonly unbounded?: boolean;
  /**
   * A lower bound on the objective in what it leaves of the node; ∞ if that is nothing. It may cut
   * away points that are infeasible, worse than the incumbent, or worse than another point.
   */
  bound(node: FocusNode): Task<number>;
}

/** What a relaxation works with. */
export interface RelaxationContext extends Presolved {
  readonly env: Environment;
  readonly incumbent: Incumbent;
  readonly heuristics: PrimalHeuristics;
  /** The factor that made the caller's problem a minimisation. */
  readonly sense: number;
  /** The caller's own box. */
  readonly given: Box;
}

/** A value this near to an integer counts as integral. */
const INTEGRALITY = 1e-9;

/**
 * Advises a cut at each integer variable that is fractional in `x`, with a weight by which
 * the most fractional one scores `score`. Says whether there is any.
 */
export function adviseIntegers(
  node: FocusNode,
  region: Region,
  x: Float64Array,
  score: number,
): boolean {
  const { lower, upper, omega, weights } = node;
  let found = false;
  for (const j of region.integers) {
    const fraction = Math.abs(x[j] - Math.round(x[j]));
    if (fraction <= INTEGRALITY || !(x[j] > lower[j] && x[j] < upper[j])) continue;
    omega[j] = Math.floor(x[j]) + 0.5;
    const depth = Math.min(omega[j] - lower[j], upper[j] - omega[j]);
    weights[j] = Math.max(weights[j], score * (0.5 + fraction) / depth);
    found = true;
  }
  return found;
}

/**
 * Whether there are integers, and a row is broken on all of the box. An integer point that misses
 * a row by a hair passes for feasible in an LP, and cannot be moved onto it.
 */
export function* missesRow({ region, env }: RelaxationContext, box: Box): Task<boolean> {
  for (const { affine, op } of region.integers.length > 0 ? region.rows : []) {
    const { low, high } = rangeOf(affine, box);
    if ((low > 0 && op !== ">=") || (high < 0 && op !== "<=")) return true;
    if (env.counter.spend(6 * affine.values.length + 20)) yield;
  }
  return false;
}

/** Decides when LPs fail so often that dividing further is pointless. */
export class FailureBudget {
  #left = 200;

  succeed(): void {
    this.#left = Math.min(this.#left + 0.25, 2000);
  }

  /** Notes a box that taught nothing, and says whether to divide it all the same. */
  fail(): boolean {
    if (this.#left < 1) return false;
    this.#left--;
    return true;
  }
}
