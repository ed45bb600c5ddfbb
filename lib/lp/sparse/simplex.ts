/** A revised simplex method for large sparse LPs, whose steps cost what they touch. */
import type { Task, WorkCounter } from "../../task.ts";
import type { Claim } from "../lp.ts";
import { Candidates } from "./candidates.ts";
import { DualSteps } from "./dual.ts";
import type { Triplets } from "./matrix.ts";
import { PrimalSteps } from "./primal.ts";
import { Sifting } from "./sifting.ts";
import {
  AT_LOWER,
  BASIC,
  FIXED,
  LEAST_PIVOT,
  PRIMAL_TOLERANCE,
  type Step,
  Tableau,
} from "./tableau.ts";

/** How often a solve may lose its accuracy or its feasibility before it counts as failed. */
const MOST_SETBACKS = 20;
/** The values are worked out afresh before they are believed, once this many steps have moved them. */
const TRUSTED_STEPS = 200;
/** Values that are worked out afresh may pass their bounds by this much, which rounding can explain. */
const DRIFT = 10 * PRIMAL_TOLERANCE;
/** A cold start follows once this many primal steps for each row have not reached an optimum. */
const DETOUR = 0.8;
/** What one of the tableau's operations counts as: most of them reach memory through an index. */
const INDIRECTION = 2;

/**
 * Dual steps, on shifted costs, reach a feasible point; primal steps on the true costs finish. So
 * any basis is a valid start after any change.
 */
export class SparseSimplex {
  /** Whether the next solve starts from the logicals. */
  isCold: boolean = true;
  /** Primal steps stop once a solve has taken this many, and it is then called optimal. */
  patience: number = Infinity;
  /** Whether the latest solve stopped so. Its point is feasible, and its multipliers are of no use. */
  isCutShort: boolean = false;
  readonly tableau: Tableau;
  readonly primal: PrimalSteps;
  readonly #dual: DualSteps;
  readonly #sifting: Sifting;
  readonly #counter: WorkCounter;
  #isFactored = false;
  #isListed = false;
  /** The steps since the values were worked out; ∞ if they are out of date. */
  #age = Infinity;
  #stepsLeft = 0;
  #primalSteps = 0;
  /** The primal steps of the latest solves that were cut short, one after another. */
  #detour = 0;

  constructor(n: number, m: number, counter: WorkCounter) {
    const tableau = this.tableau = new Tableau(n, m), candidates = new Candidates(n + m);
    this.primal = new PrimalSteps(tableau, candidates);
    this.#dual = new DualSteps(tableau, candidates);
    this.#sifting = new Sifting(tableau);
    this.#counter = counter;
  }

  /** Takes a matrix that ends with the identity, and keeps the basis. */
  setMatrix(entries: Triplets): void {
    this.tableau.columns.setColumns(entries);
    this.#isFactored = this.#isListed = false;
    this.#age = Infinity;
  }

