import { floats, ints } from "../arrays.ts";
import type { Affine } from "../model/affine.ts";
import { type Box, EPSILON, safeSign } from "../model/interval.ts";
import type { Row } from "../model/model.ts";

/** Beyond this length, the runtime zeroes an array faster than a loop does. */
const FILLED = 200;

/**
 * A weighted sum of functions, and a bound on its least value over a box that holds whatever the
 * rounding (Neumaier and Shcherbina). Every bound that comes from an LP passes through here.
 */
export class Combination {
  /** The sum's coefficient on each variable in `live`: its reduced cost. */
  readonly slope: Float64Array;
  /** The sum of the magnitudes that made each slope, which bounds its rounding. */
  readonly magnitude: Float64Array;
  /** The variables that are not fixed at zero; the others add nothing to any function. */
  readonly live: Int32Array;
  liveCount: number = 0;
  /** What the latest {@link floor} took off for rounding. */
  allowance: number = 0;
  /** The multiplications since {@link clear}. */
  work: number = 0;
  readonly #n: number;
  #box: Box;
  #constant = 0;
  #constantMagnitude = 0;
  #terms = 0;
  /** Dense functions wait until there are four: one pass for all quarters the traffic to memory. */
  readonly #waiting: Float64Array[] = [];
  readonly #waitingWeights = floats(4);
  #waitingCount = 0;

  constructor(n: number, box: Box) {
    this.#n = n;
    this.#box = box;
    this.slope = floats(n);
    this.magnitude = floats(n);
    this.live = ints(n);
  }

  /** Names the box. Until the next call, it may shrink but not grow. */
  setBox(box: Box): void {
    const { lower, upper } = this.#box = box;
    const live = this.live;
    let count = 0;
    for (let j = 0; j < this.#n; j++) if (lower[j] !== 0 || upper[j] !== 0) live[count++] = j;
    this.liveCount = count;
  }

  clear(): void {
    const { slope, magnitude, live, liveCount } = this;
    if (liveCount === this.#n && liveCount > FILLED) {
      slope.fill(0);
      magnitude.fill(0);
    } else {
      for (let s = 0; s < liveCount; s++) slope[live[s]] = magnitude[live[s]] = 0;
    }
    this.#constant = this.#constantMagnitude = this.#terms = 0;
    this.#waitingCount = 0;
    this.work = 2 * liveCount;
  }

  add({ indices, values, constant }: Affine, weight: number): void {
    if (weight === 0) return;
    this.#terms++;
    this.#constant += weight * constant;
    this.#constantMagnitude += Math.abs(weight * constant);
    if (values.length < this.#n) {
      const { slope, magnitude } = this;
      for (let k = 0; k < values.length; k++) {
        const term = weight * values[k];
        slope[indices[k]] += term;
        magnitude[indices[k]] += Math.abs(term);
      }
      this.work += values.length;
    } else {
      this.#waiting[this.#waitingCount] = values;
      this.#waitingWeights[this.#waitingCount++] = weight;
      if (this.#waitingCount === 4) this.#addWaiting();
    }
  }

  /** Adds a row, with the doubt that the rounding of the caller's numbers leaves in it. */
  addRow({ affine, sizes }: Row, weight: number): void {
    this.add(affine, weight);
    if (!sizes || weight === 0) return;
    const { magnitude } = this, { indices, values, constant } = sizes, factor = Math.abs(weight);
    for (let k = 0; k < values.length; k++) magnitude[indices[k]] += factor * values[k];
    this.#constantMagnitude += factor * constant;
    this.work += values.length;
  }

  /** Adds the waiting functions. The first stands in, with no weight, for any that are missing. */
  #addWaiting(): void {
    const { slope, magnitude, live, liveCount } = this;
    const waiting = this.#waiting, weights = this.#waitingWeights, count = this.#waitingCount;
    const first = waiting[0], second = waiting[count > 1 ? 1 : 0];
    const u = weights[0], v = count > 1 ? weights[1] : 0;
    if (count <= 2) {
      for (let s = 0; s < liveCount; s++) {
        const j = live[s], a = u * first[j], b = v * second[j];
        slope[j] += a + b;
        magnitude[j] += Math.abs(a) + Math.abs(b);
      }
    } else {
      const third = waiting[2], fourth = waiting[count > 3 ? 3 : 0];
      const w = weights[2], z = count > 3 ? weights[3] : 0;
      for (let s = 0; s < liveCount; s++) {
        const j = live[s], a = u * first[j], b = v * second[j], c = w * third[j], d = z * fourth[j];
        slope[j] += a + b + (c + d);
        magnitude[j] += Math.abs(a) + Math.abs(b) + (Math.abs(c) + Math.abs(d));
      }
    }
    this.#waitingCount = 0;
    this.work += count * liveCount;
  }

  /** The least distance from zero that variable j's exact slope can have. */
  sureSlope(j: number): number {
    return Math.abs(this.slope[j]) - this.slopeError(j);
  }

  /** How far variable j's slope may be from exact. */
  slopeError(j: number): number {
    return this.#relativeError() * this.magnitude[j];
  }

  /** A sum of t products is within (t + 1)·u of exact, relative to the sum of their magnitudes. */
  #relativeError(): number {
    return (this.#terms / 2 + 2) * EPSILON;
  }

  /** A number that the exact sum is at least, everywhere on the box; −∞ if none is found. */
  floor(): number {
    if (this.#waitingCount > 0) this.#addWaiting();
    const { slope, magnitude, live, liveCount } = this;
    const { lower, upper } = this.#box;
    const relative = this.#relativeError();
    let sum = this.#constant;
    let allowance = relative * this.#constantMagnitude;
    for (let s = 0; s < liveCount; s++) {
      const j = live[s];
      const z = slope[j];
      const error = relative * magnitude[j];
      if (z >= error && lower[j] === 0) continue;
      const at = z > 0 ? lower[j] : upper[j];
      // Where the slope's sign is in doubt, either end of the variable's range may be the lowest.
      const reach = Math.abs(z) >= error ? Math.abs(at) : Math.max(-lower[j], upper[j]);
      if (reach === 0 || magnitude[j] === 0) continue;
      sum += z * at;
      allowance += error * reach + EPSILON * Math.abs(sum);
    }
    const floor = sum - allowance;
    this.allowance = Number.isFinite(floor) ? allowance : 0;
    return Number.isFinite(floor) ? safeSign(floor) : -Infinity;
  }
}
