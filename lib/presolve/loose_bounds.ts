/**
 * Bounds such as 1e9, typed for "none", on a large sparse region. Its LPs' tolerances and each bound's
 * allowance for rounding follow the box, so the box is cut to what a good point's value leaves of it.
 */
import { clamp, copyBox, rangeOf } from "../model/interval.ts";
import type { Model } from "../model/model.ts";
import { capsWithin, ratiosBelow } from "../model/terms.ts";
import type { Task } from "../task.ts";
import type { Presolved } from "./presolved.ts";
import { cutoffAt, RatioRanges, rowsKeeping } from "./ratio_ranges.ts";
import { regionOf } from "./region.ts";
import type { PresolveOptions } from "./signs.ts";
import { unitsOf } from "./units.ts";

/** A range is loose if it spans this many of the lengths that the rows suggest. A point is sought within this many. */
const LOOSE = 1e5, NEAR = 1e2;

/** The same plain sum in a box that still holds its optimum. */
export function* withoutLooseBounds(
  presolved: Presolved,
  model: Model,
  { env, findPoint }: PresolveOptions,
): Task<Presolved> {
  const { region, ratios } = presolved, { counter } = env;
  const nearest = region.lower.map((low, j) => clamp(0, low, region.upper[j]));
  const open = { lower: nearest, upper: nearest.map(() => Infinity) };
  const lengths = yield* unitsOf(open, region.rows.map(({ affine }) => affine), counter);
  const near = copyBox(region);
  let isLoose = false;
  for (let j = 0; j < region.n; j++) {
    if (!region.locks[j] || region.upper[j] - region.lower[j] <= LOOSE * lengths[j]) continue;
    const reach = region.isInteger[j] ? Math.ceil(NEAR * lengths[j]) : NEAR * lengths[j];
    near.lower[j] = Math.max(near.lower[j], nearest[j] - reach);
    near.upper[j] = Math.min(near.upper[j], nearest[j] + reach);
    isLoose = true;
  }
  const point = isLoose ? yield* findPoint!({ ...model, ...near }) : undefined;
  if (!point) return presolved;

  const ranges = new RatioRanges(region, env), leasts: number[] = [];
  for (const ratio of ratios) leasts.push(yield* ranges.leastOf(ratio));
  const rows = capsWithin(leasts, cutoffAt(model, point))
    .flatMap((cap, i) => rowsKeeping(ratios[i], ratiosBelow(ratios[i], cap)));
  const box = yield* regionOf(model, [...region.rows, ...rows], region, counter);
  return {
    region: yield* regionOf(model, region.rows, box, counter),
    ratios: ratios.map((ratio) => ({
      ...ratio,
      most: clamp(rangeOf(ratio.denominator, box).high, ratio.least, ratio.most),
    })),
    point,
  };
}