  /** Takes the basis of one that has the same rows. `columnOf` maps its columns here, or to −1. */
  inherit(other: SparseSimplex, columnOf: (j: number) => number): void {
    if (other.isCold) return;
    const { tableau } = this, from = other.tableau, n = from.size - from.m;
    const own = (j: number): number => j < n ? columnOf(j) : j + tableau.size - from.size;
    tableau.state.fill(AT_LOWER);
    tableau.isActive.fill(this.#sifting.isWide ? 0 : 1);
    for (let j = 0; j < from.size; j++) {
      if (own(j) < 0) continue;
      tableau.state[own(j)] = from.state[j];
      if (from.isActive[j]) tableau.isActive[own(j)] = 1;
    }
    tableau.basic.set(from.basic.map(own));
    this.isCold = false;
  }

  /** Call it after changing the tableau's bounds. */
  boundsChanged(): void {
    this.#age = Infinity;
  }

  /** Fails after `mostSteps`, and a later solve goes on from there. */
  *solve(mostSteps: number = Infinity): Task<Claim> {
    const { tableau, primal } = this, sifting = this.#sifting;
    // After a great change of costs, dual steps from the logicals are far fewer than primal ones.
    if (!this.isCutShort) this.#detour = 0;
    else if ((this.#detour += this.#primalSteps) > DETOUR * tableau.m && !sifting.isWide) {
      [this.isCold, this.#detour] = [true, 0];
    }
    if (this.isCold) {
      tableau.reset();
      sifting.reset();
      this.#isFactored = this.#isListed = false;
    }
    if (!this.#isListed) tableau.listActive();
    else sifting.thin();
    this.#isListed = true;
    this.#primalSteps = 0;
    this.isCutShort = false;
    this.#stepsLeft = Math.min(mostSteps, 1000 + 10 * tableau.size + 20 * tableau.m);

    for (let setbacks = 0; setbacks < MOST_SETBACKS && this.#stepsLeft > 0;) {
      if (!(yield* this.#factor())) break;
      this.#price();
      if (this.isCold) this.#dual.chooseSides();
      this.isCold = false;
      if (this.#spend()) yield;

      if (!this.#isFeasible()) {
        const step = yield* this.#run(this.#dual);
        if (step === "blocked" && !sifting.admit(0)) return "infeasible";
        if (step === "unstable") setbacks++;
        if (step !== "done") continue;
        this.#price();
      }
      const step = yield* this.#optimize();
      if (primal.restoreBounds()) this.#age = Infinity;
      if (step === "blocked" && this.#isFeasible()) return "unbounded";
      if (step === "done" && this.#isFeasible()) return "optimal";
      setbacks++;
    }
    this.isCold = mostSteps === Infinity;
    this.#age = Infinity;
    return "failed";
  }

  /** Takes variable j out of the basis, in exchange for the largest entry of its row. */
  *evict(j: number): Task {
    const { tableau } = this, { row, state } = tableau;
    if (this.isCold || !(yield* this.#factor()) || state[j] !== BASIC) return;
    const place = tableau.place[j];
    tableau.solveRow(place);
    let entering = -1, largest = LEAST_PIVOT;
    for (const k of row.places.subarray(0, row.count)) {
      if (state[k] === BASIC || state[k] === FIXED || Math.abs(row.value[k]) <= largest) continue;
      [entering, largest] = [k, Math.abs(row.value[k])];
    }
    if (entering < 0) return;
    tableau.solveColumn(entering);
    tableau.exchange(entering, place, false);
    this.#isFactored = false;
    this.#age = Infinity;
  }

  /** False if the basis is too dense to factor. */
  *#factor(): Task<boolean> {
    if (this.#isFactored) return true;
    this.#age = Infinity;
    return this.#isFactored = (yield* this.tableau.refactor(this.#counter)) !== "blocked";
  }

  /** Primal steps, until no column gains under multipliers that have been worked out afresh. */
  *#optimize(): Task<Step> {
    for (;;) {
      const before = this.#stepsLeft, step = yield* this.#run(this.primal);
      if (step !== "done" || this.isCutShort) return step;
      const moved = before - this.#stepsLeft;
      if (moved > 0) this.tableau.solveDuals();
      if (!this.#sifting.admit(1) && moved <= TRUSTED_STEPS) return step;
      this.tableau.price();
      if (this.#spend()) yield;
    }
  }

  *#run(steps: PrimalSteps | DualSteps): Task<Step> {
    const { tableau } = this;
    steps.start();
    for (;;) {
      const step = this.#advance(steps);
      if (step === "unstable") this.#isFactored = false;
      if (step !== "moved") return step;
      yield;
      if (this.#stepsLeft <= 0) return "unstable";
      if (tableau.factor.isWorn() && (yield* tableau.refactor(this.#counter)) !== "done") {
        this.#isFactored = false;
        return "unstable";
      }
    }
  }

  /** Steps on until they end, or it is time to pause or to factor. */
  #advance(steps: PrimalSteps | DualSteps): Step {
    const { factor } = this.tableau;
    while (this.#stepsLeft > 0 && !factor.isWorn()) {
      const step = steps.step();
      if (step !== "moved") return step;
      this.#age++;
      this.#stepsLeft--;
      if (steps === this.primal && (this.isCutShort = ++this.#primalSteps >= this.patience)) {
        return "done";
      }
      if (this.#spend()) break;
    }
    return "moved";
  }

  #price(): void {
    this.tableau.solveDuals();
    this.tableau.price();
  }

  /** Values that only steps have moved are feasible, so they are checked when worked out afresh. */
  #isFeasible(): boolean {
    const { tableau } = this, { basic } = tableau;
    if (this.#age <= TRUSTED_STEPS) return true;
    tableau.solveValues();
    for (let k = 0; k < basic.length; k++) {
      if (!(tableau.violation(basic[k]) <= DRIFT)) return false;
    }
    this.#age = 0;
    return true;
  }

  #spend(): boolean {
    this.#counter.pivots++;
    const { factor } = this.tableau, work = factor.work;
    factor.work = 0;
    return this.#counter.spend(INDIRECTION * work);
  }
}
