/** Bounds that no single row gives, found by LP and then proved. */
import { copyOf, floats } from "../arrays.ts";
import type { Environment, Term } from "../lp/lp.ts";
import { repair, snap } from "../lp/repair.ts";
import { SafeLp } from "../lp/safe_lp.ts";
import { affineOf, valueAt, variableAffine } from "../model/affine.ts";
import { excess } from "../model/feasibility.ts";
import { type Box, copyBox, up } from "../model/interval.ts";
import { cutAbove, cutBelow } from "../model/propagate.ts";
import { LOCKED_DOWN, LOCKED_UP, type Region } from "../model/region.ts";
import type { Task } from "../task.ts";
import { PresolveOutcome } from "./presolved.ts";
import { EASING } from "./region.ts";

/** A variable that can move without end, and which way. */
export interface Runaway {
  readonly variable: number;
  readonly direction: number;
}

/** A ray may break a row by this share of the row's unit for each unit that it travels. */
const RAY_TOLERANCE = 1e-9;
/** Up to this many variables get an LP for each of their bounds. */
const MOST_TIGHTENED = 100;
/** A point within this share of a bound is on it, but for the easing of derived bounds. */
const REACHED = 2 * EASING;

/** The LP's point, if it is feasible or can be made so. Integers are not required. */
export function* feasiblePoint(lp: SafeLp, env: Environment): Task<Float64Array | undefined> {
  if (!lp.hasPoint() || !lp.x.every(Number.isFinite)) return undefined;
  const x = copyOf(lp.x);
  snap(lp.region, x);
  return (yield* repair(lp.region, x, env.counter, false)) ? x : undefined;
}

/** Solves, and ends presolve if the region turns out to be empty. */
export function* leastOver(lp: SafeLp, ...terms: Term[]): Task<number> {
  const bound = yield* lp.minimize(...terms);
  if (bound === Infinity) throw new PresolveOutcome("infeasible");
  return bound;
}

/**
 * A finite box around the region, or a variable that runs away.
 *
 * LPs suggest a box, which is widened. Safe bounds then show that no point of the region within it
 * touches a new face. The region is convex and has a point inside, so it has none outside.
 */
export function* enclose(region: Region, env: Environment): Task<Box | Runaway> {
  const { n, unit } = region;
  const lp = new SafeLp(region, env);
  if (env.counter.spend(50 * lp.size)) yield;
  yield* leastOver(lp);
  const inside = yield* feasiblePoint(lp, env);
  if (!inside) throw new PresolveOutcome("unproven");

  const box = copyBox(region);
  const { lower, upper } = box;
  const open = [...lower.keys()].filter((j) => upper[j] - lower[j] === Infinity);
  const free = open.filter((j) => lower[j] === -upper[j]);
  for (const j of free) {
    yield* lp.minimize({ affine: variableAffine(j), weight: 1 });
    if (lp.claim !== "optimal") return runaway(lp);
    const least = Math.min(lp.x[j], inside[j]);
    lower[j] = least - unit[j] - 1e-3 * Math.abs(least);
  }

  // Every open variable now has one end. One LP bounds the sum of their distances from those ends.
  const slopes = floats(n), ends = floats(n);
  for (const j of open) {
    slopes[j] = (lower[j] > -Infinity ? 1 : -1) / unit[j];
    ends[j] = slopes[j] > 0 ? lower[j] : upper[j];
  }
  const affine = affineOf(slopes, 0);
  const atEnds = valueAt(affine, ends);
  yield* lp.minimize({ affine, weight: -1 });
  if (lp.claim !== "optimal") return runaway(lp);
  const endsSize = open.reduce((sum, j) => sum + Math.abs(slopes[j] * ends[j]), 0);
  const farthest = Math.max(valueAt(affine, lp.x), valueAt(affine, inside)) - atEnds;
  const reach = 2 * farthest + 1 + 1e-6 * endsSize;
  for (const j of open) (slopes[j] > 0 ? upper : lower)[j] = ends[j] + reach / slopes[j];

  lp.setBox(box);
  let proved = up(-(yield* lp.minimize({ affine, weight: -1 })) - atEnds) < 0.75 * reach;
  proved &&= lp.bound < Infinity;
  for (const j of free) {
    proved &&= (yield* lp.minimize({ affine: variableAffine(j), weight: 1 })) > lower[j];
  }
  if (!proved) throw new PresolveOutcome("unproven");
  return box;
}

/** The LP's ray, if it is one: a direction in which no bound and no row stops a point. */
export function checkedRay(lp: SafeLp): Float64Array | undefined {
  const { region: { rows, unit }, box: { lower, upper } } = lp;
  if (lp.claim !== "unbounded" || !lp.ray) return undefined;
  const length = lp.ray.reduce((most, step, j) => Math.max(most, Math.abs(step) / unit[j]), 0);
  const ray = lp.ray.map((step, j) => {
    const endless = Math.abs((step > 0 ? upper : lower)[j]) === Infinity;
    return endless && Math.abs(step) > 1e-13 * length * unit[j] ? step / length : 0;
  });
  const holds = rows.every((row, f) =>
    excess(row, valueAt({ ...row.affine, constant: 0 }, ray)) <= RAY_TOLERANCE * lp.unit[f]
  );
  return holds && ray.some((step) => step !== 0) ? ray : undefined;
}

function runaway(lp: SafeLp): Runaway {
  const ray = checkedRay(lp);
  if (!ray) throw new PresolveOutcome("unproven");
  const speeds = ray.map((step, j) => Math.abs(step) / lp.region.unit[j]);
  const variable = speeds.indexOf(speeds.reduce((a, b) => Math.max(a, b)));
  return { variable, direction: Math.sign(ray[variable]) };
}

/**
 * A closer box by LP, where propagation may have left one far too large; otherwise undefined.
 * Propagation is exact for one row, and for rows that all pull each variable the same way.
 */
export function* tighten(region: Region, env: Environment): Task<Box | undefined> {
  const { rows, lower, upper, locks, isInteger } = region;
  if (rows.length < 2 || !locks.includes(LOCKED_DOWN | LOCKED_UP)) return undefined;
  const wide = [...locks.keys()].filter((j) => locks[j] && upper[j] - lower[j] > isInteger[j]);
  if (wide.length === 0 || wide.length > MOST_TIGHTENED) return undefined;
  const lp = new SafeLp(region, env);
  const box = copyBox(region), open = locks.slice();
  for (const weight of [1, -1]) {
    for (const j of wide) {
      if (!(open[j] & (weight > 0 ? LOCKED_DOWN : LOCKED_UP))) continue;
      const bound = yield* leastOver(lp, { affine: variableAffine(j), weight });
      (weight > 0 ? cutBelow : cutAbove)(box, isInteger, j, weight * bound);
      if (box.lower[j] > box.upper[j]) throw new PresolveOutcome("infeasible");
      // A bound that one of these points has reached needs no LP of its own.
      for (const k of lp.hasPoint() ? wide : []) {
        if (lp.x[k] - lower[k] <= REACHED * Math.abs(lower[k])) open[k] &= ~LOCKED_DOWN;
        if (upper[k] - lp.x[k] <= REACHED * Math.abs(upper[k])) open[k] &= ~LOCKED_UP;
      }
    }
  }
  return box;
}
