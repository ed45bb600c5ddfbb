import type { Task, WorkCounter } from "../../task.ts";
import type { Combination } from "../combination.ts";
import type { Basis, Claim, Engine, Lp } from "../lp.ts";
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
  readonly #tableau: Pivoting;
  readonly #counter: WorkCounter;
  /** Whether the basis is new, so that the columns' sides are still to be chosen. */
  #fresh = true;
  #lenient = false;
  #admissions = 0;

  constructor(lp: Lp, counter: WorkCounter) {
    this.#tableau = new Pivoting(lp);
    this.#counter = counter;
  }

  /** How many rows the basis holds. */
  get order(): number {
    return this.#tableau.basis.order;
  }

  *solve(): Task<Claim> {
    const tableau = this.#tableau;
    tableau.leniency = this.#lenient ? LENIENCY : 1;
    this.#lenient = false;
    while (!tableau.load()) yield;
    let stepsLeft = 200 + 10 * (tableau.nonbasicCount + Math.min(tableau.basics.length, 1000));
    for (let round = 0; round < MOST_ROUNDS && stepsLeft > 0; round++) {
      tableau.price();
      if (this.#fresh || (tableau.boxLike && round === 0)) tableau.chooseSides();
      this.#fresh = false;
      tableau.solveValues();

      const before = stepsLeft;
      let step = tableau.startDual();
      while (step === "moved" && stepsLeft-- > 0) {
        step = tableau.dualStep();
        if (this.#spend()) yield;
      }
      if (step === "blocked") return this.#finish("infeasible");
      if (step === "done") {
        if (stepsLeft < before) tableau.price();
        const priced = stepsLeft;
        step = tableau.startPrimal();
        while (step === "moved" && stepsLeft-- > 0) {
          step = tableau.primalStep();
          if (this.#spend()) yield;
        }
        if (step === "blocked") return this.#finish("unbounded");
        if (step === "done" && before - stepsLeft <= TRUSTED_STEPS) {
          if (stepsLeft < priced) tableau.price();
          return this.#finish("optimal");
        }
      }
      if (step === "unstable") tableau.refactor();
    }
    return "failed";
  }

  admit(prices: Combination, claim: Claim): boolean {
    const { lp, set } = this.#tableau;
    const [negligible, goal] = claim === "optimal"
      ? [this.#tableau.dualTolerance, -1]
      : [0, this.#tableau.blocked];
    const more = set.count < lp.region.n && this.#admissions++ < 100 + lp.region.n &&
      this.#tableau.admit(prices, negligible, goal);
    if (!more) this.#admissions = 0;
    return more;
  }

  recover(attempt: number): boolean {
    this.#lenient = attempt < 2;
    this.restore(attempt === 0 ? this.save() : []);
    return attempt < 2;
  }

  save(): Basis {
    return this.#tableau.save();
  }

  restore(basis: Basis): void {
    this.#tableau.restore(basis);
    this.#fresh = true;
  }

  #spend(): boolean {
    this.#counter.pivots++;
    const tableau = this.#tableau;
    const work = tableau.basis.work + 6 * tableau.size + 100;
    tableau.basis.work = 0;
    return this.#counter.spend(work);
  }

  #finish(claim: Claim): Claim {
    this.#tableau.publish();
    if (claim === "unbounded") this.#tableau.publishRay();
    return claim;
  }
}
