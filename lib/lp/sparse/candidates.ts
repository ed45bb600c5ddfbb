/** Pricing for both kinds of step: which variables are infeasible, and their weights. */

/** A choice looks at no fewer candidates than this. */
const LEAST_WINDOW = 24;

export class Candidates {
  /** Each variable's infeasibility; 0 for one that has none. */
  readonly #excess: Float64Array;
  /** Estimates of each edge's squared length. */
  readonly weight: Float64Array;
  /** Devex's reference framework: the variables on which primal steps measure an edge. */
  readonly isReference: Uint8Array;
  /** Holds every infeasible variable, and some that no longer are. */
  readonly #list: Int32Array;
  readonly #isListed: Uint8Array;
  #count = 0;
  #cursor = 0;

  constructor(size: number) {
    this.#excess = new Float64Array(size);
    this.weight = new Float64Array(size);
    this.isReference = new Uint8Array(size);
    this.#list = new Int32Array(size);
    this.#isListed = new Uint8Array(size);
  }

  clear(): void {
    for (let s = 0; s < this.#count; s++) this.#isListed[this.#list[s]] = 0;
    this.#count = this.#cursor = 0;
  }

  /** Notes variable j's infeasibility, which counts if it is above the tolerance. */
  set(j: number, excess: number, tolerance: number): void {
    if (!(excess > tolerance)) {
      this.#excess[j] = 0;
      return;
    }
    this.#excess[j] = excess;
    if (this.#isListed[j]) return;
    this.#isListed[j] = 1;
    this.#list[this.#count++] = j;
  }

  /**
   * The steepest of the next `window` candidates, or −1 if there is none at all. Where steps are
   * cheap, looking at every candidate would cost far more than the step.
   */
  choose(window: number): number {
    const list = this.#list, excess = this.#excess, { weight } = this;
    let best = -1, steepest = -1, count = this.#count, at = this.#cursor;
    for (let seen = 0; seen < count && seen < LEAST_WINDOW + window;) {
      if (at >= count) at = 0;
      const j = list[at], square = excess[j] * excess[j];
      if (square === 0) {
        this.#isListed[j] = 0;
        list[at] = list[--count];
        continue;
      }
      if (square > steepest * weight[j] || best < 0) {
        best = j;
        steepest = square / weight[j];
      }
      at++;
      seen++;
    }
    this.#count = count;
    this.#cursor = at;
    return best;
  }
}
