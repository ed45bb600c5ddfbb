import { EPSILON } from "./interval.ts";
import type { Fraction } from "./model.ts";
import { Point } from "./point.ts";
import { Sum } from "./sum.ts";

/** No proof is attempted to finer than this share of the ratios' magnitudes. */
const FINEST_GAP = 1e-12;
/** A bound's allowance for rounding is up to about this share of the terms that make a ratio. */
const TERM_ROUNDING = 128 * EPSILON;

/** Evaluates a sum of ratios, and keeps the parts of the latest value. */
export class Objective {
  readonly ratios: readonly Fraction[];
  readonly numerators: Float64Array;
  readonly denominators: Float64Array;
  /** The finest gap that floating point can prove near the latest point. */
  noise: number = 0;
  readonly #point = new Point();

  constructor(ratios: readonly Fraction[]) {
    this.ratios = ratios;
    this.numerators = new Float64Array(ratios.length);
    this.denominators = new Float64Array(ratios.length);
  }

  /** The multiplications in the latest value. */
  get work(): number {
    return this.#point.work;
  }

  valueAt(x: Float64Array): number {
    const { ratios, numerators, denominators } = this;
    const point = this.#point.moveTo(x);
    const sum = new Sum();
    let terms = 0;
    for (let i = 0; i < ratios.length; i++) {
      numerators[i] = point.value(ratios[i].numerator);
      const numeratorSize = point.size;
      denominators[i] = point.value(ratios[i].denominator);
      const ratio = numerators[i] / denominators[i];
      sum.add(ratio);
      terms += (numeratorSize + Math.abs(ratio) * point.size) / Math.abs(denominators[i]);
    }
    this.noise = FINEST_GAP * sum.size + TERM_ROUNDING * terms;
    return sum.total;
  }
}
