/** What the relaxations share in dealing with integer variables. */
import type { Combination } from "../lp/combination.ts";
import { isBrokenOn } from "../model/feasibility.ts";
import { type Box, clamp, up } from "../model/interval.ts";
import type { Region } from "../model/region.ts";
import type { Task } from "../task.ts";
import type { FocusNode, RelaxationContext } from "./relaxation.ts";

/** A value this near to an integer counts as integral. */
const INTEGRALITY = 1e-11;

/** The integer variables that are fractional in `x`, and that a cut there would divide. */
export function fractionalIn(
  x: Float64Array,
  { lower, upper }: Box,
  integers: readonly number[],
): number[] {
  return integers.filter((j) =>
    fractionOf(x[j]) > INTEGRALITY && x[j] > lower[j] && x[j] < upper[j]
  );
}

/** The distance to the nearest integer. */
export function fractionOf(value: number): number {
  return Math.abs(value - Math.round(value));
}

/** Advises a cut of integer variable j next to `at`, with a weight by which it scores `score`. */
export function adviseCut(
  { lower, upper, omega, weights }: FocusNode,
  j: number,
  at: number,
  score: number,
): void {
  omega[j] = clamp(Math.floor(at), lower[j], upper[j] - 1) + 0.5;
  weights[j] = Math.max(weights[j], score / Math.min(omega[j] - lower[j], upper[j] - omega[j]));
}

/**
 * Advises a cut at each integer variable that is fractional in `x`, with a weight by which the most
 * fractional one scores `score`. Says whether there is any.
 */
export function adviseIntegers(
  node: FocusNode,
  region: Region,
  x: Float64Array,
  score: number,
): boolean {
  const fractional = fractionalIn(x, node, region.integers);
  for (const j of fractional) adviseCut(node, j, x[j], score * (0.5 + fractionOf(x[j])));
  return fractional.length > 0;
}

/** Strong branching: the bounds that `solve` gives on the two sides of a cut of j next to `at`. */
export function* boundsBeside(
  box: Box,
  j: number,
  at: number,
  solve: () => Task<number>,
): Task<[below: number, above: number]> {
  const { lower, upper } = box, low = lower[j], high = upper[j];
  upper[j] = Math.floor(at);
  const below = yield* solve();
  [lower[j], upper[j]] = [Math.floor(at) + 1, high];
  const above = yield* solve();
  lower[j] = low;
  return [below, above];
}

/**
 * Whether there are integers, and a row is broken on all of the box. An integer point that misses
 * a row by a hair passes for feasible in an LP, and cannot be moved onto it.
 */
export function* missesRow({ region, env }: RelaxationContext, box: Box): Task<boolean> {
  for (const row of region.integers.length > 0 ? region.rows : []) {
    if (isBrokenOn(row, box)) return true;
    if (env.counter.spend(6 * row.affine.values.length + 20)) yield;
  }
  return false;
}

/** With a Lagrangian `slack` below the cutoff, no integer strays far against its reduced cost.
 * Says whether any range may have shrunk. */
export function fixByReducedCost(
  { lower, upper }: Box,
  integers: readonly number[],
  prices: Combination,
  slack: number,
): boolean {
  let changed = false;
  for (const j of integers) {
    const sure = lower[j] < upper[j] ? prices.sureSlope(j) : 0;
    if (!(sure * (upper[j] - lower[j]) > slack)) continue;
    const reach = Math.floor(up(slack / sure));
    if (prices.slope[j] > 0) upper[j] = Math.min(upper[j], lower[j] + reach);
    else lower[j] = Math.max(lower[j], upper[j] - reach);
    changed = true;
  }
  return changed;
}
