import { floats } from "../../arrays.ts";

/** The products that go into one pass over the matrix. */
const BATCH = 4;

/** Subtracts products left · rightᵀ from a k × k matrix, several to a pass. */
export class OuterProducts {
  readonly left: Float64Array;
  readonly right: Float64Array;
  readonly #k: number;
  readonly #matrix: Float64Array;
  #count = 0;

  constructor(k: number, matrix: Float64Array) {
    this.#k = k;
    this.#matrix = matrix;
    this.left = floats(BATCH * k);
    this.right = floats(BATCH * k);
  }

  /** Gives the place in `left` and `right` at which the caller must write the next two vectors. */
  reserve(): number {
    if (this.#count === BATCH) this.flush();
    return this.#count++ * this.#k;
  }

  /** Brings the matrix up to date. */
  flush(): void {
    const { left, right } = this, matrix = this.#matrix;
    const k = this.#k, k2 = 2 * k | 0, k3 = 3 * k | 0;
    if (this.#count < BATCH) {
      left.fill(0, this.#count * k);
      right.fill(0, this.#count * k);
    }
    this.#count = 0;
    // Two rows at a time. An odd last row is paired with itself, and both give the same entries.
    for (let i = 0; i < k; i += 2) {
      const j = Math.min(i + 1, k - 1), first = i * k | 0, second = j * k | 0;
      const i0 = left[i], i1 = left[k + i], i2 = left[k2 + i], i3 = left[k3 + i];
      const j0 = left[j], j1 = left[k + j], j2 = left[k2 + j], j3 = left[k3 + j];
      for (let l = 0; l < k; l++) {
        const l0 = right[l], l1 = right[k + l | 0], l2 = right[k2 + l | 0], l3 = right[k3 + l | 0];
        const entry = matrix[second + l | 0];
        matrix[first + l | 0] -= i0 * l0 + i1 * l1 + (i2 * l2 + i3 * l3);
        matrix[second + l | 0] = entry - (j0 * l0 + j1 * l1 + (j2 * l2 + j3 * l3));
      }
    }
  }
}
