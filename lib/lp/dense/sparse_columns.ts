import { floats, ints } from "../../arrays.ts";
import { entriesOf } from "../../model/affine.ts";
import type { Lp } from "../lp.ts";

/** Skipping zeros pays once no more than this share of the coefficients is stored. */
const SPARSE = 0.1;

/** The non-zeros of the working set's columns, for LPs such as transport plans that have few. */
export class SparseColumns {
  readonly #lp: Lp;
  /** Slot s has the entries from s · stride up to `#ends[s]`: an affine function's index, and a coefficient. */
  readonly #stride: number;
  readonly #ends: Int32Array;
  readonly #indices: Int32Array;
  readonly #values: Float64Array;

  static suit({ affines, region: { n } }: Lp): boolean {
    return entriesOf(affines) <= SPARSE * affines.length * n;
  }

  constructor(lp: Lp, capacity: number) {
    const lengths = ints(lp.region.n);
    for (const { indices } of lp.affines) {
      for (let k = 0; k < indices.length; k++) lengths[indices[k]]++;
    }
    this.#lp = lp;
    this.#stride = lengths.reduce((most, length) => Math.max(most, length), 0);
    this.#ends = ints(capacity);
    this.#indices = ints(capacity * this.#stride);
    this.#values = floats(capacity * this.#stride);
  }

  /** Fills slot s from the working set's dense copy. */
  write(s: number, bySlot: Float64Array): void {
    const { firstAffine, affines: { length: affines } } = this.#lp;
    let end = s * this.#stride;
    for (let f = 0; f < affines; f++) {
      if (bySlot[s * affines + f] === 0) continue;
      this.#indices[end] = firstAffine + f;
      this.#values[end++] = bySlot[s * affines + f];
    }
    this.#ends[s] = end;
  }

  /** Adds to each slot's `rate` its coefficients times the functions' weights. Gives the work done. */
  gather(rate: Float64Array, weight: Float64Array, slots: number): number {
    const indices = this.#indices, values = this.#values, ends = this.#ends;
    const stride = this.#stride, first = this.#lp.size;
    for (let s = 0; s < slots; s++) {
      let sum = 0;
      for (let k = s * stride, end = ends[s]; k < end; k++) sum += values[k] * weight[indices[k]];
      rate[first + s] += sum;
    }
    return 2 * slots * stride;
  }

  /** Adds to the functions in `vector` what the slot at index v gives them. Gives the work done. */
  scatter(vector: Float64Array, v: number): number {
    const indices = this.#indices, values = this.#values;
    const s = v - this.#lp.size, start = s * this.#stride, end = this.#ends[s];
    for (let k = start; k < end; k++) vector[indices[k]] += vector[v] * values[k];
    return 2 * (end - start);
  }
}
