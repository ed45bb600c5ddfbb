/**
 * Far from the origin the constants hardly count, so the objective is all but flat along each ray, and
 * a search must cover that ray with boxes. Charnes and Cooper's map y = x/S, t = 1/S, for a positive
 * affine S, shrinks the ray to a point. Ratios and rows stay linear, with the very same numbers.
 */
import { bytes, floats, ints } from "../arrays.ts";
import type { Environment } from "../lp/lp.ts";
import { SafeLp } from "../lp/safe_lp.ts";
import {
  addTo,
  type Affine,
  affineOf,
  constantAffine,
  identity,
  isConstant,
  variableAffine,
} from "../model/affine.ts";
import { excess } from "../model/feasibility.ts";
import {
  type Box,
  copyBox,
  down,
  newBox,
  quotientRange,
  type Range,
  rangeOf,
  up,
} from "../model/interval.ts";
import type { Fraction, Model, Row } from "../model/model.ts";
import { continuousRegion, LOCKED_DOWN, LOCKED_UP, type Region } from "../model/region.ts";
import type { Task, WorkCounter } from "../task.ts";
import { isCurved, type Presolved } from "./presolved.ts";
import type { Reformulation } from "./reformulation.ts";
import { narrow } from "./region.ts";
import { unitsOf } from "./units.ts";

/** A region is far-reaching if S spans more than this factor. */
const WIDE = 1e3;
/** What making a row's arrays costs. */
const ROW_WORK = 1000;

/** The function S, and its range on the region's box. */
export interface Scale extends Range {
  readonly affine: Affine;
}

/** The denominators' sum, each over its greatest value. */
export function scaleOf({ region, ratios }: Presolved): Scale {
  const slopes = floats(region.n);
  let constant = 0;
  for (const { denominator, most } of ratios.filter(isCurved)) {
    addTo(slopes, 1 / most, denominator);
    constant += denominator.constant / most;
  }
  const affine = affineOf(slopes, constant);
  return { affine, ...rangeOf(affine, region) };
}

/** Whether one variable alone takes a function that far above `low`. Its range overrates what many do together. */
export function isFarReaching({ indices, values }: Affine, low: number, { unit }: Region): boolean {
  for (let k = 0; k < values.length; k++) {
    if (Math.abs(values[k]) * unit[indices[k]] > WIDE * low) return true;
  }
  return false;
}

/** The bounds that become rows: not one of 0, which stays a bound, nor one that the rows gave. */
export function boundsAsRows(region: Region, given: Box): [j: number, side: keyof Box][] {
  const bounds: [number, keyof Box][] = [];
  for (let j = 0; j < region.n; j++) {
    for (const side of ["lower", "upper"] as const) {
      const end = region[side][j];
      if (end !== 0 && (end === given[side][j] || region.isInteger[j])) bounds.push([j, side]);
    }
  }
  return bounds;
}

/** The continuous relaxation in y and then t. The scale must be positive. */
export function* projected(
  { region, ratios }: Presolved,
  { affine: S, low, high }: Scale,
  given: Box,
  counter: WorkCounter,
): Task<Model> {
  const { n, lower, upper } = region;
  const homogeneous = ({ indices, values, constant }: Affine): Affine => {
    const { length } = values, longer = floats(length + 1);
    longer.set(values);
    longer[length] = constant;
    if (length === n) return { indices: identity(n + 1), values: longer, constant: 0 };
    const places = ints(length + 1).fill(n);
    places.set(indices);
    return { indices: places, values: longer, constant: 0 };
  };
  const constraints: Row[] = [];
  for (const { affine, op, sizes } of region.rows) {
    constraints.push({ affine: homogeneous(affine), op, sizes: sizes && homogeneous(sizes) });
    if (counter.spend(4 * affine.values.length + ROW_WORK)) yield;
  }
  for (const [j, side] of boundsAsRows(region, given)) {
    const affine = homogeneous({ ...variableAffine(j), constant: -region[side][j] });
    constraints.push({ affine, op: side === "lower" ? ">=" : "<=" });
    if (counter.spend(ROW_WORK)) yield;
  }
  constraints.push({ affine: { ...homogeneous(S), constant: -1 }, op: "=" });

  const box = newBox(n + 1);
  [box.lower[n], box.upper[n]] = [down(1 / high), up(1 / low)];
  for (let j = 0; j < n; j++) {
    const ends = quotientRange({ low: lower[j], high: upper[j] }, low, high);
    [box.lower[j], box.upper[j]] = [ends.low, ends.high];
  }
  const terms = ratios.map(({ numerator, denominator }): Fraction => ({
    numerator: homogeneous(numerator),
    denominator: homogeneous(denominator),
  }));
  return {
    n: n + 1,
    sense: 1,
    ratios: terms,
    constraints,
    ratioConstraints: [],
    ...box,
    integers: [],
  };
}

