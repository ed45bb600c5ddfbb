/** Denominators' signs in the order that ratio constraints allow, and those constraints as rows. */
import { RatioError } from "../errors.ts";
import type { Environment } from "../lp/lp.ts";
import { rowOf } from "../model/feasibility.ts";
import type { Model, RatioTerm, Row } from "../model/model.ts";
import { isBounded, type Region } from "../model/region.ts";
import type { Task } from "../task.ts";
import { bounded, unbounded } from "./bounding.ts";
import { Denominators, type IntegerSearch, type Place } from "./denominators.ts";
import { PresolveOutcome, type Quotient } from "./presolved.ts";
import { regionOf } from "./region.ts";

export interface PresolveOptions {
  readonly env: Environment;
  /** Whether ratios over proportional denominators become one. */
  readonly merging: boolean;
  /** Searches the integer points of a region. */
  readonly searchIntegers: (region: Region) => IntegerSearch;
  /** Finds a fairly good point of a problem that needs no more than `assemble`. */
  readonly findPoint?: (model: Model) => Task<Float64Array | undefined>;
}

/** Gives a term over a denominator that is never negative, or throws. */
export type Orient = (denominators: Denominators, term: RatioTerm, place: Place) => Task<Quotient>;

/** Takes no denominator that reaches zero. */
export function* strictly(
  denominators: Denominators,
  term: RatioTerm,
  place: Place,
): Task<Quotient> {
  const quotient = yield* denominators.quotient(term, place);
  return term.apply || term.weight !== undefined ? { ...term, ...quotient } : quotient;
}

/**
 * Makes each ratio constraint a row, once its denominator's sign is known. The rows of some may be
 * what keeps another's denominator from zero, so a refusal stands only if no other gets further.
 */
export function* withRatioConstraints(
  model: Model,
  region: Region,
  options: PresolveOptions,
  orient: Orient,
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
        const quotient = yield* orient(denominators, constraint, { index: k, within: "ratio" });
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

/** Whether further rows might put this right. */
export function isForWantOfRows(error: unknown): boolean {
  if (error instanceof PresolveOutcome) return error.status === "unproven";
  return error instanceof RatioError &&
    ["denominator_vanishes", "unbounded_region"].includes(error.code);
}

export function denominatorsOn(
  model: Model,
  region: Region,
  options: PresolveOptions,
): Denominators {
  const { env, searchIntegers } = options;
  return new Denominators(model, region, env, function* (affine, isEnough) {
    const found = isBounded(region) ? region : yield* bounded(model, region, env);
    if (!("variable" in found)) return yield* searchIntegers(found)(affine, isEnough);
    const least = yield* searchIntegers(region)(affine, isEnough);
    if (least.bound > 0 || (least.x && isEnough(least.x))) return least;
    throw unbounded(model, found);
  });
}
