/** A problem's denominators made non-negative, where they may reach zero. */
import { scaled } from "../model/affine.ts";
import type { Model, RatioTerm, Row, SumRow } from "../model/model.ts";
import type { Region } from "../model/region.ts";
import type { Task } from "../task.ts";
import type { Denominators, Place } from "./denominators.ts";
import type { Presolved, Quotient } from "./presolved.ts";
import { regionOf } from "./region.ts";
import { denominatorsOn, type PresolveOptions, withRatioConstraints } from "./signs.ts";

/** The ratio of a ratio constraint. Its row holds at a zero of its denominator too, where no point is feasible. */
export interface Guard {
  readonly term: Quotient;
  readonly place: Place;
}

export interface Oriented {
  /** The same problem with no negative denominator, and with its ratio constraints as rows. */
  readonly model: Model;
  readonly region: Region;
  readonly guards: readonly Guard[];
  /** What presolve made of `model`, with the signs that the caller's denominators have. */
  withSigns(presolved: Presolved): Presolved;
}

/** Refuses a denominator that takes both signs, or is zero throughout. */
export function* orientAll(given: Model, options: PresolveOptions): Task<Oriented> {
  const { counter } = options.env, guards: Guard[] = [], rows: Row[] = [];
  const flipped = new Set<Float64Array>();
  function* weakly(denominators: Denominators, term: RatioTerm, place: Place): Task<Quotient> {
    const known = denominators.rows.length;
    const sign = (yield* denominators.weakSignOf(term.denominator)) ??
      (yield* denominators.quotient(term, place)).sign;
    const [numerator, denominator] = [term.numerator, term.denominator].map((half) =>
      scaled(half, sign)
    );
    const quotient = { ...term, numerator, denominator, least: 0, most: Infinity, sign };
    rows.push(...denominators.rows.slice(known));
    if (sign < 0) flipped.add(denominator.values);
    if (place.within === "ratio") guards.push({ term: quotient, place });
    if (counter.spend(6 * denominator.values.length + 200)) yield;
    return quotient;
  }

  let region = yield* regionOf(given, given.constraints, given, counter);
  if (given.ratioConstraints.length > 0) {
    region = yield* withRatioConstraints(given, region, options, weakly);
  }
  const denominators = denominatorsOn(given, region, options);
  function* ratiosOf({ ratios }: Pick<Model, "ratios">, within?: number): Task<RatioTerm[]> {
    const terms: RatioTerm[] = [];
    for (const [index, term] of ratios.entries()) {
      const { numerator, denominator } = yield* weakly(denominators, term, { index, within });
      terms.push({ ...term, numerator, denominator });
    }
    return terms;
  }
  const ratios = yield* ratiosOf(given), sumConstraints: SumRow[] = [];
  for (const [k, sum] of (given.sumConstraints ?? []).entries()) {
    sumConstraints.push({ ...sum, ratios: yield* ratiosOf(sum, k) });
  }

  // A variable that only a guard has must not pass for unused.
  const kept = guards.map(({ term }): Row => ({ affine: term.denominator, op: ">=" }));
  const constraints = [...region.rows, ...rows, ...kept];
  const model = { ...given, ratios, sumConstraints, ratioConstraints: [], constraints };
  const signed = (term: Quotient): Quotient =>
    flipped.has(term.denominator.values) ? { ...term, sign: -1 } : term;
  return {
    model,
    region: yield* regionOf(model, constraints, region, counter),
    guards,
    withSigns: ({ ratios, composite, ...rest }) => ({
      ...rest,
      ratios: ratios.map(signed),
      composite: composite &&
        {
          ...composite,
          sums: composite.sums.map((sum) => ({ ...sum, terms: sum.terms.map(signed) })),
        },
    }),
  };
}
