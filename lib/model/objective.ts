import { floats } from "../arrays.ts";
import { EPSILON } from "./interval.ts";
import type { RatioTerm } from "./model.ts";
import { Point } from "./point.ts";
import { Sum } from "./sum.ts";
import { termAt, termSlope } from "./terms.ts";

/** No proof is attempted to finer than this share of the ratios' magnitudes. */
const FINEST_GAP = 1e-12;
/** A bound's allowance for rounding is up to about this share of the terms that make a ratio. */
const TERM_ROUNDING = 128 * EPSILON;

/** An objective that takes the largest (`sign` 1) or the smallest (−1) of its first `count` terms. */
export interface WorstCase {
  readonly count: number;
  readonly sign: number;
}

/** Evaluates a sum of terms, and keeps the parts of the latest value. */
export class Objective {
  readonly ratios: readonly RatioTerm[];
  readonly numerators: Float64Array;
  readonly denominators: Float64Array;
  /** The finest gap that floating point can prove near the latest point. */
  noise: number = 0;
  /** The sum of the latest terms' magnitudes. */
  size: number = 0;
  readonly #worstCase: WorstCase;
  readonly #point = new Point();

  constructor(ratios: readonly RatioTerm[], worstCase: WorstCase = { count: 0, sign: 1 }) {
    this.ratios = ratios;
    this.#worstCase = worstCase;
    this.numerators = floats(ratios.length);
    this.denominators = floats(ratios.length);
  }

  /** The multiplications in the latest value. */
  get work(): number {
    return this.#point.work;
  }

  /** NaN where a denominator is zero. */
  valueAt(x: Float64Array): number {
    const { ratios, numerators, denominators } = this, { count, sign } = this.#worstCase;
    const point = this.#point.moveTo(x);
    const sum = new Sum();
    let terms = 0, worst = -Infinity, worstTerms = 0;
    for (let i = 0; i < ratios.length; i++) {
      const one = ratios[i];
      numerators[i] = point.value(one.numerator);
      const numeratorSize = point.size;
      denominators[i] = point.value(one.denominator);
      let term = denominators[i] === 0 ? NaN : numerators[i] / denominators[i];
      let size = (numeratorSize + Math.abs(term) * point.size) / Math.abs(denominators[i]);
      if (one.apply !== undefined || one.weight !== undefined) {
        size *= Math.abs(termSlope(one, Math.abs(term) + EPSILON * size));
        term = termAt(one, term);
      }
      if (i >= count) {
        sum.add(term);
        terms += size;
      } else if (!(sign * term <= worst)) {
        [worst, worstTerms] = [Math.max(worst, sign * term), size];
      }
    }
    if (count > 0) sum.add(sign * worst);
    this.size = sum.size;
    this.noise = FINEST_GAP * sum.size + TERM_ROUNDING * (terms + worstTerms);
    return sum.total;
  }
}
