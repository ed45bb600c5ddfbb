import { copyOf } from "../arrays.ts";
import { Feasibility } from "../model/feasibility.ts";
import { type Model, termsOf } from "../model/model.ts";
import { Objective } from "../model/objective.ts";
import { Point } from "../model/point.ts";
import type { Quotient } from "../presolve/presolved.ts";

export interface Gaps {
  readonly absoluteGap: number;
  readonly relativeGap: number;
}

/** The share of the finest gap that the rounding of a value itself takes. */
const ROUNDING_IN_NOISE = 1 / 64;

/** Below this share of its terms, a denominator that may reach zero is too much rounding to divide by. */
const DISTINCT = 1e-8;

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
  readonly #feasibility: Feasibility;
  #quotients: readonly Quotient[] = [];
  /** How far `value` may be from the exact value at `x`. */
  #rounding = 0;

  constructor(model: Model, gaps: Gaps) {
    this.#model = model;
    this.#gaps = gaps;
    this.#feasibility = new Feasibility(model);
    this.#objective = new Objective(termsOf(model), {
      count: model.worstCase ? model.ratios.length : 0,
      sign: model.sense,
    });
  }

  /** The work in the latest call of {@link consider}. */
  get work(): number {
    return this.#objective.work + this.#feasibility.work + this.#point.work;
  }

  /** The value, with a margin so that no LP held under it is all but infeasible at the point itself. */
  get cutoff(): number {
    return this.x ? this.value + (this.value - this.threshold) / 100 : Infinity;
  }

  /** Takes a copy of `x` if it is feasible and better. */
  consider(x: Float64Array): boolean {
    const value = this.#model.sense * this.#objective.valueAt(x);
    if (!(value < this.value && value > -Infinity)) return false;
    if (!this.#feasibility.holdsAt(x) || !this.#isOffThePoles(x)) return false;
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
    if (x) this.consider(copyOf(x));
  }

  forget(): void {
    [this.value, this.threshold, this.x] = [Infinity, Infinity, undefined];
  }

  /** Each of the caller's ratios at the best point. */
  ratios(): number[] | null {
    if (!this.x) return null;
    const { numerators, denominators } = this.#objective;
    this.#objective.valueAt(copyOf(this.x));
    return this.#model.ratios.map((_, i) => numerators[i] / denominators[i] + 0);
  }

  /** Beyond a relative gap of 1, a better value could reopen a box that was closed. */
  #allowed(value: number): number {
    const { absoluteGap, relativeGap } = this.#gaps;
    return Math.max(absoluteGap, Math.min(relativeGap, 1) * Math.abs(value));
  }

  #isOffThePoles(x: Float64Array): boolean {
    const point = this.#point.moveTo(x);
    return this.#quotients.every(({ denominator, least }) => {
      const value = point.value(denominator);
      return value > (least > 0 ? 0 : DISTINCT * point.size) &&
        value >= least - 8 * Number.EPSILON * point.size;
    });
  }
}
