/** How much work a search is likely to need, from how its bound has risen. */

/** A bound is noted each time that the work has grown by this factor. */
const SPACING = 1.1;
/** No contestant gets less than this share of the favourite's work, so that a late bloomer is seen. */
const LEAST_SHARE = 1 / 16;
/** A forecast reaches no more than this many doublings ahead. */
const MOST_DOUBLINGS = 8;

export class Forecast {
  work: number = 0;
  #bound = -Infinity;
  readonly #history: { work: number; bound: number }[] = [];

  note(work: number, bound: number): void {
    this.work += work;
    this.#bound = bound;
    if (this.work > SPACING * (this.#history.at(-1)?.work ?? 0)) {
      this.#history.push({ work: this.work, bound });
    }
  }

  /** The work in all, if each doubling of it closes as much of the gap to `goal` as the last two did. */
  total(goal: number): number {
    const earlier = this.#history.findLast(({ work }) => 4 * work <= this.work) ?? this.#history[0];
    const doublings = 2 * (goal - this.#bound) / (this.#bound - (earlier?.bound ?? NaN));
    return this.work * 2 ** (doublings >= 0 ? Math.min(doublings, MOST_DOUBLINGS) : MOST_DOUBLINGS);
  }
}

/** The share of the work that each should have: 1 for the favourite. */
export function sharesOf(forecasts: readonly Forecast[], goal: number): number[] {
  const totals = forecasts.map((forecast) => forecast.total(goal) + 1);
  const least = Math.min(...totals);
  return totals.map((total) => Math.max(least / total, LEAST_SHARE));
}
