/** Bounds on ratios whose denominators may reach zero, on regions that may be unbounded; and the rows they give. */
import type { Environment, Term } from "../lp/lp.ts";
import { SafeLp } from "../lp/safe_lp.ts";
import { type Affine, coefficient, isConstant, scaled, sizeAt, valueAt } from "../model/affine.ts";
import { rowOf } from "../model/feasibility.ts";
import { down, type Range, rangeOf } from "../model/interval.ts";
import { type Fraction, type Model, type RatioTerm, type Row, termsOf } from "../model/model.ts";
import { Objective } from "../model/objective.ts";
import { isBounded, type Region } from "../model/region.ts";
import { capsWithin, negated, ratiosBelow, sidesOf, termRange } from "../model/terms.ts";
import type { Task } from "../task.ts";
import { worstOfIn } from "./assemble.ts";
import { signAt } from "./denominators.ts";
import { checkedRay, leastOver } from "./enclose.ts";
import { PresolveOutcome } from "./presolved.ts";

/** A cutoff is eased by this share, so that the point which gave it lies well within its rows. */
const EASING = 1e-3;
const MOST_STEPS = 30;
/** The least value found is lowered by each of these shares in turn, until that can be proved. */
const MARGINS = [1e-9, 1e-6, 1e-2, 1];

/** Bounds on terms over one region. No denominator may be negative there. */
export class RatioRanges {
  readonly #region: Region;
  readonly #env: Environment;
  #lp?: SafeLp;

  constructor(region: Region, env: Environment) {
    this.#region = region;
    this.#env = env;
  }

