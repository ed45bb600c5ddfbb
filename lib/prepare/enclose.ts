/** Bounds that no single row gives, found by LP and then proved. */
import { dust, repair } from "../heuristics/repair.ts";
import { Program, type Term } from "../lp/program.ts";
import type { Context } from "../lp/table.ts";
import { formOf, valueAt, variableForm } from "../model/form.ts";
import { type Box, copyBox, up } from "../model/interval.ts";
import { cutAbove, cutBelow } from "../model/propagate.ts";
import { excess, LOCKED_DOWN, LOCKED_UP, type Region } from "../model/region.ts";
import type { Task } from "../task.ts";
import { Verdict } from "./prepared.ts";

/** A variable that can move without end, and which way. */
export interface Runaway {
  readonly variable: number;
  readonly direction: number;
}

/** A ray may break a row by this share of the row's unit for each unit that it travels. */
const RAY_TOLERANCE = 1e-9;
/** Up to this many variables get an LP for each of their bounds. */
const MOST_TIGHTENED = 100;

/** The program's point, if it is feasible or can be made so. Whole numbers are not required. */
export function* feasiblePoint(program: Program, context: Context): Task<Float64Array | undefined> {
  if (!program.hasPoint()) return undefined;
  const x = program.x.slice();
  dust(program.region, x);
  return (yield* repair(program.region, x, context.pace, false)) ? x : undefined;
}

/** Solves, and ends the preparation if the region turns out to be empty. */
export function* leastOver(program: Program, ...terms: Term[]): Task<number> {
  const bound = yield* program.minimize(...terms);
  if (bound === Infinity) throw new Verdict("infeasible");
  return bound;
}

/**
 * A finite box around the region, or a variable that runs away.
 *
 * LPs suggest a box, which is widened. Safe bounds then show that no point of the region within it
 * touches a new face. The region is convex and has a point inside, so it has none outside.
 */
export function* enclose(region: Region, context: Context): Task<Box | Runaway> {
  const { n, unit } = region;
  const program = new Program(region, context);
  if (context.pace.spend(50 * program.size)) yield;
  yield* leastOver(program);
  const inside = yield* feasiblePoint(program, context);
  if (!inside) throw new Verdict("unproven");

  const box = copyBox(region);
  const { lower, upper } = box;
  const open = [...lower.keys()].filter((j) => upper[j] - lower[j] === Infinity);
  const free = open.filter((j) => lower[j] === -upper[j]);
  for (const j of free) {
    yield* program.minimize({ form: variableForm(j), weight: 1 });
    if (program.claim !== "optimal") return runaway(program);
    const least = Math.min(program.x[j], inside[j]);
    lower[j] = least - unit[j] - 1e-3 * Math.abs(least);
  }

  // Every open variable now has one end. One LP bounds the sum of their distances from those ends.
  const slopes = new Float64Array(n), ends = new Float64Array(n);
  for (const j of open) {
    slopes[j] = (lower[j] > -Infinity ? 1 : -1) / unit[j];
    ends[j] = slopes[j] > 0 ? lower[j] : upper[j];
  }
  const form = formOf(slopes, 0);
  const atEnds = valueAt(form, ends);
  yield* program.minimize({ form, weight: -1 });
  if (program.claim !== "optimal") return runaway(program);
  const endsSize = open.reduce((sum, j) => sum + Math.abs(slopes[j] * ends[j]), 0);
  const farthest = Math.max(valueAt(form, program.x), valueAt(form, inside)) - atEnds;
  const reach = 2 * farthest + 1 + 1e-6 * endsSize;
  for (const j of open) (slopes[j] > 0 ? upper : lower)[j] = ends[j] + reach / slopes[j];

  program.setBox(box);
  let proved = up(-(yield* program.minimize({ form, weight: -1 })) - atEnds) < 0.75 * reach;
  proved &&= program.bound < Infinity;
  for (const j of free) {
    proved &&= (yield* program.minimize({ form: variableForm(j), weight: 1 })) > lower[j];
  }
  if (!proved) throw new Verdict("unproven");
  return box;
}

/** The program's ray, if it is one: a direction in which no bound and no row stops a point. */
export function checkedRay(program: Program): Float64Array | undefined {
  const { region: { rows, unit }, box: { lower, upper } } = program;
  if (program.claim !== "unbounded" || !program.ray) return undefined;
  const length = program.ray.reduce((most, step, j) => Math.max(most, Math.abs(step) / unit[j]), 0);
  const ray = program.ray.map((step, j) => {
    const endless = Math.abs((step > 0 ? upper : lower)[j]) === Infinity;
    return endless && Math.abs(step) > 1e-13 * length * unit[j] ? step / length : 0;
  });
  const holds = rows.every((row, f) =>
    excess(row, valueAt({ ...row.form, constant: 0 }, ray)) <= RAY_TOLERANCE * program.unit[f]
  );
  return holds && ray.some((step) => step !== 0) ? ray : undefined;
}

function runaway(program: Program): Runaway {
  const ray = checkedRay(program);
  if (!ray) throw new Verdict("unproven");
  const speeds = ray.map((step, j) => Math.abs(step) / program.region.unit[j]);
  const variable = speeds.indexOf(speeds.reduce((a, b) => Math.max(a, b)));
  return { variable, direction: Math.sign(ray[variable]) };
}

/**
 * A closer box by LP, where propagation may have left one far too large; otherwise undefined.
 * Propagation is exact for one row, and for rows that all pull each variable the same way.
 */
export function* tighten(region: Region, context: Context): Task<Box | undefined> {
  const { rows, lower, upper, locks, whole } = region;
  if (rows.length < 2 || !locks.includes(LOCKED_DOWN | LOCKED_UP)) return undefined;
  const wide = [...locks.keys()].filter((j) => locks[j] && upper[j] - lower[j] > whole[j]);
  if (wide.length === 0 || wide.length > MOST_TIGHTENED) return undefined;
  const program = new Program(region, context);
  const box = copyBox(region);
  for (const weight of [1, -1]) {
    for (const j of wide) {
      if (!(locks[j] & (weight > 0 ? LOCKED_DOWN : LOCKED_UP))) continue;
      const bound = yield* leastOver(program, { form: variableForm(j), weight });
      (weight > 0 ? cutBelow : cutAbove)(box, whole, j, weight * bound);
      if (box.lower[j] > box.upper[j]) throw new Verdict("infeasible");
    }
  }
  return box;
}
