/** A sum of convex terms K / (d·x + γ) in one variable, which may be an integer. */
import { clamp, EPSILON, up } from "../../model/interval.ts";

/** Beside K, d and γ; D is positive on the variable's range. */
export type Piece = readonly [K: number, d: number, gamma: number];

const BISECTIONS = 60;

/** Below, φ is the curve plus `price` · x. */
export class Curve {
  readonly variable: number;
  readonly isInteger: boolean;
  readonly pieces: Piece[] = [];
  /** A bound on the rounding of the latest value or slope. */
  #error = 0;

  constructor(variable: number, isInteger: boolean) {
    this.variable = variable;
    this.isInteger = isInteger;
  }

  valueAt(x: number): number {
    let sum = 0, error = 0;
    for (const piece of this.pieces) {
      const rise = piece[1] * x, D = rise + piece[2], value = piece[0] / D;
      sum += value;
      error += value * (this.pieces.length + 2 + Math.abs(rise) / D);
    }
    this.#error = EPSILON * error;
    return sum;
  }

  /** The slope of the chord from a to b, or of the tangent if they are equal. Nothing cancels in it. */
  slopeBetween(a: number, b: number): number {
    let sum = 0, error = 0;
    for (const piece of this.pieces) {
      const d = piece[1], first = d * a + piece[2], second = d * b + piece[2];
      const slope = -piece[0] * d / first / second;
      sum += slope;
      error += Math.abs(slope) *
        (this.pieces.length + 4 + Math.abs(d * a) / first + Math.abs(d * b) / second);
    }
    this.#error = EPSILON * error;
    return sum;
  }

  /** Where φ is about least, from `low` to `high`. */
  minimiser(price: number, low: number, high: number): number {
    if (this.slopeBetween(low, low) + price >= 0) return low;
    if (this.slopeBetween(high, high) + price <= 0) return high;
    let from = low, to = high;
    if (this.pieces.length === 1) {
      const [K, d, gamma] = this.pieces[0];
      from = clamp((Math.sqrt(K * d / price) - gamma) / d, low, high);
    }
    for (let step = 0; step < BISECTIONS && this.pieces.length > 1; step++) {
      const middle = (from + to) / 2;
      if (this.slopeBetween(middle, middle) + price < 0) from = middle;
      else to = middle;
    }
    if (!this.isInteger) return from;
    const below = Math.floor(from);
    return below < high && this.slopeBetween(below, below + 1) + price < 0 ? below + 1 : below;
  }

  /**
   * A safe bound on the least of φ, less price · `at`, for a price that may be off by `doubt`. From
   * `at`, φ falls no faster than it starts to: for an integer, than along the chord to a neighbour.
   */
  leastFrom(at: number, price: number, doubt: number, low: number, high: number): number {
    const step = +this.isInteger;
    let loss = 0;
    if (at < high) {
      loss = (-this.slopeBetween(at, at + step) - price + this.#error + doubt) * (high - at);
    }
    if (at > low) {
      loss = Math.max(
        loss,
        (this.slopeBetween(at - step, at) + price + this.#error + doubt) * (at - low),
      );
    }
    return this.valueAt(at) - this.#error - Math.max(loss, 0) * (1 + 4 * EPSILON);
  }

  /** How far toward `end` from `at` the variable can go before φ has surely risen by over `slack`. */
  reach(at: number, end: number, price: number, doubt: number, slack: number): number {
    const way = Math.sign(end - at), length = Math.abs(end - at);
    const isTooFar = (distance: number): boolean => {
      const to = at + way * distance, slope = way * (this.slopeBetween(at, to) + price);
      return (slope - this.#error - doubt) * Math.abs(to - at) > up(slack);
    };
    if (!isTooFar(length * (this.isInteger ? 1 : 0.5))) return end;
    let near = 0, far = this.isInteger ? length : length / 2;
    for (
      let step = 0;
      step < BISECTIONS && far - near > (this.isInteger ? 1 : 0) + far / 8;
      step++
    ) {
      const middle = this.isInteger ? Math.floor((near + far) / 2) : (near + far) / 2;
      if (isTooFar(middle)) far = middle;
      else near = middle;
    }
    return at + way * (this.isInteger ? far - 1 : far);
  }
}
