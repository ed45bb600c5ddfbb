import { floats } from "../arrays.ts";
import type { Affine } from "./affine.ts";

/** Evaluates functions at one point. An LP's point is mostly zeros, which dense functions skip. */
export class Point {
  /** The sum of the magnitudes of the latest value's terms: the scale of its rounding. */
  size: number = 0;
  /** Multiplications since {@link moveTo}. */
  work: number = 0;
  #x: Float64Array = floats(0);
  readonly #support: number[] = [];
  #count = 0;

  /** Names the point. Call it again after changing `x`. */
  moveTo(x: Float64Array): this {
    let count = 0;
    for (let j = 0; j < x.length; j++) if (x[j] !== 0) this.#support[count++] = j;
    this.#x = x;
    this.#count = count;
    this.work = x.length;
    return this;
  }

  value({ indices, values, constant }: Affine): number {
    const x = this.#x, support = this.#support;
    const dense = values.length === x.length;
    const count = dense ? this.#count : values.length;
    let sum = 0, size = Math.abs(constant);
    for (let k = 0; k < count; k++) {
      const term = dense ? values[support[k]] * x[support[k]] : values[k] * x[indices[k]];
      sum += term;
      size += Math.abs(term);
    }
    this.size = size;
    this.work += 2 * count + 8;
    return sum + constant;
  }
}
