import type { Pace, Task } from "../../task.ts";
import type { Combination } from "../combination.ts";
import type { Basis, Claim, Engine, Table } from "../table.ts";
import { Pivoting } from "./pivoting.ts";

/** How often the two phases may hand over to each other before the solve counts as failed. */
const MOST_ROUNDS = 8;
/** After a failure, tolerances are this much wider, in case rounding alone caused it. */
const LENIENCY = 100;
/** After this many steps, the values are worked out afresh before they are believed. */
const TRUSTED_STEPS = 30;

/**
 * A simplex method for small dense LPs that change a little between solves. A warm solve takes
 * microseconds where a call into HiGHS takes hundreds. It may fail or be wrong: that costs time,
 * never correctness, since its weights are checked like any other engine's.
 *
 * Dual steps, on costs shifted to make the start dual feasible, reach a feasible point; primal steps
 * on the true costs finish. So any basis is a valid start after any change.
 */
export class DenseSimplex implements Engine {
  readonly #lp: Pivoting;
  readonly #pace: Pace;
  /** Whether the basis is new, so that the columns' sides are still to be chosen. */
  #fresh = true;
  #lenient = false;
  #admissions = 0;

  constructor(table: Table, pace: Pace) {
    this.#lp = new Pivoting(table);
    this.#pace = pace;
  }

  *solve(): Task<Claim> {
    const lp = this.#lp;
    lp.leniency = this.#lenient ? LENIENCY : 1;
    this.#lenient = false;
    while (!lp.load()) yield;
    let stepsLeft = 200 + 10 * (lp.nonbasicCount + Math.min(lp.basics.length, 1000));
    for (let round = 0; round < MOST_ROUNDS && stepsLeft > 0; round++) {
      lp.price();
      if (this.#fresh || (lp.boxLike && round === 0)) lp.chooseSides();
      this.#fresh = false;
      lp.solveValues();

      const before = stepsLeft;
      let step = lp.startDual();
      while (step === "moved" && stepsLeft-- > 0) {
        step = lp.dualStep();
        if (this.#spend()) yield;
      }
      if (step === "blocked") return this.#finish("infeasible");
      if (step === "done") {
        if (stepsLeft < before) lp.price();
        const priced = stepsLeft;
        step = lp.startPrimal();
        while (step === "moved" && stepsLeft-- > 0) {
          step = lp.primalStep();
          if (this.#spend()) yield;
        }
        if (step === "blocked") return this.#finish("unbounded");
        if (step === "done" && before - stepsLeft <= TRUSTED_STEPS) {
          if (stepsLeft < priced) lp.price();
          return this.#finish("optimal");
        }
      }
      if (step === "unstable") lp.refactor();
    }
    return "failed";
  }

  admit(prices: Combination, claim: Claim): boolean {
    const { table, set } = this.#lp;
    const [negligible, goal] = claim === "optimal"
      ? [this.#lp.dualTolerance, -1]
      : [0, this.#lp.blocked];
    const more = set.count < table.region.n && this.#admissions++ < 100 + table.region.n &&
      this.#lp.admit(prices, negligible, goal);
    if (!more) this.#admissions = 0;
    return more;
  }

  recover(attempt: number): boolean {
    this.#lenient = attempt < 2;
    this.restore(attempt === 0 ? this.save() : []);
    return attempt < 2;
  }

  save(): Basis {
    return this.#lp.save();
  }

  restore(basis: Basis): void {
    this.#lp.restore(basis);
    this.#fresh = true;
  }

  #spend(): boolean {
    const lp = this.#lp;
    const work = lp.basis.work + 6 * lp.size + 100;
    lp.basis.work = 0;
    return this.#pace.spend(work);
  }

  #finish(claim: Claim): Claim {
    this.#lp.publish();
    if (claim === "unbounded") this.#lp.publishRay();
    return claim;
  }
}
