import type { Iteration, SolveOptions, SolveProgress, Solver } from "../../mod.ts";
import type { Lease } from "./budget.ts";
import { thinner } from "./progress.ts";
import {
  KEEP_ALIVE,
  type Message,
  type Piece,
  type SentResult,
  type Switches,
} from "./protocol.ts";

/** How long after its time limit a solve whose client has stopped reading is ended for it. */
const GRACE_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** A keep-alive follows this much silence. */
const SILENCE_MS = 500;

export interface JobOptions extends Switches {
  timeLimitMs: number;
  /** Fires when the client leaves. */
  signal: AbortSignal;
  /** Takes the solve's share of the server for at most this long, or throws. */
  admit(durationMs: number): Pick<Lease, "release">;
}

/** One request's solve. It holds a place until it ends, its client leaves or its time is up. */
export class Job {
  /** How long the solve had run when it last reported. */
  elapsedMs: number = 0;
  readonly #solver: Solver;
  readonly #options: JobOptions;
  readonly #place: Pick<Lease, "release">;
  readonly #timer: ReturnType<typeof setTimeout>;
  readonly #thin: ReturnType<typeof thinner>;
  readonly #steps: AsyncIterator<Iteration>;
  #late = false;
  #sentMs = 0;
  /** The way to the next iteration or the result, which may outlast many calls of `next`. */
  #solving?: Promise<Message>;
  /** The progress or keep-alives that have not been taken, and who waits for one. */
  readonly #signs: Piece[] = [];
  #wake?: (nothing: undefined) => void;

  constructor(solve: (onProgress: SolveOptions["onProgress"]) => Solver, options: JobOptions) {
    const solver = solve((progress) => this.#hear(progress));
    const lifeMs = Math.min(options.timeLimitMs + GRACE_MS, LONGEST_TIMER_MS);
    this.#place = options.admit(lifeMs);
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

  /** Solves until there is something to send. The job ends with its result, or with an error. */
  async next(): Promise<Piece> {
    const woken = new Promise<undefined>((resolve) => this.#wake = resolve);
    const message = this.#signs.length > 0
      ? undefined
      : await Promise.race([woken, this.#solving ??= this.#solve()]);
    if (!message) return this.#signs.shift()!;
    this.#solving = undefined;
    this.#sentMs = this.elapsedMs;
    return message;
  }

  /** The solver's reports time the keep-alives, since its clock moves even where the platform's does not. */
  #hear(data: SolveProgress): void {
    this.elapsedMs = data.elapsedMs;
    const { progress } = this.#options;
    if (!progress && data.elapsedMs - this.#sentMs < SILENCE_MS) return;
    this.#sentMs = data.elapsedMs;
    this.#signs.push(progress ? { event: "progress", data } : KEEP_ALIVE);
    this.#wake?.(undefined);
  }

  async #solve(): Promise<Message> {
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