/** The region of a {@link projected} model. It throws a `PresolveOutcome` if the rows leave no point. */
export function* projectedRegion(model: Model, source: Region, counter: WorkCounter): Task<Region> {
  const { n, constraints: rows } = model, box = copyBox(model);
  // The source's rows have shaped the box of x. Only one that cuts off the origin can limit t further.
  const telling = rows.filter((_, f) => {
    const row = source.rows[f];
    return !row || row.op === "=" || excess(row, row.affine.constant) >= 0;
  });
  yield* narrow(box, model, telling, bytes(n), counter);
  const region = continuousRegion(box, yield* unitsOf(box, [], counter));
  // The objective slopes the same way along y as along x, but only an end at 0 is an end of both.
  for (let j = 0; j < source.n; j++) {
    region.locks[j] = source.locks[j] |
      (source.lower[j] === 0 && box.lower[j] === 0 ? 0 : LOCKED_DOWN) |
      (source.upper[j] === 0 && box.upper[j] === 0 ? 0 : LOCKED_UP);
  }
  return { ...region, rows };
}

/** The x of a point in y and t. */
export function unprojected({ lower, upper }: Box, y: ArrayLike<number>): Float64Array {
  // A t that is too small by an LP's tolerance would put x outside its box, and clamping turn the ray.
  const x = floats(upper.length);
  let t = y[x.length];
  for (let j = 0; j < x.length; j++) {
    if (y[j] !== 0) t = Math.max(t, y[j] / (y[j] > 0 ? upper[j] : lower[j]) || 0);
  }
  for (let j = 0; j < x.length; j++) x[j] = y[j] / t;
  return x;
}

/** The projection as a problem of its own, if the denominators together span orders of magnitude. */
export function* project(
  problem: Presolved,
  given: Box,
  env: Environment,
): Task<Reformulation | undefined> {
  const { region, ratios } = problem;
  const hasLinearTerm = ratios.some((ratio) => !isCurved(ratio) && !isConstant(ratio.numerator));
  if (ratios.length < 2 || hasLinearTerm) return undefined;
  const scale = scaleOf(problem), { affine, low, high } = scale;
  if (!(low > 0 && high > WIDE * low)) return undefined;
  const model = yield* projected(problem, scale, given, env.counter);
  // A constant stays one, so that no search divides its denominator.
  const terms = ratios.map((ratio, i) =>
    isCurved(ratio) ? model.ratios[i] : {
      numerator: constantAffine(ratio.numerator.constant),
      denominator: constantAffine(ratio.denominator.constant),
    }
  );
  return {
    // Intervals overrate the span where the rows keep most variables small, and some large.
    *isPromising(): Task<boolean> {
      const lp = new SafeLp(region, env), least = yield* lp.minimize({ affine, weight: 1 });
      return -(yield* lp.minimize({ affine, weight: -1 })) > WIDE * least;
    },
    parts: [{ ...model, ratios: terms }],
    assemble: ([y]) => unprojected(region, y),
  };
}
