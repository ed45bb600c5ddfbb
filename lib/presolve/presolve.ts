/** From the caller's problem to one that a relaxation can bound. */
import { invalid, RatioError } from "../errors.ts";
import type { Environment } from "../lp/lp.ts";
import { isConstant } from "../model/affine.ts";
import { rowOf } from "../model/feasibility.ts";
import { sizeOn } from "../model/interval.ts";
import { type Model, type Row, termsOf, variableName } from "../model/model.ts";
import { isBounded, type Region } from "../model/region.ts";
import type { Task } from "../task.ts";
import { tightenedCoefficients } from "./coefficients.ts";
import { Denominators, type IntegerSearch } from "./denominators.ts";
import { enclose, type Runaway, tighten } from "./enclose.ts";
import { merge } from "./merge.ts";
import { type Presolved, PresolveOutcome, type Quotient } from "./presolved.ts";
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
  if (
    model.worstCase || model.sumConstraints?.length ||
    model.ratios.some((one) => one.apply || one.weight !== undefined)
  ) {
    throw invalid("problem", "only a plain sum of ratios can be solved.");
  }
  let region = yield* regionOf(model, model.constraints, model, counter);
  if (model.ratioConstraints.length > 0) {
    region = yield* withRatioConstraints(model, region, options);
  }

  const found = yield* bounded(model, region, env);
  if (!("variable" in found)) region = found;
  else if (!isOneRatio(model)) throw unbounded(model, found);

  const denominators = denominatorsOn(model, region, options);
  const ratios: Quotient[] = [];
  for (const [i, term] of termsOf(model).entries()) {
    ratios.push(yield* denominators.quotient(term, model.sense, "Ratio", i));
  }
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
  // A checkpoint's coordinates depend on the merge, so further reductions come after it.
  const merged = merging ? yield* merge(ratios, region, counter) : ratios;
  return { region: yield* withoutBigM(model, region, env), ratios: merged };
}

/** Smaller coefficients give closer bounds, and those smaller coefficients again. */
function* withoutBigM(model: Model, region: Region, env: Environment): Task<Region> {
  for (let round = 0; round < MOST_TIGHTENINGS && region.integers.length > 0; round++) {
    const rows: Row[] = [];
    for (const row of region.rows) {
      rows.push(tightenedCoefficients(row, region));
      if (env.counter.spend(8 * row.affine.values.length + 20)) yield;
    }
    if (rows.every((row, f) => row === region.rows[f])) break;
    const before = region.unit;
    region = yield* regionOf(model, rows, region, env.counter);
    if (isBounded(region)) region = yield* tightened(model, region, env);
    if (!hasShrunk(before, region)) break;
  }
  return region;
}

/**
 * Makes each ratio constraint a row, once its denominator's sign is known. The rows of some may be
 * what keeps another's denominator from zero, so a refusal stands only if no other gets further.
 */
function* withRatioConstraints(
  model: Model,
  region: Region,
  options: PresolveOptions,
): Task<Region> {
  const { counter } = options.env;
  const rows: Row[] = [];
  let waiting = [...model.ratioConstraints.keys()];
  while (waiting.length > 0) {
    const denominators = denominatorsOn(model, region, options);
    const refused: number[] = [], refusals: unknown[] = [];
    for (const k of waiting) {
      const constraint = model.ratioConstraints[k];
      try {
        const quotient = yield* denominators.quotient(constraint, 1, "Ratio constraint", k);
        rows[k] = rowOf({ ...constraint, ...quotient });
        if (counter.spend(100 * rows[k].affine.values.length + 1000)) yield;
      } catch (error) {
        if (!isForWantOfRows(error)) throw error;
        refused.push(k);
        refusals.push(error);
      }
    }
    if (refused.length === waiting.length) throw refusals[0];
    region = yield* regionOf(model, [...model.constraints, ...rows.flat()], region, counter);
    waiting = refused;
  }
  return region;
}

function isForWantOfRows(error: unknown): boolean {
  if (error instanceof PresolveOutcome) return error.status === "unproven";
  return error instanceof RatioError &&
    ["denominator_vanishes", "unbounded_region"].includes(error.code);
}

/** The same region in a close, finite box, or a variable that runs away. */
export function* bounded(model: Model, region: Region, env: Environment): Task<Region | Runaway> {
  if (!isBounded(region)) {
    const box = yield* enclose(region, env);
    if ("variable" in box) return box;
    region = yield* regionOf(model, region.rows, box, env.counter);
  }
  return yield* tightened(model, region, env);
}

function* tightened(model: Model, region: Region, env: Environment): Task<Region> {
  for (let round = 0; round < MOST_TIGHTENINGS; round++) {
    const box = yield* tighten(region, env);
    if (!box) break;
    const before = region.unit;
    region = yield* regionOf(model, region.rows, box, env.counter);
    if (!hasShrunk(before, region)) break;
  }
  return region;
}

function hasShrunk(before: Float64Array, { unit }: Region): boolean {
  return unit.some((length, j) => length < MUCH_SMALLER * before[j]);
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
