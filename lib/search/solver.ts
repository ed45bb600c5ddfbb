/** Drives a search: its limits, its pauses and its end. */
import { newContext, release } from "../lp/engines.ts";
import type { Context } from "../lp/table.ts";
import type { Model } from "../model/model.ts";
import { Verdict } from "../prepare/prepared.ts";
import { readCheckpoint, writeCheckpoint } from "./checkpoint.ts";
import { Clock } from "./clock.ts";
import { Ledger } from "./ledger.ts";
import { readOptions, type Settings } from "./options.ts";
import type { Division } from "./search.ts";
import { start } from "./start.ts";
import { type Source, Stream } from "./stream.ts";
import type { Checkpoint, Iteration, Solution, Solver, Status } from "./types.ts";

/** Yields a pause, a promise to wait for, or an iteration. */
type Steps = Generator<Promise<unknown> | Division | undefined, Status, void>;

const BYTES_PER_MB = 2 ** 20;

/** Frees the Wasm memory of a solver that is dropped before its end. */
const dropped = new FinalizationRegistry(release);

/** `engines` replaces the LP engines, whose word is never taken on trust. */
export function createSolver(model: Model, options: unknown, engines?: Context["engines"]): Solver {
  const settings = readOptions(options, model.n);
  const ledger = openLedger(model, settings);
  return new LocalSolver(ledger, new Run(ledger, settings, newContext(engines)));
}

/** The ledger that a solve with these settings begins from. With `lending`, it can lend boxes. */
export function openLedger(model: Model, settings: Settings, lending: boolean = false): Ledger {
  const ranked = lending || settings.plugins.some((plugin) => plugin.priority);
  const ledger = new Ledger(model, settings, ranked);
  ledger.relaxation = settings.relaxation;
  if (settings.resume !== undefined) readCheckpoint(settings.resume, ledger);
  if (settings.start) ledger.incumbent.consider(settings.start);
  return ledger;
}

class LocalSolver extends Stream implements Solver {
  readonly #ledger: Ledger;

  constructor(ledger: Ledger, run: Run) {
    super(run);
    this.#ledger = ledger;
  }

  checkpoint(): Checkpoint {
    return writeCheckpoint(this.#ledger);
  }
}

/** The search on this thread. Between two iterations, the ledger's open boxes may be exchanged. */
export class Run implements Source {
  readonly #ledger: Ledger;
  readonly #settings: Settings;
  readonly #context: Context;
  readonly #clock: Clock;
  #steps?: Steps;
  #interrupted = false;
  #reported: number;

  constructor(ledger: Ledger, settings: Settings, context: Context, clock: Clock = new Clock()) {
    this.#ledger = ledger;
    this.#settings = settings;
    this.#context = context;
    this.#clock = clock;
    this.#reported = ledger.incumbent.value;
    dropped.register(this, context.resources);
  }

  interrupt(): void {
    this.#interrupted = true;
  }

  async advance(quiet: boolean): Promise<Iteration | Solution> {
    const clock = this.#clock, { pace } = this.#context, { signal, timeLimitMs } = this.#settings;
    const steps = this.#steps ??= this.#search();
    try {
      while (!this.#interrupted && !signal?.aborted) {
        if (clock.read() >= timeLimitMs && !this.#ledger.verdict) return this.#end("time_limit");
        if (clock.isTurnDue(pace.work)) {
          await clock.turn(pace.work);
          continue;
        }
        const { done, value } = steps.next();
        if (done) return this.#end(value);
        if (value instanceof Promise) await value;
        else if (value && !quiet) return this.#iteration(value);
      }
      return this.#end("interrupted");
    } catch (error) {
      if (error instanceof Verdict) return this.#end(error.status);
      this.#release();
      throw error;
    }
  }

  *#search(): Steps {
    const ledger = this.#ledger, context = this.#context;
    const { plugins, maxIterations, memoryLimitMb } = this.#settings;
    const last = ledger.iterations + maxIterations;
    ledger.reopen();
    if (ledger.verdict) return ledger.verdict;

    const { search, relaxation } = yield* start(ledger, { context, clock: this.#clock, plugins });
    while (!ledger.verdict) {
      if (ledger.iterations >= last) return "iteration_limit";
      if (ledger.frontier.bytes > memoryLimitMb * BYTES_PER_MB) return "memory_limit";
      const division = yield* search.step();
      context.pace.spend(2000);
      if (division) yield division;
    }
    return relaxation.unbounded ? "unbounded" : ledger.verdict;
  }

  #iteration({ node, split }: Division): Iteration {
    const ledger = this.#ledger;
    const { value, bound, gap, x, elapsedMs } = ledger.progress(this.#clock.read());
    const improved = ledger.incumbent.value < this.#reported;
    this.#reported = ledger.incumbent.value;
    const iteration = ledger.iterations, open = ledger.frontier.size;
    return { iteration, value, bound, gap, x, improved, open, elapsedMs, node, split };
  }

  #end(status: Status): Solution {
    this.#release();
    return this.#ledger.solution(status, this.#clock.read());
  }

  #release(): void {
    this.#steps = undefined;
    release(this.#context.resources);
  }
}
