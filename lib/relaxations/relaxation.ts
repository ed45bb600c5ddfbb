/** All that the search knows of a relaxation: a box goes in; a bound and advice come out. */
import type { Scout } from "../heuristics/scout.ts";
import type { Basis, Context } from "../lp/table.ts";
import { type Box, rangeOf } from "../model/interval.ts";
import type { Region } from "../model/region.ts";
import type { Prepared } from "../prepare/prepared.ts";
import type { Incumbent } from "../search/incumbent.ts";
import type { Task } from "../task.ts";

/** The box being bounded. A relaxation may shrink it, and fills in the rest. */
export interface Cell extends Box {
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
   * A lower bound on the objective in what it leaves of the cell; ∞ if that is nothing. It may cut
   * away points that are infeasible, worse than the incumbent, or worse than another point.
   */
  bound(cell: Cell): Task<number>;
}

/** What a relaxation works with. */
export interface Workshop extends Prepared {
  readonly context: Context;
  readonly incumbent: Incumbent;
  readonly scout: Scout;
  /** The factor that made the caller's problem a minimisation. */
  readonly sense: number;
}

/** A value this near to a whole number counts as whole. */
const WHOLE = 1e-9;

/**
 * Advises a cut at each whole-number variable that is fractional in `x`, with a weight by which
 * the most fractional one scores `stake`. Says whether there is any.
 */
export function adviseWhole(cell: Cell, region: Region, x: Float64Array, stake: number): boolean {
  const { lower, upper, omega, weights } = cell;
  let found = false;
  for (const j of region.integers) {
    const fraction = Math.abs(x[j] - Math.round(x[j]));
    if (fraction <= WHOLE || !(x[j] > lower[j] && x[j] < upper[j])) continue;
    omega[j] = Math.floor(x[j]) + 0.5;
    const depth = Math.min(omega[j] - lower[j], upper[j] - omega[j]);
    weights[j] = Math.max(weights[j], stake * (0.5 + fraction) / depth);
    found = true;
  }
  return found;
}

/**
 * Whether there are whole numbers, and a row is broken on all of the box. A whole point that misses
 * a row by a hair passes for feasible in an LP, and cannot be moved onto it.
 */
export function* missesRow({ region, context }: Workshop, box: Box): Task<boolean> {
  for (const { form, op } of region.integers.length > 0 ? region.rows : []) {
    const { low, high } = rangeOf(form, box);
    if ((low > 0 && op !== ">=") || (high < 0 && op !== "<=")) return true;
    if (context.pace.spend(6 * form.values.length + 20)) yield;
  }
  return false;
}

/** Decides when LPs fail so often that dividing further is pointless. */
export class Patience {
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
