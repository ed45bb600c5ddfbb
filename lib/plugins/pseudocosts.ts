/** What splits have gained in the past, as a guide to the next one. */

/** For each coordinate, the mean gain of its splits for each unit that was predicted of them. */
export class Pseudocosts {
  readonly #sums = new Map<number, { gain: number; count: number }>();
  readonly #all = { gain: 0, count: 0 };

  record(index: number, gain: number, predicted: number): void {
    const rate = gain / predicted;
    if (!Number.isFinite(rate)) return;
    if (!this.#sums.has(index)) this.#sums.set(index, { gain: 0, count: 0 });
    for (const sum of [this.#sums.get(index)!, this.#all]) {
      sum.gain += rate;
      sum.count++;
    }
  }

  /** The mean, with that of all coordinates as one more observation, so that no luck is final. */
  rate(index: number): number {
    const { gain, count } = this.#sums.get(index) ?? { gain: 0, count: 0 };
    return (gain + (this.#all.gain + 1) / (this.#all.count + 1)) / (count + 1);
  }
}
