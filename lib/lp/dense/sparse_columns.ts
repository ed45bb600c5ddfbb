import { entriesOf } from "../../model/form.ts";
import type { Table } from "../table.ts";

/** Skipping zeros pays once no more than this share of the coefficients is stored. */
const SPARSE = 0.1;

/** The non-zeros of the working set's columns, for LPs such as transport plans that have few. */
export class SparseColumns {
  readonly #table: Table;
  /** Slot s has the entries from s · stride up to `#ends[s]`: a form's index, and a coefficient. */
  readonly #stride: number;
  readonly #ends: Int32Array;
  readonly #indices: Int32Array;
  readonly #values: Float64Array;

  static suit({ forms, region: { n } }: Table): boolean {
    return entriesOf(forms) <= SPARSE * forms.length * n;
  }

  constructor(table: Table, capacity: number) {
    const lengths = new Int32Array(table.region.n);
    for (const { indices } of table.forms) {
      for (let k = 0; k < indices.length; k++) lengths[indices[k]]++;
    }
    this.#table = table;
    this.#stride = lengths.reduce((most, length) => Math.max(most, length), 0);
    this.#ends = new Int32Array(capacity);
    this.#indices = new Int32Array(capacity * this.#stride);
    this.#values = new Float64Array(capacity * this.#stride);
  }

  /** Fills slot s from the working set's dense copy. */
  write(s: number, bySlot: Float64Array): void {
    const { firstForm, forms: { length: forms } } = this.#table;
    let end = s * this.#stride;
    for (let f = 0; f < forms; f++) {
      if (bySlot[s * forms + f] === 0) continue;
      this.#indices[end] = firstForm + f;
      this.#values[end++] = bySlot[s * forms + f];
    }
    this.#ends[s] = end;
  }

  /** Adds to each slot's `rate` its coefficients times the forms' weights. Gives the work done. */
  gather(rate: Float64Array, weight: Float64Array, slots: number): number {
    const indices = this.#indices, values = this.#values, ends = this.#ends;
    const stride = this.#stride, first = this.#table.size;
    for (let s = 0; s < slots; s++) {
      let sum = 0;
      for (let k = s * stride, end = ends[s]; k < end; k++) sum += values[k] * weight[indices[k]];
      rate[first + s] += sum;
    }
    return 2 * slots * stride;
  }

  /** Adds to the forms in `vector` what the slot at index v gives them. Gives the work done. */
  scatter(vector: Float64Array, v: number): number {
    const indices = this.#indices, values = this.#values;
    const s = v - this.#table.size, start = s * this.#stride, end = this.#ends[s];
    for (let k = start; k < end; k++) vector[indices[k]] += vector[v] * values[k];
    return 2 * (end - start);
  }
}
