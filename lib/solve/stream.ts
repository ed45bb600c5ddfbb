import type { Iteration, SolveResult } from "../search/results.ts";
import type { Solving } from "./types.ts";

/** The work behind a {@link Stream}. Calls of `advance` never overlap. */
export interface Source {
  /** Runs to the next iteration or to the end. With `quiet`, no one reads the iterations. */
  advance(quiet: boolean): Promise<Iteration | SolveResult>;
  /** Asks for an early end, at any moment: `advance` soon gives the solution. */
  interrupt(): void;
}

/** Makes a source both iterable and awaitable. Local, remote and parallel solves share it. */
export class Stream implements Solving {
  readonly [Symbol.toStringTag]: string = "Solver";
  readonly #source: Source;
  readonly #result: Promise<SolveResult>;
  #resolve!: (solution: SolveResult) => void;
  #reject!: (error: unknown) => void;
  #reader?: "loop" | "await";
  #ended = false;
  /** The latest call of `advance`, for the next one to wait on; undefined while none runs. */
  #running?: Promise<unknown>;

  constructor(source: Source) {
    this.#source = source;
    this.#result = new Promise((resolve, reject) => {
      [this.#resolve, this.#reject] = [resolve, reject];
    });
    // A loop hears of a failure from its iterator, and need not await the result as well.
    this.#result.catch(() => {});
  }

  [Symbol.asyncIterator](): AsyncIterator<Iteration, undefined> {
    if (this.#reader) {
      const state = this.#reader === "loop" ? "iterated" : "awaited";
      throw new TypeError(`This solver is already ${state}. Call solve() again for another loop.`);
    }
    this.#reader = "loop";
    return {
      next: () => this.#pull(false),
      return: async () => {
        await this[Symbol.asyncDispose]();
        return { done: true, value: undefined };
      },
    };
  }

  then<Fulfilled = SolveResult, Rejected = never>(
    onFulfilled?: ((solution: SolveResult) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    // Deferred, so that a loop which starts in the same turn gets every step.
    queueMicrotask(() => {
      if (this.#reader) return;
      this.#reader = "await";
      this.#drain();
    });
    return this.#result.then(onFulfilled, onRejected);
  }

  catch<Rejected = never>(
    onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<SolveResult | Rejected> {
    return this.then(undefined, onRejected);
  }

  finally(onFinally?: (() => void) | null): Promise<SolveResult> {
    return this.then().finally(onFinally);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (this.#ended) return;
    this.#source.interrupt();
    await this.#drain();
  }

  /** Runs to the end. A failure reaches the caller through the result. */
  async #drain(): Promise<void> {
    while (!this.#ended) await this.#pull(true).catch(() => {});
  }

  #pull(quiet: boolean): Promise<IteratorResult<Iteration, undefined>> {
    if (this.#running) {
      const again = (): Promise<IteratorResult<Iteration, undefined>> => this.#pull(quiet);
      return this.#running.then(again, again);
    }
    if (this.#ended) return Promise.resolve({ done: true, value: undefined });
    return this.#running = this.#source.advance(quiet).then(this.#deliver, this.#fail);
  }

  readonly #deliver = (step: Iteration | SolveResult): IteratorResult<Iteration, undefined> => {
    this.#running = undefined;
    if (!("status" in step)) return { done: false, value: step };
    this.#ended = true;
    this.#resolve(step);
    return { done: true, value: undefined };
  };

  readonly #fail = (error: unknown): never => {
    this.#running = undefined;
    this.#ended = true;
    this.#reject(error);
    throw error;
  };
}
