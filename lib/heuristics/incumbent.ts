import { type Model, type Row, termsOf } from "../model/model.ts";
import { Objective } from "../model/objective.ts";
import { Point } from "../model/point.ts";
import { excess, ROW_TOLERANCE } from "../model/region.ts";
import { productError, Sum } from "../model/sum.ts";
import type { Quotient } from "../presolve/presolved.ts";

export interface Gaps {
  readonly absoluteGap: number;
  readonly relativeGap: number;
}

/** The share of the finest gap that the rounding of a value itself takes. */
const ROUNDING_IN_NOISE = 1 / 64;
/** A row of integer coefficients on integers has no rounding to excuse a miss of this much. */
const INTEGER_SLACK = 0.5;

/** The best point found. It is checked and valued on the caller's own numbers. */
export class Incumbent {
  /** The objective times the sense, so that lower is better. */
  value: number = Infinity;
  /** A box whose bound reaches this holds nothing better by more than the gap. */
  threshold: number = Infinity;
  /** Never changed in place. */
  x?: number[];
  readonly #model: Model;
  readonly #gaps: Gaps;
  readonly #objective: Objective;
  readonly #point = new Point();
  #isInteger?: Set<number>;
  #quotients: readonly Quotient[] = [];
  /** How far `value` may be from the exact value at `x`. */
  #rounding = 0;

  constructor(model: Model, gaps: Gaps) {
    this.#model = model;
    this.#gaps = gaps;
    this.#objective = new Objective(termsOf(model));
  }

  /** The work in the latest call of {@link consider}. */
  get work(): number {
    return this.#objective.work + this.#point.work;
  }

  /** Takes a copy of `x` if it is feasible and better. */
  consider(x: Float64Array): boolean {
    const value = this.#model.sense * this.#objective.valueAt(x);
    if (!(value < this.value && value > -Infinity) || !this.#isFeasible(x)) return false;
    const gap = this.#allowed(value);
    const rounding = 2 * Number.EPSILON * (Math.abs(value) + gap);
    this.value = value;
    this.#rounding = ROUNDING_IN_NOISE * this.#objective.noise;
    this.threshold = value - Math.max(gap - rounding, this.#objective.noise);
    this.x = [];
    for (let j = 0; j < x.length; j++) this.x.push(x[j] + 0);
    return true;
  }

  /** The gap to aim for near `value`: never zero. */
  gapAt(value: number): number {
    return Math.max(this.#allowed(value), 1e-12 * Math.abs(value)) || 1e-12;
  }

  /** Whether `bound` proves the value to the gap that was asked for. */
  isProvedBy(bound: number): boolean {
    const { absoluteGap, relativeGap } = this.#gaps;
    if (!this.x) return false;
    const allowed = Math.max(absoluteGap, relativeGap * Math.abs(this.value));
    return Math.max(this.value - bound, this.#rounding) <= allowed;
  }

  /** From now on, refuses a point that uses the rows' tolerance to get too near to a pole. */
  guard(quotients: readonly Quotient[]): void {
    this.#quotients = quotients;
    const x = this.x;
    this.forget();
    if (x) this.consider(Float64Array.from(x));
  }

  forget(): void {
    [this.value, this.threshold, this.x] = [Infinity, Infinity, undefined];
  }

  /** Each of the caller's ratios at the best point. */
  ratios(): number[] | null {
    if (!this.x) return null;
    const { numerators, denominators } = this.#objective;
    this.#objective.valueAt(Float64Array.from(this.x));
    return this.#model.ratios.map((_, i) => numerators[i] / denominators[i] + 0);
  }

  /** Beyond a relative gap of 1, a better value could reopen a box that was closed. */
  #allowed(value: number): number {
    const { absoluteGap, relativeGap } = this.#gaps;
    return Math.max(absoluteGap, Math.min(relativeGap, 1) * Math.abs(value));
  }

  /** From terms of 1e12 on, the rows' tolerance would let such a row be broken by a whole step. */
  #missesIntegerRow(row: Row, x: Float64Array): boolean {
    const { indices, values, constant } = row.affine, sum = new Sum();
    const isInteger = this.#isInteger ??= new Set(this.#model.integers);
    sum.add(constant);
    for (let k = 0; k < values.length; k++) {
      if (values[k] === 0) continue;
      if (!isInteger.has(indices[k]) || !Number.isSafeInteger(values[k])) return false;
      const term = values[k] * x[indices[k]];
      sum.add(term);
      sum.add(productError(values[k], x[indices[k]], term));
    }
    return excess(row, sum.total) >= INTEGER_SLACK;
  }

  #isFeasible(x: Float64Array): boolean {
    const { n, lower, upper, integers, constraints, ratioConstraints } = this.#model;
    for (let j = 0; j < n; j++) {
      if (!(x[j] >= lower[j] && x[j] <= upper[j] && Number.isFinite(x[j]))) return false;
    }
    const point = this.#point.moveTo(x);
    return integers.every((j) => Number.isInteger(x[j])) &&
      constraints.every((row) =>
        excess(row, point.value(row.affine)) <= ROW_TOLERANCE * point.size &&
        (ROW_TOLERANCE * point.size < INTEGER_SLACK / 2 || !this.#missesIntegerRow(row, x))
      ) &&
      ratioConstraints.every((limit) => {
        const numerator = point.value(limit.numerator), numeratorSize = point.size;
        const denominator = point.value(limit.denominator);
        const size = numeratorSize + Math.abs(limit.value) * point.size;
        const beyond = (numerator - limit.value * denominator) * Math.sign(denominator);
        return denominator !== 0 && excess(limit, beyond) <= 2 * ROW_TOLERANCE * size;
      }) &&
      this.#quotients.every(({ denominator, least }) => {
        const value = point.value(denominator);
        return value > 0 && value >= least - 8 * Number.EPSILON * point.size;
      });
  }
}
