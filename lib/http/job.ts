import type { Iteration, Solver } from "../../mod.ts";
import type { Budget, Lease } from "./budget.ts";
import { thinner } from "./progress.ts";
import type { Message, SentResult, Switches } from "./protocol.ts";
import { busy } from "./refusal.ts";

/** How long after its time limit a solve whose client has stopped reading is ended for it. */
const GRACE_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface JobOptions extends Switches {
  timeLimitMs: number;
  /** Fires when the client leaves. */
  signal: AbortSignal;
}

/** One request's solve. It holds a place until it ends, its client leaves or its time is up. */
export class Job {
  readonly #solver: Solver;
  readonly #options: JobOptions;
  readonly #place: Lease;
  readonly #timer: ReturnType<typeof setTimeout>;
  readonly #thin: ReturnType<typeof thinner>;
  readonly #steps: AsyncIterator<Iteration>;
  #late = false;

  constructor(solver: Solver, options: JobOptions, places: Budget) {
    const lifeMs = Math.min(options.timeLimitMs + GRACE_MS, LONGEST_TIMER_MS);
    this.#place = places.lease(lifeMs);
    if (!this.#place.take(1)) throw busy();
    this.#solver = solver;
    this.#steps = solver[Symbol.asyncIterator]();
    this.#options = options;
    this.#thin = thinner(options);
    this.#timer = setTimeout(() => {
      this.#late = true;
      this.stop();
    }, lifeMs);
    options.signal.addEventListener("abort", this.stop);
  }

  /** Ends the solve now, and frees its place. */
  readonly stop = async (): Promise<void> => {
    clearTimeout(this.#timer);
    this.#options.signal.removeEventListener("abort", this.stop);
    await this.#solver[Symbol.asyncDispose]();
    this.#place.release();
  };

  /** Solves as far as the next message. The job ends with its result, or with an error. */
  async next(): Promise<Message> {
    try {
      while (!this.#options.signal.aborted) {
        const { done, value } = await this.#steps.next();
        if (done) break;
        const data = this.#thin(value);
        if (data) return { event: "iteration", data };
      }
    } catch (error) {
      await this.stop();
      throw error;
    }
    await this.stop();
    const data: SentResult = { ...await this.#solver };
    if (this.#late && data.status === "interrupted") data.status = "time_limit";
    if (this.#options.checkpoint) data.checkpoint = this.#solver.checkpoint();
    return { event: "result", data };
  }
}
