/** However many dense rows an LP has, few are often tight at once. The dense simplex then wins by far. */
import type { Task, WorkCounter } from "../../task.ts";
import type { Basis, Claim, Lp } from "../lp.ts";
import { DenseSimplex } from "./simplex.ts";

/** The dense simplex, until its basis outgrows `mostOrder`. From then on it leaves every solve to the next engine. */
export class TentativeSimplex extends DenseSimplex {
  readonly #mostOrder: number;
  #isOutgrown = false;

  constructor(lp: Lp, counter: WorkCounter, mostOrder: number) {
    super(lp, counter);
    this.#mostOrder = mostOrder;
  }

  override *solve(): Task<Claim> {
    for (const steps = super.solve(); !this.#isOutgrown;) {
      const { done, value } = steps.next();
      if (done) return value;
      yield value;
      this.#isOutgrown = this.order > this.#mostOrder;
    }
    return "failed";
  }

  override recover(attempt: number): boolean {
    return !this.#isOutgrown && super.recover(attempt);
  }

  override save(): Basis {
    return this.#isOutgrown ? [] : super.save();
  }
}
