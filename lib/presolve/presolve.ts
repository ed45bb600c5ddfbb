/** From the caller's problem to one that a relaxation can bound. */
import { invalid, RatioError } from "../errors.ts";
import type { Environment } from "../lp/lp.ts";
import { type Affine, combined, isConstant } from "../model/affine.ts";
import { EPSILON, sizeOn } from "../model/interval.ts";
import { type Fraction, type Model, type Row, termsOf, variableName } from "../model/model.ts";
import { isBounded, type Region } from "../model/region.ts";
import { productError } from "../model/sum.ts";
import type { Task } from "../task.ts";
import { Denominators, type IntegerSearch } from "./denominators.ts";
import { enclose, type Runaway, tighten } from "./enclose.ts";
import { merge } from "./merge.ts";
import type { Presolved } from "./presolved.ts";
import { regionOf } from "./region.ts";

export interface PresolveOptions {
  readonly env: Environment;
  /** Whether ratios over proportional denominators become one. */
  readonly merging: boolean;
  /** Searches the integer points of a region. */
  readonly searchIntegers: (region: Region) => IntegerSearch;
}

/** An LP's tolerances follow the box, so tightening is repeated while it shrinks this much. */
const MUCH_SMALLER = 1e-3;
const MOST_TIGHTENINGS = 6;
/** A bound that overflows to infinity would pass for a proof that a box is empty. */
const LARGEST = 1e300;

/** Throws a `PresolveOutcome` if there is nothing to search, and a `RatioError` to refuse the problem. */
export function* presolve(model: Model, options: PresolveOptions): Task<Presolved> {
  const { env, env: { counter } } = options;
  let region = yield* regionOf(model, model.constraints, model, counter);
  if (model.ratioConstraints.length > 0) {
    const denominators = denominatorsOn(model, region, options);
    const quotients = yield* denominators.positive(model.ratioConstraints, 1, "Ratio constraint");
    const rows = [...model.constraints];
    for (const [k, { op, value }] of model.ratioConstraints.entries()) {
      rows.push({ affine: difference(quotients[k], value), op });
      if (counter.spend(40 * rows.at(-1)!.affine.values.length + 1000)) yield;
    }
    region = yield* regionOf(model, rows, region, counter);
  }

  const found = yield* bounded(model, region, env);
  if (!("variable" in found)) region = found;
  else if (!isOneRatio(model)) throw unbounded(model, found);

  const denominators = denominatorsOn(model, region, options);
  const ratios = yield* denominators.positive(termsOf(model), model.sense, "Ratio");
  if (denominators.rows.length > 0) {
    const rows: Row[] = [...region.rows, ...denominators.rows];
    region = yield* regionOf(model, rows, region, counter);
  }
  let size = 0;
  for (const { numerator, least } of isBounded(region) ? ratios : []) {
    size += sizeOn(numerator, region) / least;
    if (size > LARGEST) throw invalid("ratios", `the objective may pass ${LARGEST}. Rescale it.`);
    if (counter.spend(2 * numerator.values.length + 20)) yield;
  }
  const merging = options.merging && isBounded(region);
  return { region, ratios: merging ? yield* merge(ratios, region, counter) : ratios };
}

/** The same region in a close, finite box, or a variable that runs away. */
export function* bounded(model: Model, region: Region, env: Environment): Task<Region | Runaway> {
  if (!isBounded(region)) {
    const box = yield* enclose(region, env);
    if ("variable" in box) return box;
    region = yield* regionOf(model, region.rows, box, env.counter);
  }
  for (let round = 0; round < MOST_TIGHTENINGS; round++) {
    const box = yield* tighten(region, env);
    if (!box) break;
    const before = region.unit;
    region = yield* regionOf(model, region.rows, box, env.counter);
    if (!region.unit.some((unit, j) => unit < MUCH_SMALLER * before[j])) break;
  }
  return region;
}

function denominatorsOn(model: Model, region: Region, options: PresolveOptions): Denominators {
  const { env, searchIntegers } = options;
  return new Denominators(model, region, env, function* (affine, isEnough) {
    const found = isBounded(region) ? region : yield* bounded(model, region, env);
    if (!("variable" in found)) return yield* searchIntegers(found)(affine, isEnough);
    const least = yield* searchIntegers(region)(affine, isEnough);
    if (least.bound > 0 || (least.x && isEnough(least.x))) return least;
    throw unbounded(model, found);
  });
}

/** N − value · D. A coefficient that cancels to within the rounding of its inputs is zero. */
export function difference({ numerator, denominator }: Fraction, value: number): Affine {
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
      `Give it ${bound} bound, or add a constraint that limits it.`,
    { variable },
  );
}
