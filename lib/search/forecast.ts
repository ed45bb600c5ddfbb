/** How a search's bound has risen with its work, and what share of the work it gets for that. */

/** A bound is noted each time that the work has grown by this factor. */
const SPACING = 1.1;
/**
 * A rival gets this share of the work that the favourite is expected to need, and gets it early. So
 * it costs little where the favourite is about to finish, and is soon tried where that has stalled.
 */
const RIVAL_SHARE = 1 / 24;
/**
 * One search outclasses another if its gap is this many times smaller for the same work. A smaller
 * lead says little, since a search that shrinks its boxes often ends all at once.
 */
const CLEAR_LEAD = 2;
/** Each doubling of a root's work beyond this counts as one more to come. */
const LONG_ROOT = 1e8;
/** A search whose bound has no history yet is taken to need this many doublings of its work. */
const UNKNOWN_DOUBLINGS = 1;

export class Forecast {
  work: number = 0;
  #bound = -Infinity;
  readonly #history: { work: number; bound: number }[] = [];

  constructor(readonly isReserve: boolean = false) {}

  /** `bound` is −∞ until the root is done. */
  note(work: number, bound: number): void {
    this.work += work;
    this.#bound = bound;
    const isDue = bound > -Infinity && this.work > SPACING * (this.#history.at(-1)?.work ?? 0);
    if (isDue) this.#history.push({ work: this.work, bound });
  }

  /** How often the work must double, if each doubling closes as much of the gap as the last did. */
  doublingsTo(goal: number): number {
    const earlier = this.#history.findLast(({ work }) => 2 * work <= this.work);
    if (!earlier) {
      return this.#history.length > 0
        ? UNKNOWN_DOUBLINGS
        : Math.max(Math.log2(this.work / LONG_ROOT), UNKNOWN_DOUBLINGS);
    }
    const doublings = Math.log2(this.work / earlier.work) * (goal - this.#bound) /
      (this.#bound - earlier.bound);
    return doublings >= 0 ? doublings : Infinity;
  }

  /** Whether it has a clear lead over `other`, for as much work as both have had. */
  outclasses(other: Forecast, goal: number): boolean {
    const work = Math.min(this.work, other.work);
    const [own, theirs] = [this, other].map((one) => goal - one.#boundAt(work));
    // A root that is not done yet may still end the search.
    return theirs < Infinity && CLEAR_LEAD * own < theirs;
  }

  #boundAt(work: number): number {
    if (work >= this.work) return this.#bound;
    return (this.#history.findLast((note) => note.work <= work) ?? this.#history[0])?.bound ??
      -Infinity;
  }
}

/** The share of the work that each should have: 1 for the favourite, the first that none outclasses. */
export function sharesOf(forecasts: readonly Forecast[], goal: number): number[] {
  if (forecasts.length === 0) return [];
  const isOutclassed = forecasts.map((one) =>
    forecasts.some((other) => other.outclasses(one, goal))
  );
  const favourite = forecasts[Math.max(isOutclassed.indexOf(false), 0)];
  const trial = Math.min(RIVAL_SHARE * 2 ** favourite.doublingsTo(goal), 0.99);
  return forecasts.map((one, k) =>
    one === favourite ? 1 : isOutclassed[k] || one.isReserve ? RIVAL_SHARE : trial
  );
}