  /** A lower bound on the term, which need not be close; −∞ if none is proved. */
  *leastOf(term: RatioTerm): Task<number> {
    const { apply, weight = 1, numerator } = term, top = rangeOf(numerator, this.#region);
    if (this.#env.counter.spend(6 * numerator.values.length + 50)) yield;
    if (weight === 0 || (apply && weight > 0)) return 0;
    const isCloseEnough = isConstant(term.denominator)
      ? false
      : !apply && (weight > 0 ? top.low >= 0 : top.high <= 0);
    if (isCloseEnough) return 0;
    const low = apply || weight > 0 ? yield* this.end(term, 1) : -Infinity;
    const high = apply || weight < 0 ? -(yield* this.end(term, -1)) : Infinity;
    return termRange(term, { low, high }).low;
  }

  /**
   * A close lower bound on sign · N/D where D > 0, by Dinkelbach's steps; −∞ if none is proved. The
   * proof is that sign · N − λD ≥ 0, which needs no division by D.
   */
  *end({ numerator, denominator }: Fraction, sign: number): Task<number> {
    const region = this.#region, top = rangeOf(scaled(numerator, sign), region);
    if (isConstant(denominator) && top.low > -Infinity) return down(top.low / denominator.constant);
    const lp = this.#lp ??= new SafeLp(region, this.#env);
    const at = (
      level: number,
    ): Term[] => [{ affine: numerator, weight: sign }, { affine: denominator, weight: -level }];
    const scale = sizeAt(numerator, region.unit) / sizeAt(denominator, region.unit) || 1;
    const fallback = Math.max(
      top.low >= 0 ? 0 : -Infinity,
      leastMediant(scaled(numerator, sign), denominator, region),
    );
    // The steps start above every value that matters, so that the first one finds a point off the poles.
    let level = 1e6 * scale;
    for (let step = 0; step < MOST_STEPS; step++) {
      yield* leastOver(lp, ...at(level));
      if (!lp.hasPoint()) return fallback;
      const ray = checkedRay(lp), x = ray ?? lp.x;
      const [N, D] = [numerator, denominator].map((half) => ray ? { ...half, constant: 0 } : half);
      if (signAt(D, x) <= 0) {
        if (sign * signAt(N, x) < 0) return fallback;
        break;
      }
      const value = sign * valueAt(N, x) / valueAt(D, x);
      if (!(value < level - 1e-12 * Math.abs(level))) break;
      level = value;
    }
    for (const margin of MARGINS) {
      const lowered = level - margin * (Math.abs(level) + 1e-3 * scale);
      if (lowered <= fallback) break;
      if (yield* lp.provesNonNegative(...at(lowered))) return lowered;
    }
    return fallback;
  }
}

/** Where no part of D is negative, N/D is at least the least ratio of their coefficients. */
function leastMediant(numerator: Affine, denominator: Affine, { lower }: Region): number {
  const of = (c: number, d: number): number =>
    d > 0 ? down(c / d) : d === 0 && c >= 0 ? Infinity : -Infinity;
  let least = of(numerator.constant, denominator.constant);
  for (const j of [...numerator.indices, ...denominator.indices]) {
    const c = coefficient(numerator, j), d = coefficient(denominator, j);
    if (c !== 0 || d !== 0) least = Math.min(least, lower[j] >= 0 ? of(c, d) : -Infinity);
  }
  return least < Infinity ? least : -Infinity;
}

/** A cap on the minimised objective, a little above its value at a feasible point. */
export function cutoffAt(model: Model, point: Float64Array): number {
  const objective = new Objective(termsOf(model), { count: worstOfIn(model), sign: model.sense });
  const value = model.sense * objective.valueAt(point);
  return value + EASING * objective.size + Number.MIN_VALUE;
}

/** The rows that the sum constraints imply, and the objective being at most `cutoff`, where they may help. */
export function* impliedRows(
  model: Model,
  region: Region,
  cutoff: number,
  env: Environment,
): Task<Row[]> {
  const ranges = new RatioRanges(region, env), rows: Row[] = [], isOpen = !isBounded(region);
  const matters = ({ denominator }: Fraction): boolean =>
    isOpen || !(rangeOf(denominator, region).low > 0);
  const limit = (term: RatioTerm, cap: number): void => {
    const range = ratiosBelow(term, cap);
    if (range.low > range.high) throw new PresolveOutcome("infeasible");
    if (matters(term)) rows.push(...rowsKeeping(term, range));
  };
  function* leastsOf(terms: readonly RatioTerm[]): Task<number[]> {
    const leasts: number[] = [];
    for (const term of terms) {
      leasts.push(terms.length > 1 ? yield* ranges.leastOf(term) : -Infinity);
    }
    return leasts;
  }

  const sums = (model.sumConstraints ?? []).flatMap((sum) => sidesOf(termsOf(sum), sum));
  const objective = minimisedTermsOf(model), worstOf = worstOfIn(model);
  if (cutoff < Infinity && worstOf === 0) sums.push({ terms: objective, cap: cutoff });
  for (const { terms, cap } of sums) {
    if (!terms.some(matters)) continue;
    capsWithin(yield* leastsOf(terms), cap).forEach((own, i) => limit(terms[i], own));
  }
  if (cutoff < Infinity && worstOf > 0) {
    const leasts = yield* leastsOf(objective),
      worst = leasts.splice(0, worstOf).reduce((a, b) => Math.max(a, b));
    const [ofEach, ofLinear] = capsWithin([worst, ...leasts], cutoff);
    objective.forEach((term, i) => limit(term, i < worstOf ? ofEach : ofLinear));
  }
  return rows;
}

/** The rows that keep a ratio within a range. */
export function rowsKeeping(ratio: Fraction, { low, high }: Range): Row[] {
  const ends = [[">=", low], ["<=", high]] as const;
  return ends.flatMap(([op, value]) =>
    Number.isFinite(value) ? rowOf({ ...ratio, op, value }) : []
  );
}

/** The objective's terms, times the sense. */
export function minimisedTermsOf(model: Model): readonly RatioTerm[] {
  return model.sense === 1 ? termsOf(model) : termsOf(model).map(negated);
}
