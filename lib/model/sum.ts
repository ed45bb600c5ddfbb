/** What rounding took from `sum`, the computed a + b. Exact (Knuth's two-sum). */
export function sumError(a: number, b: number, sum: number): number {
  const part = sum - a;
  return (a - (sum - part)) + (b - part);
}

/** What rounding took from `product`, the computed a · b. Exact (Dekker's two-product). */
export function productError(a: number, b: number, product: number): number {
  const aHigh = highHalf(a), bHigh = highHalf(b);
  const aLow = a - aHigh, bLow = b - bHigh;
  return aLow * bLow - (product - aHigh * bHigh - aLow * bHigh - aHigh * bLow);
}

function highHalf(value: number): number {
  const spread = value * (2 ** 27 + 1);
  return spread - (spread - value);
}

/** A sum whose rounding does not grow with the number of terms. */
export class Sum {
  /** The sum of the terms' magnitudes. The total is within EPSILON times this of exact. */
  size: number = 0;
  #sum = 0;
  #error = 0;

  add(term: number): void {
    const sum = this.#sum + term;
    this.#error += sumError(this.#sum, term, sum);
    this.#sum = sum;
    this.size += Math.abs(term);
  }

  /** Adds a · b, with what rounding takes from it. */
  addProduct(a: number, b: number): void {
    this.add(a * b);
    this.#error += productError(a, b, a * b);
  }

  get total(): number {
    return Number.isFinite(this.#sum) ? this.#sum + this.#error : this.#sum;
  }
}
