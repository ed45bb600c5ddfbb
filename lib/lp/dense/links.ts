import { ints } from "../../arrays.ts";
import type { Lp } from "../lp.ts";

/** Products with an LP's links. Nearly all have three entries, which are worth a path of their own. */
export class Links {
  readonly #firstLink: number;
  readonly #start: Int32Array;
  readonly #index: Int32Array;
  readonly #coefficient: Float64Array;
  /** For a link of three entries, how many in a row from it on have the same indices; otherwise 0. */
  readonly #alike: Int32Array;

  constructor({ firstLink, linkStart, linkIndex, linkCoefficient }: Lp) {
    this.#firstLink = firstLink;
    this.#start = linkStart;
    this.#index = linkIndex;
    this.#coefficient = linkCoefficient;
    const alike = this.#alike = ints(linkStart.length - 1);
    for (let link = alike.length - 1; link >= 0; link--) {
      const k = linkStart[link];
      if (linkStart[link + 1] - k !== 3) continue;
      const same = alike[link + 1] > 0 && linkIndex[k] === linkIndex[k + 3] &&
        linkIndex[k + 1] === linkIndex[k + 4] && linkIndex[k + 2] === linkIndex[k + 5];
      alike[link] = same ? alike[link + 1] + 1 : 1;
    }
  }

  /** The value of the link at index v, given those of the extras and functions. */
  valueAt(v: number, vector: Float64Array): number {
    const at = this.#index, by = this.#coefficient, link = v - this.#firstLink | 0;
    const end = this.#start[link + 1 | 0];
    let k = this.#start[link], sum = 0;
    if ((end - k | 0) === 3) {
      return by[k] * vector[at[k]] + by[k + 1 | 0] * vector[at[k + 1 | 0]] +
        by[k + 2 | 0] * vector[at[k + 2 | 0]];
    }
    for (; k < end; k++) sum += by[k] * vector[at[k]];
    return sum;
  }

  /** Writes the value of every link. */
  complete(vector: Float64Array): void {
    const at = this.#index, by = this.#coefficient, alike = this.#alike, first = this.#firstLink;
    for (let v = first, k = 0, size = first + alike.length | 0; v < size;) {
      const end = v + alike[v - first | 0] | 0;
      if (end === v) {
        vector[v] = this.valueAt(v, vector);
        k = this.#start[++v - first | 0];
        continue;
      }
      const a = vector[at[k]], b = vector[at[k + 1 | 0]], c = vector[at[k + 2 | 0]];
      for (; v < end; v++, k = k + 3 | 0) {
        vector[v] = by[k] * a + by[k + 1 | 0] * b + by[k + 2 | 0] * c;
      }
    }
  }

  /** Adds `factor` times the coefficients of the link at index v to its parts' weights. */
  spread(v: number, factor: number, weight: Float64Array): void {
    const at = this.#index, by = this.#coefficient, link = v - this.#firstLink | 0;
    const end = this.#start[link + 1 | 0];
    let k = this.#start[link];
    if ((end - k | 0) === 3) {
      weight[at[k]] += factor * by[k];
      weight[at[k + 1 | 0]] += factor * by[k + 1 | 0];
      weight[at[k + 2 | 0]] += factor * by[k + 2 | 0];
      return;
    }
    for (; k < end; k++) weight[at[k]] += factor * by[k];
  }
}
