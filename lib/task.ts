/**
 * Long computations are generators that yield now and then. Whoever runs one checks its limits and
 * lets the event loop turn at those points, so the mathematics needs no clock and no `await`.
 */

/** A computation that yields to offer a pause, or yields a promise that it must wait for. */
export type Task<Result = void> = Generator<Promise<unknown> | undefined, Result, void>;

/** Arithmetic operations between two pauses: about a third of a millisecond. */
const WORK_PER_PAUSE = 200_000;

/** Counts work, so that pauses come at the same places in every run. */
export class WorkCounter {
  /** Roughly how many arithmetic operations have been done. */
  work: number = 0;
  /** The LPs solved, and their simplex steps. */
  lps: number = 0;
  pivots: number = 0;
  #nextPause: number = WORK_PER_PAUSE;

  /** Adds to the count, and says whether it is time to yield. */
  spend(operations: number): boolean {
    this.work += operations;
    if (this.work < this.#nextPause) return false;
    this.#nextPause = this.work + WORK_PER_PAUSE;
    return true;
  }
}
