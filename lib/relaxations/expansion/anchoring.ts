/** Each loss multiplies the wait between two tries by this, and each win divides it by the square. */
const BACK_OFF = 1.5;
/** In boxes. The shortest is below 1, so that a few losses after many wins cost no try. */
const SHORTEST_WAIT = 0.2, LONGEST_WAIT = 32;

/**
 * Decides which boxes are also expanded about their nearest point to the incumbent. Where the
 * objective is about convex, a box's least value lies near there, and a quadratic that touches it
 * there is all but exact. Elsewhere the centre is better, being nearer to the far corners.
 */
export class Anchoring {
  #wait = 1;
  #waited = 0;

  /** Counts a box, and says whether to try it. */
  isDue(): boolean {
    if (++this.#waited < this.#wait) return false;
    this.#waited = 0;
    return true;
  }

  /** Notes whether a try gave a higher bound than the centre. */
  record(won: boolean): void {
    const wait = won ? this.#wait / BACK_OFF ** 2 : this.#wait * BACK_OFF;
    this.#wait = Math.min(Math.max(wait, SHORTEST_WAIT), LONGEST_WAIT);
  }
}
