/** Spreads one search over workers, whatever carries the messages. */
import { RatioError } from "../errors.ts";
import { modelToJSON } from "../model/model.ts";
import type { Clock } from "../search/clock.ts";
import type { Ledger } from "../search/ledger.ts";
import type { Source } from "../search/stream.ts";
import type { Iteration, Solution, Status } from "../search/types.ts";
import { Loans } from "./loans.ts";
import type { SpreadSettings } from "./options.ts";
import { type Brief, errorOf, type Report, type Slice } from "./slice.ts";

/** Where a crew's news goes, at any moment and in any order. */
export interface Inbox {
  report(report: Report): void;
  /** The crew has grown or shrunk. */
  wake(): void;
  /** Ends the solve as `"interrupted"`. Resolves once the crew has been let go. */
  dismiss(): Promise<void>;
  /** The crew cannot go on. */
  fail(error: unknown): void;
}

/** The workers of one solve, and the way to them. */
export interface Crew {
  /** How many workers are ready. */
  readonly size: number;
  start(brief: Brief, inbox: Inbox): void;
  send(slice: Slice): void;
  /** Gives up the slices in flight, and frees everything. Never fails. */
  close(): Promise<void>;
}

/** One slice is searched while the next waits, so that no worker waits for the coordinator. */
const SLICES_PER_WORKER = 2;
const BYTES_PER_MB = 2 ** 20;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export class Coordinator implements Source {
  readonly #ledger: Ledger;
  readonly #settings: SpreadSettings;
  readonly #clock: Clock;
  readonly #crew: Crew;
  readonly #loans: Loans;
  readonly #lastIteration: number;
  readonly #reports: Report[] = [];
  #started = false;
  #closing?: Promise<void>;
  #interrupted = false;
  #failure?: { error: unknown };
  #status?: Status;
  #wake?: () => void;

  /** The ledger must be one that can lend. */
  constructor(ledger: Ledger, settings: SpreadSettings, clock: Clock, crew: Crew) {
    this.#ledger = ledger;
    this.#settings = settings;
    this.#clock = clock;
    this.#crew = crew;
    this.#loans = new Loans(ledger);
    this.#lastIteration = ledger.iterations + settings.maxIterations;
  }

  /** Whether `advance` would get to work, or fail, without waiting for the crew. */
  get isReady(): boolean {
    return this.#started && (this.#crew.size > 0 || this.#failure !== undefined);
  }

  /** Calls in the crew, unless that has been done. */
  start(): void {
    if (this.#started || this.#closing) return;
    this.#started = true;
    const { absoluteGap, relativeGap, start, signal } = this.#settings;
    const { model, relaxation } = this.#ledger;
    const options = { absoluteGap, relativeGap, relaxation, start: start && Array.from(start) };
    signal?.addEventListener("abort", this.interrupt);
    this.#crew.start({ problem: modelToJSON(model), options }, {
      report: (report) => {
        this.#reports.push(report);
        this.#wake?.();
      },
      wake: () => this.#wake?.(),
      dismiss: () => {
        this.interrupt();
        return this.close();
      },
      fail: (error) => {
        this.#failure ??= { error };
        this.#wake?.();
      },
    });
  }

  readonly interrupt = (): void => {
    this.#interrupted = true;
    this.#wake?.();
    this.close();
  };

  /** Gives an iteration for each slice that comes back. */
  async advance(quiet: boolean): Promise<Iteration | Solution> {
    const ledger = this.#ledger;
    try {
      for (;;) {
        const status = this.#outcome();
        if (status) {
          const solution = ledger.solution(status, this.#clock.read());
          await this.close();
          return solution;
        }
        this.start();
        const before = ledger.incumbent.value, report = this.#reports.shift();
        const accepted = report && this.#accept(report);
        if (!this.#outcome()) this.#deal();
        if (!report) await this.#news();
        else if (accepted && !quiet && ledger.rooted) return this.#iteration(before);
      }
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  /** Lets the crew go. */
  close(): Promise<void> {
    this.#settings.signal?.removeEventListener("abort", this.interrupt);
    return this.#closing ??= this.#started ? this.#crew.close() : Promise.resolve();
  }

  /** How the solve has ended, if it has. Throws if that is by a failure. */
  #outcome(): Status | undefined {
    const ledger = this.#ledger, { signal, timeLimitMs, memoryLimitMb } = this.#settings;
    const elapsedMs = this.#clock.read();
    if (this.#interrupted || signal?.aborted) return "interrupted";
    if (this.#status ?? ledger.verdict) return this.#status ?? ledger.verdict;
    if (this.#failure) throw this.#failure.error;
    if (elapsedMs >= timeLimitMs) return "time_limit";
    if (ledger.iterations >= this.#lastIteration) return "iteration_limit";
    return ledger.frontier.bytes > memoryLimitMb * BYTES_PER_MB ? "memory_limit" : undefined;
  }

  /** Takes in a report; false if its slice has been settled before. */
  #accept(report: Report): boolean {
    if (!this.#loans.has(report.id)) return false;
    if ("error" in report) throw errorOf(report);
    const whole = !this.#ledger.rooted;
    try {
      this.#loans.settle(report);
    } catch (cause) {
      if (!(cause instanceof RatioError)) throw cause;
      const fault = "A worker's report is damaged. Run the same release on every worker.";
      throw new Error(fault, { cause });
    }
    // A slice's word holds for its own boxes only.
    if (report.status) this.#status = whole ? report.status : "unproven";
    return true;
  }

  #deal(): void {
    const { sliceMs, timeLimitMs } = this.#settings, loans = this.#loans;
    // A slice that ends after the time limit is wasted, and may have to wait for one other.
    const budgetMs = Math.min(sliceMs, (timeLimitMs - this.#clock.elapsedMs) / 3);
    const iterationsLeft = this.#lastIteration - this.#ledger.iterations;
    for (let places = SLICES_PER_WORKER * this.#crew.size - loans.size; places > 0; places--) {
      const slice = loans.lend(places, budgetMs, iterationsLeft);
      if (!slice) return;
      this.#crew.send(slice);
    }
  }

  /** Waits for the crew, for an interruption or for the time limit. */
  async #news(): Promise<void> {
    if (this.#reports.length > 0 || this.#outcome()) return;
    const leftMs = Math.min(this.#settings.timeLimitMs - this.#clock.elapsedMs, LONGEST_TIMER_MS);
    let timer;
    await new Promise<void>((resolve) => timer = setTimeout(this.#wake = resolve, leftMs));
    clearTimeout(timer);
  }

  #iteration(before: number): Iteration {
    const { iterations: iteration, incumbent, frontier: { size: open } } = this.#ledger;
    const progress = this.#ledger.progress(this.#clock.read());
    const improved = incumbent.value < before;
    return { iteration, ...progress, improved, open, node: null, split: null };
  }
}
