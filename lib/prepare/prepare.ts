/** From the caller's problem to one that a relaxation can bound. */
import { invalid, RatioError } from "../errors.ts";
import type { Context } from "../lp/table.ts";
import { combined, type Form, isConstant } from "../model/form.ts";
import { EPSILON, sizeOn } from "../model/interval.ts";
import { type Fraction, type Model, type Row, termsOf, variableName } from "../model/model.ts";
import { isBounded, type Region } from "../model/region.ts";
import { productError } from "../model/sum.ts";
import type { Task } from "../task.ts";
import { Denominators, type WholeSearch } from "./denominators.ts";
import { enclose, type Runaway, tighten } from "./enclose.ts";
import { merge } from "./merge.ts";
import type { Prepared } from "./prepared.ts";
import { regionOf } from "./region.ts";

export interface Preparation {
  readonly context: Context;
  /** Whether ratios over proportional denominators become one. */
  readonly merging: boolean;
  /** Searches the whole-number points of a region. */
  readonly searchWhole: (region: Region) => WholeSearch;
}

/** An LP's tolerances follow the box, so tightening is repeated while it shrinks this much. */
const MUCH_SMALLER = 1e-3;
const MOST_TIGHTENINGS = 6;
/** A bound that overflows to infinity would pass for a proof that a box is empty. */
const LARGEST = 1e300;

/** Throws a `Verdict` if there is nothing to search, and a `RatioError` to refuse the problem. */
export function* prepare(model: Model, preparation: Preparation): Task<Prepared> {
  const { context, context: { pace } } = preparation;
  let region = yield* regionOf(model, model.rows, model, pace);
  if (model.limits.length > 0) {
    const denominators = denominatorsOn(model, region, preparation);
    const limits = yield* denominators.positive(model.limits, 1, "Ratio limit");
    const rows = [...model.rows];
    for (const [k, { op, value }] of model.limits.entries()) {
      rows.push({ form: difference(limits[k], value), op });
      if (pace.spend(40 * rows.at(-1)!.form.values.length + 1000)) yield;
    }
    region = yield* regionOf(model, rows, region, pace);
  }

  const found = yield* bounded(model, region, context);
  if (!("variable" in found)) region = found;
  else if (!isOneRatio(model)) throw unbounded(model, found);

  const denominators = denominatorsOn(model, region, preparation);
  const ratios = yield* denominators.positive(termsOf(model), model.sense, "Ratio");
  if (denominators.rows.length > 0) {
    const rows: Row[] = [...region.rows, ...denominators.rows];
    region = yield* regionOf(model, rows, region, pace);
  }
  let size = 0;
  for (const { numerator, least } of isBounded(region) ? ratios : []) {
    size += sizeOn(numerator, region) / least;
    if (size > LARGEST) throw invalid("ratios", `the objective may pass ${LARGEST}. Rescale it.`);
    if (pace.spend(2 * numerator.values.length + 20)) yield;
  }
  const merging = preparation.merging && isBounded(region);
  return { region, ratios: merging ? yield* merge(ratios, region, pace) : ratios };
}

/** The same region in a close, finite box, or a variable that runs away. */
export function* bounded(model: Model, region: Region, context: Context): Task<Region | Runaway> {
  if (!isBounded(region)) {
    const box = yield* enclose(region, context);
    if ("variable" in box) return box;
    region = yield* regionOf(model, region.rows, box, context.pace);
  }
  for (let round = 0; round < MOST_TIGHTENINGS; round++) {
    const box = yield* tighten(region, context);
    if (!box) break;
    const before = region.unit;
    region = yield* regionOf(model, region.rows, box, context.pace);
    if (!region.unit.some((unit, j) => unit < MUCH_SMALLER * before[j])) break;
  }
  return region;
}

function denominatorsOn(model: Model, region: Region, preparation: Preparation): Denominators {
  const { context, searchWhole } = preparation;
  return new Denominators(model, region, context, function* (form, isEnough) {
    const found = isBounded(region) ? region : yield* bounded(model, region, context);
    if (!("variable" in found)) return yield* searchWhole(found)(form, isEnough);
    const least = yield* searchWhole(region)(form, isEnough);
    if (least.bound > 0 || (least.x && isEnough(least.x))) return least;
    throw unbounded(model, found);
  });
}

/** N − value · D. A coefficient that cancels to within the rounding of its inputs is zero. */
export function difference({ numerator, denominator }: Fraction, value: number): Form {
  return combined(numerator, denominator, (c, d) => {
    const product = value * d;
    const result = c - product - productError(value, d, product);
    return Math.abs(result) <= 2 * EPSILON * Math.abs(c) ? 0 : result;
  });
}

/** Whether the objective is one ratio and a constant, or linear. */
function isOneRatio({ ratios, linear }: Model): boolean {
  return ratios.length + (linear && !isConstant(linear) ? 1 : 0) <= 1;
}

export function unbounded(model: Model, { variable, direction }: Runaway): RatioError {
  const [way, bound] = direction > 0 ? ["grow", "an upper"] : ["fall", "a lower"];
  return new RatioError(
    "unbounded_region",
    `The region is unbounded: ${variableName(model, variable)} can ${way} without end. ` +
      `Give it ${bound} bound, or add a row that limits it.`,
    { variable },
  );
}
