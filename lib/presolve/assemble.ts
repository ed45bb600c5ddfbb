/** From a problem whose region is bounded, or is for one ratio alone, to one that a relaxation can bound. */
import { invalid } from "../errors.ts";
import { isConstant, scaled } from "../model/affine.ts";
import { type Box, down, sizeOn, up } from "../model/interval.ts";
import { type Model, termsOf } from "../model/model.ts";
import { isBounded, type Region } from "../model/region.ts";
import { productError } from "../model/sum.ts";
import { negated, termAt } from "../model/terms.ts";
import type { Task, WorkCounter } from "../task.ts";
import { bounded, unbounded, withoutBigM } from "./bounding.ts";
import { merge } from "./merge.ts";
import type { Presolved, Quotient, QuotientSum } from "./presolved.ts";
import { regionOf } from "./region.ts";
import {
  denominatorsOn,
  type Orient,
  type PresolveOptions,
  strictly,
  withRatioConstraints,
} from "./signs.ts";

/** A bound that overflows to infinity would pass for a proof that a box is empty. */
const LARGEST = 1e300;

/** Throws a `PresolveOutcome` if there is nothing to search, and a `RatioError` to refuse the problem. */
export function* assemble(
  model: Model,
  options: PresolveOptions,
  orient: Orient = strictly,
): Task<Presolved> {
  const { env, env: { counter } } = options;
  let region = yield* regionOf(model, model.constraints, model, counter);
  if (model.ratioConstraints.length > 0) {
    region = yield* withRatioConstraints(model, region, options, orient);
  }
  const found = yield* bounded(model, region, env);
  if (!("variable" in found)) region = found;
  else if (!isOneRatio(model)) throw unbounded(model, found);

  const denominators = denominatorsOn(model, region, options);
  function* quotientsOf(sum: Pick<Model, "ratios" | "linear">, within?: number): Task<Quotient[]> {
    const quotients: Quotient[] = [];
    for (const [index, term] of termsOf(sum).entries()) {
      quotients.push(yield* orient(denominators, term, { index, within }));
    }
    return quotients;
  }
  const terms = yield* quotientsOf(model), sums: QuotientSum[] = [];
  for (const [k, sum] of (model.sumConstraints ?? []).entries()) {
    sums.push({ terms: yield* quotientsOf(sum, k), op: sum.op, value: sum.value });
  }
  if (denominators.rows.length > 0) {
    region = yield* regionOf(model, [...region.rows, ...denominators.rows], region, counter);
  }
  if (isBounded(region)) {
    yield* checkMagnitudes([...terms, ...sums.flatMap((sum) => sum.terms)], region, counter);
  }

  const worstOf = worstOfIn(model);
  const isPlain = worstOf === 0 && sums.length === 0 &&
    terms.every(({ apply, least }) => !apply && least > 0);
  const ratios = isPlain
    ? terms.map((term) => withoutWeight(term, model.sense, region))
    : [undefined];
  if (ratios.every((ratio) => ratio !== undefined)) {
    // A checkpoint's coordinates depend on the merge, so further reductions come after it.
    const merged = options.merging && isBounded(region)
      ? yield* merge(ratios, region, counter)
      : ratios;
    return { region: yield* withoutBigM(model, region, env), ratios: merged };
  }
  if ("variable" in found) throw unbounded(model, found);
  return {
    region: yield* withoutBigM(model, region, env),
    ratios: model.sense === 1 ? terms : terms.map(negated),
    composite: { worstOf, sums },
  };
}

/** Of how many terms the objective takes the worst; 0 if it is a sum. */
export function worstOfIn({ worstCase, ratios }: Model): number {
  return worstCase && ratios.length > 1 ? ratios.length : 0;
}

/** Whether the objective is one ratio and a constant, or linear. */
function isOneRatio({ ratios, linear }: Model): boolean {
  return ratios.length + (linear && !isConstant(linear) ? 1 : 0) <= 1;
}

function* checkMagnitudes(terms: readonly Quotient[], region: Region, counter: WorkCounter): Task {
  let size = 0;
  for (const term of terms) {
    const { numerator, least, range } = term;
    size += Math.abs(
      termAt(term, range ? Math.max(-range.low, range.high) : sizeOn(numerator, region) / least),
    );
    if (size > LARGEST) throw invalid("ratios", `the objective may pass ${LARGEST}. Rescale it.`);
    if (counter.spend(2 * numerator.values.length + 20)) yield;
  }
}

/** The ratio times its weight and the sense, rounded down; undefined if a free variable prevents that. */
function withoutWeight(
  term: Quotient,
  sense: number,
  { lower, upper }: Box,
): Quotient | undefined {
  if (term.weight === undefined) {
    return sense === 1 ? term : { ...term, numerator: scaled(term.numerator, sense) };
  }
  const { weight, ...ratio } = term;
  const factor = sense * weight, { indices, values, constant } = ratio.numerator;
  let loss = Math.abs(productError(factor, constant, factor * constant));
  const products = values.map((a, k) => {
    const product = factor * a, error = Math.abs(productError(factor, a, product)), j = indices[k];
    if (error > 0 && lower[j] >= 0) return down(product);
    if (error > 0 && upper[j] <= 0) return up(product);
    if (error > 0) loss += error * Math.max(-lower[j], upper[j]);
    return product;
  });
  const lowered = loss > 0 ? down(factor * constant - 2 * loss) : factor * constant;
  return loss < Infinity
    ? { ...ratio, numerator: { indices, values: products, constant: lowered } }
    : undefined;
}
