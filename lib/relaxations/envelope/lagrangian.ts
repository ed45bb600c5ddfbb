/**
 * What an LP's weights prove about the ratios. The proof does not use the LP's cuts, only the
 * weights μ and ν that they put on each N and D, and λ on the budget Σ r ≤ cutoff. Since N = r·D,
 * ratio i adds a·r + b·D − μ·r·D to the Lagrangian, which is least at a corner of its rectangle.
 */
import { floats } from "../../arrays.ts";
import { down, EPSILON, safeSign, safeSlack, up } from "../../model/interval.ts";
import { type Curve, leastOnCurve } from "./curves.ts";
import type { LiftedBox } from "./lifted_box.ts";

/** The terms: a, b and μ for each ratio in turn, then a constant. */
export type Terms = Float64Array;

export class Lagrangian {
  readonly #lifted: LiftedBox;
  readonly #curves: readonly (Curve | undefined)[];
  /** For each ratio, its latest term at (s, L), (s, U), (t, L) and (t, U). */
  readonly #corners: Float64Array;

  constructor(lifted: LiftedBox, curves: readonly (Curve | undefined)[]) {
    this.#lifted = lifted;
    this.#curves = curves;
    this.#corners = floats(4 * lifted.p);
  }

  /** A safe bound on the terms' sum over the lifted box. It allows for one rounding in each a and b. */
  floor(terms: Terms): number {
    const { lower, upper, p, firstD, firstR } = this.#lifted, corners = this.#corners;
    let sum = terms[3 * p], rounding = Math.abs(sum);
    for (let i = 0; i < p; i++) {
      const a = terms[3 * i], b = terms[3 * i + 1], mu = terms[3 * i + 2];
      const L = lower[firstD + i], U = upper[firstD + i];
      const s = lower[firstR + i], t = upper[firstR + i];
      const atL = a - mu * L, sizeL = 3 * EPSILON * (Math.abs(a) + Math.abs(mu) * L);
      const atU = a - mu * U, sizeU = 3 * EPSILON * (Math.abs(a) + Math.abs(mu) * U);
      const rate = b - 3 * EPSILON * Math.abs(b);
      const sL = corners[4 * i] = atL * s - sizeL * Math.abs(s) + rate * L;
      const sU = corners[4 * i + 1] = atU * s - sizeU * Math.abs(s) + rate * U;
      const tL = corners[4 * i + 2] = atL * t - sizeL * Math.abs(t) + rate * L;
      const tU = corners[4 * i + 3] = atU * t - sizeU * Math.abs(t) + rate * U;
      let least = Math.min(sL, sU, tL, tU);
      const curve = this.#curves[i];
      if (curve && a >= 0) least = Math.max(least, leastOnCurve(curve, a, b, mu, L, U));
      sum += least;
      rounding += Math.abs(sum);
    }
    return safeSign(sum - 2 * EPSILON * rounding);
  }

  /**
   * Shrinks each rectangle to where its term, in the latest {@link floor}, exceeds its least by at
   * most `slack`. Along each side the term is linear, so the ends follow from the corners.
   */
  shrink(slack: number): void {
    const { p, firstD, firstR } = this.#lifted, corners = this.#corners;
    for (let i = 0; i < p; i++) {
      const sL = corners[4 * i], sU = corners[4 * i + 1];
      const tL = corners[4 * i + 2], tU = corners[4 * i + 3];
      const limit = up(Math.min(sL, sU, tL, tU) + safeSlack(slack));
      if ((sL <= limit && tU <= limit) || (sU <= limit && tL <= limit) || this.#curves[i]) continue;
      this.#keep(firstR + i, sL - limit, tL - limit, sU - limit, tU - limit);
      this.#keep(firstD + i, sL - limit, sU - limit, tL - limit, tU - limit);
    }
  }

  /** Keeps the part of coordinate j where one of two lines, given by their ends, is at most 0. */
  #keep(j: number, from: number, to: number, otherFrom: number, otherTo: number): void {
    const lifted = this.#lifted;
    const low = lifted.lower[j], high = lifted.upper[j], width = (high - low) * (1 - 4 * EPSILON);
    if (from > 0 && otherFrom > 0) {
      lifted.raise(j, down(low + width * Math.min(zeroOf(from, to), zeroOf(otherFrom, otherTo))));
    } else if (to > 0 && otherTo > 0) {
      lifted.cap(j, up(high - width * Math.min(zeroOf(to, from), zeroOf(otherTo, otherFrom))));
    }
  }
}

/** The share of the way at which a line from a positive `start` to `end` reaches zero. */
function zeroOf(start: number, end: number): number {
  return end > 0 ? 1 : down(start / (start - end));
}
