/** Which solves may start: a place each, and their estimated memory within the handler's budget. */
import { RatioError } from "../../mod.ts";
import type { Model } from "../internal.ts";
import { Budget, type Lease } from "./budget.ts";
import { estimateMemory } from "./estimate.ts";
import type { Caps } from "./policy.ts";
import { busy } from "./refusal.ts";

const BYTES_PER_MB = 2 ** 20;
/** What HiGHS takes beside its models, with the slack that its memory grows by. */
const EMPTY_HIGHS_MB = 17;

/** Half of the budget is HiGHS's alone, since any solve may fall back on it and it never shrinks. */
export class Admission {
  /** The hard cap on HiGHS's memory, for where the estimate is wrong. */
  readonly wasmLimitMb: number;
  readonly #budgetMb: number;
  readonly #places: Budget;
  readonly #heap: Budget;
  readonly #wasm: Budget;

  constructor({ maxConcurrent, memoryBudgetMb }: Caps) {
    this.#budgetMb = memoryBudgetMb;
    this.wasmLimitMb = memoryBudgetMb / 2;
    this.#places = new Budget(maxConcurrent);
    this.#heap = new Budget(memoryBudgetMb / 2);
    this.#wasm = new Budget(Math.max(this.wasmLimitMb - EMPTY_HIGHS_MB, 0));
  }

  /** Throws for a problem that can never fit, and for one that does not fit now. */
  admit(model: Model, durationMs: number): Pick<Lease, "release"> {
    const { heap, wasm } = estimateMemory(model);
    const [heapMb, wasmMb] = [heap / BYTES_PER_MB, wasm / BYTES_PER_MB];
    const neededMb = 2 * Math.max(heapMb, wasmMb && wasmMb + EMPTY_HIGHS_MB);
    if (neededMb > this.#budgetMb) {
      const message = `problem: needs a memory budget of about ${Math.ceil(neededMb)} MB, more ` +
        `than this server's limit of ${this.#budgetMb} MB (memoryBudgetMb). ` +
        "Reduce the problem, or solve it locally.";
      throw new RatioError("too_large", message, { path: "problem" });
    }
    const leases = [this.#places, this.#heap, this.#wasm].map((one) => one.lease(durationMs));
    const release = (): void => leases.forEach((lease) => lease.release());
    if ([1, heapMb, wasmMb].every((amount, k) => leases[k].take(amount))) return { release };
    release();
    throw busy();
  }
}
