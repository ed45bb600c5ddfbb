import { floats, ints } from "../../arrays.ts";
import { clamp, EPSILON } from "../../model/interval.ts";

const SWEEPS = 12;

/**
 * Bounds linear·t + tᵀ·square·t on the cube −1 ≤ t ≤ 1, from below, by a plane that is least at a
 * corner: the quadratic is at least `floor` + Σ |slopeⱼ| · (tⱼ's distance from that corner).
 */
export class Quadratic {
  readonly slope: Float64Array;
  /** Near a minimiser. It is also where the next call starts from. */
  readonly point: Float64Array;
  readonly #k: number;
  readonly #square: Float64Array;
  readonly #linear: Float64Array;
  readonly #free: Int32Array;
  /** What is added to each free coordinate's square to make the quadratic convex. */
  readonly #lift: Float64Array;
  readonly #factor: Float64Array;
  #count = 0;

  constructor(k: number, square: Float64Array) {
    this.#k = k;
    this.#square = square;
    this.slope = floats(k);
    this.point = floats(k);
    this.#linear = floats(k);
    this.#free = ints(k);
    this.#lift = floats(k);
    this.#factor = floats(k * k);
  }

  floor(linear: Float64Array): number {
    const k = this.#k, square = this.#square;
    let size = 0;
    for (let j = 0; j < k; j++) {
      this.#free[j] = j;
      size += Math.abs(this.#linear[j] = linear[j]);
    }
    for (let j = 0; j < k * k; j++) size += Math.abs(square[j]);
    this.#count = k;
    const fixed = this.#fixMonotone();
    const lifted = this.#convexify();
    this.#descend();
    return fixed + this.#tangent() - lifted - 4 * (k + 4) ** 2 * EPSILON * (size + lifted);
  }

  /** A coordinate along which the quadratic only rises, or only falls, goes to its better end. */
  #fixMonotone(): number {
    const k = this.#k, square = this.#square, linear = this.#linear, free = this.#free;
    let value = 0;
    for (let a = 0, idle = 0; idle < this.#count; a++) {
      if (a >= this.#count) a = 0;
      const j = free[a], row = j * k, own = square[row + j];
      // From its end, the mean slope of tⱼ² over any distance is between 0 and 2.
      let margin = Math.abs(linear[j]) - 2 * Math.max(own, 0);
      for (let b = 0; b < this.#count; b++) {
        if (b !== a) margin -= 2 * Math.abs(square[row + free[b]]);
      }
      idle++;
      if (!(margin >= 0)) continue;
      const end = this.point[j] = linear[j] > 0 ? -1 : 1;
      this.slope[j] = -end * margin;
      value += end * linear[j] + own;
      free[a--] = free[--this.#count];
      for (let b = 0; b < this.#count; b++) linear[free[b]] += 2 * end * square[row + free[b]];
      idle = 0;
    }
    return value;
  }

  /**
   * Adds liftⱼ·(tⱼ² − 1), which is at most 0, until the rest is convex. A Cholesky factorisation
   * is the proof. If the plain one fails, each pivot is raised to its column's absolute sum.
   */
  #convexify(): number {
    const k = this.#k, count = this.#count, free = this.#free, factor = this.#factor;
    for (let raising = false;; raising = true) {
      for (let a = 0; a < count; a++) {
        for (let b = 0; b <= a; b++) factor[a * k + b] = this.#square[free[a] * k + free[b]];
      }
      let lifted = 0, a = 0;
      for (; a < count; a++) {
        let pivot = factor[a * k + a], column = 0;
        for (let b = a + 1; b < count; b++) column += Math.abs(factor[b * k + a]);
        if (!raising && !(pivot > 1e-9 * column)) break;
        lifted += this.#lift[free[a]] = raising && pivot < column ? column - pivot : 0;
        if (raising && pivot < column) pivot = column;
        for (let b = a + 1; b < count && column > 0; b++) {
          const multiple = factor[b * k + a] / pivot;
          for (let c = a + 1; c <= b; c++) factor[b * k + c] -= multiple * factor[c * k + a];
        }
      }
      if (a === count) return lifted;
    }
  }

  #descend(): void {
    const k = this.#k, count = this.#count, free = this.#free, { point } = this;
    for (let sweep = 0, moved = 1; sweep < SWEEPS && moved > 0.01; sweep++) {
      moved = 0;
      for (let a = 0; a < count; a++) {
        const j = free[a], curvature = 2 * (this.#square[j * k + j] + this.#lift[j]);
        const rate = this.#rate(j);
        const next = curvature > 0 ? clamp(point[j] - rate / curvature, -1, 1) : rate > 0 ? -1 : 1;
        moved += Math.abs(next - point[j]);
        point[j] = Number.isNaN(next) ? 0 : next;
      }
    }
  }

  /** The convex rest lies above its tangent plane at the point, wherever that is. */
  #tangent(): number {
    let value = 0;
    for (let a = 0; a < this.#count; a++) {
      const j = this.#free[a], rate = this.slope[j] = this.#rate(j);
      value += this.point[j] * (this.#linear[j] - rate) / 2 - Math.abs(rate);
    }
    return value;
  }

  /** The slope of the convex rest along coordinate j, at the point. */
  #rate(j: number): number {
    const square = this.#square, free = this.#free, { point } = this;
    const row = j * this.#k;
    let sum = this.#lift[j] * point[j];
    for (let b = 0; b < this.#count; b++) sum += square[row + free[b]] * point[free[b]];
    return this.#linear[j] + 2 * sum;
  }
}
