/**
 * A fifth plane for each ratio, from the range of r + k·D along its rectangle's diagonal.
 *
 * With P = r + k·D in [low, high] and Q = r − k·D, 4k·N = P² − Q². The secant of P², and the
 * tangent of Q² at the rectangle's centre Q₀, give
 *
 *     4k·N ≤ (low + high − 2Q₀)·r + k·(low + high + 2Q₀)·D + Q₀² − low·high
 *
 * If the points that are left fill an ellipse in the rectangle, this plane errs half as much at
 * the centre as McCormick's, and less still if r falls as D rises.
 */
import { floats, ints } from "../../arrays.ts";
import type { Lp } from "../../lp/lp.ts";
import { down, EPSILON, newBox, up } from "../../model/interval.ts";
import type { Terms } from "./lagrangian.ts";
import { type LiftedBox, Ranges } from "./lifted_box.ts";

/** A diagonal is turned, which loses some of its range, once its k is off by this factor. */
const TURN = 1.5;
/** Within this factor of 1, products of three numbers neither overflow nor underflow. */
const MODERATE = 1e50;
/** A diagonal whose range keeps this share of the rectangle's cuts off too little to pay. */
const TOO_WIDE = 0.85;
/** Such a diagonal sits out this many rounds. */
const REST = 12;

/** Coordinate i is the range of ratio i's r + k·D. It holds only within the node being bounded. */
export class Diagonals extends Ranges {
  /** Each k; 0 for a diagonal that is not in use. */
  readonly slope: Float64Array;
  readonly #lifted: LiftedBox;
  readonly #lp: Lp;
  /** The LP's index of the first plane. Each is a link over r, D and N. */
  readonly #first: number;
  readonly #resting: Int32Array;

  constructor(lifted: LiftedBox, lp: Lp, first: number) {
    super(newBox(lifted.p));
    this.slope = floats(lifted.p);
    this.#lifted = lifted;
    this.#lp = lp;
    this.#first = first;
    this.#resting = ints(lifted.p);
  }

  forget(): void {
    this.slope.fill(0);
  }

  /** Fits diagonal i to its rectangle, and says whether it is worth tightening in this round. */
  aim(i: number): boolean {
    const lifted = this.#lifted, { lower, upper, slope } = this;
    const D = lifted.firstD + i, r = lifted.firstR + i;
    const L = lifted.lower[D], U = lifted.upper[D], s = lifted.lower[r], t = lifted.upper[r];
    const former = slope[i], fitted = (t - s) / (U - L);
    if (this.#resting[i] > 0) {
      this.#resting[i]--;
      return false;
    }
    if (![fitted, U, Math.max(-s, t)].every((v) => v < MODERATE && v > 1 / MODERATE)) return false;

    const k = slope[i] = fitted < TURN * former && former < TURN * fitted ? former : fitted;
    const turn = k - former;
    const low = down(lower[i] + down(turn * (turn > 0 ? L : U)));
    const high = up(upper[i] + up(turn * (turn > 0 ? U : L)));
    lower[i] = down(s + down(k * L));
    upper[i] = up(t + up(k * U));
    if (former > 0) {
      this.raise(i, low);
      this.cap(i, high);
    }
    return true;
  }

  /** After both ends of diagonal i have been tightened, rests it if that gained little. */
  judge(i: number): void {
    const lifted = this.#lifted;
    const whole = lifted.width(lifted.firstR + i) + this.slope[i] * lifted.width(lifted.firstD + i);
    if (this.width(i) > TOO_WIDE * whole) this.#resting[i] = REST;
  }

  /** Writes plane i, for the rectangle that the LP has, with D at its index v. */
  write(i: number, v: number): void {
    const lp = this.#lp, link = this.#first + i, k = this.slope[i];
    lp.upper[link] = Infinity;
    if (k === 0) return;
    const s = lp.lower[i], t = lp.upper[i], L = lp.lower[v], U = lp.upper[v];
    const low = this.lower[i], high = this.upper[i], centre = (s + t - k * (L + U)) / 2;
    const ends = Math.abs(low) + Math.abs(high) + 2 * Math.abs(centre);
    const size = (ends * (Math.max(-s, t) + k * U) + centre * centre + Math.abs(low * high)) /
      (4 * k);
    const at = lp.linkStart[link - lp.firstLink];
    lp.linkCoefficient[at] = (2 * centre - low - high) / (4 * k);
    lp.linkCoefficient[at + 1] = -(low + high + 2 * centre) / 4;
    lp.linkCoefficient[at + 2] = 1;
    lp.upper[link] = (centre * centre - low * high) / (4 * k) + 4 * EPSILON * size;
    lp.unit[link] = U * lp.unit[i];
    lp.magnitude[link] = size + lp.magnitude[v - 1];
    lp.linkVersion++;
  }

  /** Adds plane i, times its weight, to the Lagrangian. The constant pays for the rounding. */
  addTo(terms: Terms, i: number, v: number): void {
    const lp = this.#lp, link = this.#first + i, weight = lp.weight[link];
    if (!(weight > 0 && weight < Infinity && lp.upper[link] < Infinity)) return;
    const at = lp.linkStart[link - lp.firstLink], last = terms.length - 1;
    const a = weight * lp.linkCoefficient[at], b = weight * lp.linkCoefficient[at + 1];
    const limit = weight * lp.upper[link], r = Math.max(-lp.lower[i], lp.upper[i]), D = lp.upper[v];
    const size = (Math.abs(terms[3 * i]) + Math.abs(a)) * r +
      (Math.abs(terms[3 * i + 1]) + Math.abs(b)) * D +
      (Math.abs(terms[3 * i + 2]) + weight) * r * D + Math.abs(limit) + Math.abs(terms[last]);
    terms[3 * i] += a;
    terms[3 * i + 1] += b;
    terms[3 * i + 2] -= weight;
    terms[last] -= limit + 3 * EPSILON * size;
  }
}
